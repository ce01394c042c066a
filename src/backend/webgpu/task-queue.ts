import { deviceError, type Health } from './health.js';

/** Runs at once as far as it can, and yields what it must wait for. */
export type Task = () => Iterator<Promise<unknown>> | void;

/** Runs tasks in order, and synchronously unless an earlier one is waiting. An error fails the device. */
export class TaskQueue {
  #tasks: Task[] = [];
  #next = 0;
  #running = false;

  constructor(readonly health: Health) {
    health.onFailure(() => (this.#tasks = []));
  }

  add(task: Task): void {
    if (this.health.failed) return;
    this.#tasks.push(task);
    if (!this.#running) void this.#run();
  }

  async #run(): Promise<void> {
    this.#running = true;
    try {
      while (this.#next < this.#tasks.length) {
        const waits = this.#tasks[this.#next++]();
        if (!waits) continue;
        for (let wait = waits.next(); !wait.done; wait = waits.next()) {
          await wait.value;
          this.health.check();
        }
      }
    } catch (cause) {
      this.health.fail(deviceError('DEVICE_FAULT', 'a call to the GPU failed', cause));
    }
    this.#tasks = [];
    this.#next = 0;
    this.#running = false;
  }
}
