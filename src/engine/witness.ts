import { discard } from '../store/discard.js';
import { BASE_COLUMNS } from '../air/layout.js';
import { arraysOfTrace, wipeArrays, type ExecutionTrace } from '../vm/trace.js';
import type { PackedJob } from './packed-job.js';

/** A job's secrets in their latest form. A job is copied between threads; a trace or a base table is moved. */
export type Witness =
  | { readonly job: PackedJob }
  | { readonly trace: ExecutionTrace }
  /** The base table, column after column. */
  | { readonly filled: BigUint64Array };

export function filledBytes(traceLength: number): number {
  return 8 * BASE_COLUMNS * traceLength;
}

function movedArrays(witness: Witness | undefined): ArrayBufferView[] {
  if (!witness || 'job' in witness) return [];
  return 'trace' in witness ? arraysOfTrace(witness.trace) : [witness.filled];
}

/** From another process, several arrays may arrive as views of one buffer. */
export function movedBuffers(witness: Witness | undefined): ArrayBuffer[] {
  return [...new Set(movedArrays(witness).map(({ buffer }) => buffer as ArrayBuffer))];
}

export function witnessBytes(witness: Witness | undefined): number {
  return movedArrays(witness).reduce((sum, { byteLength }) => sum + byteLength, 0);
}

/** Zeroes a trace or a table, and frees it now. */
export function discardWitness(witness: Witness | undefined): void {
  for (const array of movedArrays(witness)) {
    if (array.byteLength === 0) continue;
    wipeArrays(array);
    if (array.byteLength === array.buffer.byteLength) discard(array.buffer as ArrayBuffer);
  }
}
