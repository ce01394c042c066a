import { DEFAULT_LIMITS } from '../limits.js';
import type { Steps } from '../steps.js';
import type { Execution, RunOptions } from './execution.js';
import type { ExecutionTrace } from './logs.js';
import type { Measurement } from './measure.js';
import { Recorder } from './recorder.js';
import { execute } from './run.js';

export type * from './logs.js';

/** Runs an execution again, after `measure`, and records it. */
export function* trace(execution: Execution, measurement: Measurement): Steps<ExecutionTrace> {
  const { cycles, log2PaddedHeight, output, sizes } = measurement;
  // The caller's limits have been met once, so the run needs no more than what was measured.
  const limits = {
    ...DEFAULT_LIMITS,
    maxCycles: cycles,
    maxLog2PaddedHeight: log2PaddedHeight,
    maxVmWords: Math.max(sizes.stackSize, sizes.callDepth, sizes.ramCells, output.length),
  };
  const recorder = new Recorder(execution.program, Infinity, measurement);
  try {
    return yield* execute(execution, { limits }, recorder, (vm) => recorder.takeTrace(vm)!);
  } finally {
    recorder.wipe();
  }
}

/** Measures an execution, and records it in the same run unless its logs would take more than `allowanceBytes`. */
export function* measureAndTrace(
  execution: Execution,
  options: RunOptions,
  allowanceBytes: number,
): Steps<{ measurement: Measurement; trace: ExecutionTrace | undefined }> {
  const recorder = new Recorder(execution.program, allowanceBytes);
  try {
    return yield* execute(execution, options, recorder, (vm) => ({
      measurement: recorder.measurementOf(vm),
      trace: recorder.takeTrace(vm),
    }));
  } finally {
    recorder.wipe();
  }
}

/** All of a trace that is secret. */
export function arraysOfTrace({
  cycles,
  registers,
  underflow,
  ram,
  hash,
  cascade,
  u32,
}: ExecutionTrace): ArrayBufferView[] {
  return [cycles, registers, underflow, ram, hash, cascade, u32].flatMap((log) =>
    Object.values<ArrayBufferView>({ ...log }),
  );
}

export function wipeTrace(recorded: ExecutionTrace): void {
  wipeArrays(...arraysOfTrace(recorded));
}

export function wipeArrays(...arrays: ArrayBufferView[]): void {
  for (const array of arrays) new Uint8Array(array.buffer, array.byteOffset, array.byteLength).fill(0);
}
