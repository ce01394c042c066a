// The half of tools/bench/responsiveness.ts that runs in the page. Times are in seconds.
import { createEngine, type Engine, type Job, type Stage } from '../../src/entries/index.js';

let engine: Engine;

/** As much secret input as a recursive proof has. A turn of the loop reads 5 new addresses, and takes 14 rows. */
function largeJob(log2Height: number): Job {
  const word = (index: number): bigint => BigInt.asUintN(63, BigInt(index) * 0x9e37_79b9_7f4a_7c15n);
  const ram = new Map(Array.from({ length: 120_000 }, (_, index) => [BigInt(index), word(index)]));
  const digests = Array.from({ length: 10_000 }, (_, index) => [0, 1, 2, 3, 4].map((at) => word(5 * index + at)));
  const program = `push ${5 * Math.floor(2 ** log2Height / 15)} call loop halt
    loop: dup 0 push 0 eq skiz return read_mem 5 place 5 pop 5 recurse`;
  return { program, nonDeterminism: { ram, digests } };
}

/** The longest time for which this thread could not run a timer, from `createEngine` to `close`. */
export async function longestBlock(): Promise<number> {
  const job = largeJob(13);
  let [last, longest] = [performance.now(), 0];
  const timer = setInterval(() => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }, 1);
  engine = await createEngine({ backend: 'wasm' });
  const { claim, proof } = await engine.prove(job, { onProgress() {} });
  await engine.verify(claim, proof);
  await engine.close();
  clearInterval(timer);
  return longest / 1000;
}

/** Leaves the workers running, until `nextCall`. */
export async function prove(log2Height: number): Promise<void> {
  engine = await createEngine({ backend: 'wasm' });
  await engine.prove(largeJob(log2Height));
}

/** Aborts a moment after a stage has begun, and gives the time until the call rejects. */
export async function abortIn(stage: Stage, log2Height: number): Promise<number> {
  engine = await createEngine({ backend: 'wasm' });
  const controller = new AbortController();
  let abortedAt = NaN;
  controller.signal.onabort = () => (abortedAt = performance.now());
  const onProgress = (progress: { stage: Stage }): void => {
    if (progress.stage === stage) setTimeout(() => controller.abort(), 200);
  };
  const job = stage === 'execution' ? { program: 'call spin halt spin: recurse' } : largeJob(log2Height);
  await engine.prove(job, { onProgress, signal: controller.signal }).catch((error: unknown) => {
    if (!controller.signal.aborted) throw error;
  });
  return (performance.now() - abortedAt) / 1000;
}

/** The time that the engine takes to answer its next call. It is then closed. */
export async function nextCall(): Promise<number> {
  const start = performance.now();
  await engine.run({ program: 'halt' });
  const seconds = (performance.now() - start) / 1000;
  await engine.close();
  return seconds;
}
