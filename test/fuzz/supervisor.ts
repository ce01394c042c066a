import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const CHILD = fileURLToPath(new URL('child.ts', import.meta.url));
const HEAP_MIB = 512;
const CPU_SECONDS = 10;
/** Of wall time, which a busy machine stretches. */
const HANG_SECONDS = 120;

export interface FuzzRun {
  readonly seed: number;
  readonly first?: number;
  readonly cases: number;
  /** Of each file, in bytes. Without it, files are small. */
  readonly size?: number;
}

/** Runs the cases in a process with a capped heap. A death, a hang, a slow case and an untyped error are all faults. */
export async function fuzz({ seed, first = 0, cases, size = 0 }: FuzzRun) {
  const outcomes: Record<string, number> = {};
  const faults: string[] = [];
  let slowestSeconds = 0;
  const end = first + cases;
  for (let index = first; index < end;) {
    const flags = [`--max-old-space-size=${HEAP_MIB}`, '--import', 'tsx', CHILD, seed, index, end, size];
    const child = spawn(process.execPath, flags.map(String), { stdio: ['ignore', 'pipe', 'ignore'] });
    const closed = once(child, 'close');
    const watchdog = setTimeout(() => child.kill('SIGKILL'), 1000 * HANG_SECONDS);
    for await (const line of createInterface(child.stdout)) {
      watchdog.refresh();
      const { target, outcome, seconds, fault = seconds > CPU_SECONDS && `${seconds} s of CPU` } = JSON.parse(line);
      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
      slowestSeconds = Math.max(slowestSeconds, seconds);
      if (fault) faults.push(`case ${index} (${target}): ${fault}`);
      index++;
    }
    const [status, signal] = await closed;
    clearTimeout(watchdog);
    if (index < end) faults.push(`case ${index++}: the process ended with ${signal ?? `status ${status}`}`);
  }
  return { outcomes, faults, slowestSeconds };
}
