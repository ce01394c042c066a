import { constants } from 'node:os';
import type { BackendInfo, Engine, ProofStats, ProveOptions } from '../engine/types.js';
import { createEngine } from '../entries/index.js';
import { Failure } from './failure.js';
import { limitsOf, securityOf, type Flags } from './flags.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A shell reports a process that a signal ended with this plus the signal's number. */
const SIGNAL_STATUS = 128;

/** Ctrl-C aborts the work, so that temporary storage is deleted before the process ends; a second one ends it at once. */
export async function untilStopped<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stop = (name: NodeJS.Signals): void =>
    controller.abort(new Failure(`stopped by ${name}`, SIGNAL_STATUS + constants.signals[name]));
  // The listeners stay for the rest of the process, so that no signal falls between the renames of two files.
  for (const name of STOP_SIGNALS) process.once(name, stop);
  try {
    const result = await work(controller.signal);
    controller.signal.throwIfAborted();
    return result;
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  }
}

/** An engine for as long as `use` takes, and the options of the flags for its calls. */
export async function withEngine<T>(
  flags: Flags,
  use: (engine: Engine, options: ProveOptions) => Promise<T>,
): Promise<T> {
  const engine = await createEngine({
    backend: flags.backend,
    threads: flags.threads,
    memoryBudget: flags['memory-budget'],
    storage: !flags['no-storage'],
    limits: limitsOf(flags),
    gpuTimestamps: flags.stats !== undefined || flags.profile,
  });
  try {
    return await untilStopped((signal) => use(engine, { ...securityOf(flags), signal }));
  } finally {
    await engine.close();
  }
}

export function describeBackend({ name, adapter, reason }: Omit<BackendInfo, 'threads'>): string {
  return `${name} on ${adapter}: ${reason}`;
}

/** A line for each fault after which the proof was made again. */
export function describeRecoveries({ recoveries, backend }: ProofStats): string[] {
  return recoveries.map(
    (fault) => `${fault.backend} failed (${fault.message}); the proof was made again on ${backend}`,
  );
}

export function statsToJson(stats: ProofStats): string {
  return `${JSON.stringify(stats, null, 2)}\n`;
}
