/**
 * Long work that yields wherever it can be paused. Chromium ends a terminated worker between tasks, or by force after two
 * seconds, so a worker that is to stop promptly keeps its tasks short.
 */
export type Steps<Result> = Generator<void, Result, void>;

const TASK_MILLISECONDS = 40;

export function complete<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Like `complete`, but lets the event loop run now and then. Short work is done before this returns. */
export async function completeInTasks<Result>(steps: Steps<Result>): Promise<Result> {
  const pauseIfDue = pauser();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const pause = pauseIfDue();
    if (pause) await pause;
  }
}

/**
 * For loops whose awaits may all be answered within one task. Loops that run at once share a pause, or each would queue a
 * task of its own ahead of the worker's end.
 */
export function pauser(): () => Promise<void> | undefined {
  let due = performance.now() + TASK_MILLISECONDS;
  let pause: Promise<void> | undefined;
  const resume = (): void => {
    due = performance.now() + TASK_MILLISECONDS;
    pause = undefined;
  };
  return () => (performance.now() < due ? undefined : (pause ??= nextTask().then(resume)));
}

/** By a message, since browsers delay timers. */
export function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}
