// What a benchmark found, as plain JSON. It holds nothing of a user's programs or files.
import type { EngineOptions, ProofStats, Stage } from '../engine/types.js';
import { TritonError, type ErrorCode } from '../errors.js';
import { isBuiltIn } from '../realm.js';

export type BenchmarkForm = 'short' | 'payment';

export interface Fault {
  readonly code: ErrorCode;
  readonly stage: Stage | 'opening' | 'compiling';
  readonly message: string;
  /** The job's name, if it struck one. */
  readonly job?: string;
}

export interface AdapterReport {
  readonly description: string;
  readonly software: boolean;
  readonly features: readonly string[];
  readonly limits: Readonly<Record<string, number>>;
  /** For each kernel, compiled alone. A browser that has seen it before may take it from a cache. */
  readonly compileSeconds: Readonly<Record<string, number>>;
}

export interface JobReport {
  readonly name: string;
  readonly proofHash: string;
  /** Whether that is the hash of the crate's proof. */
  readonly correct: boolean;
  readonly stats: ProofStats;
}

export interface RunReport {
  readonly backend: NonNullable<EngineOptions['backend']>;
  /** The engine's Wasm workers. */
  readonly threads?: number;
  /** From creating the engine to the last proof. Absent after a failure. */
  readonly seconds?: number;
  /** Why it was given fewer jobs than the form has. */
  readonly shortened?: string;
  /** Those that were proved, in the payment's order. */
  readonly jobs: readonly JobReport[];
  readonly faults: readonly Fault[];
}

export interface BenchmarkReport {
  readonly package: string;
  readonly form: BenchmarkForm;
  /** The browser or the runtime. */
  readonly host: string;
  readonly cores: number;
  readonly adapter?: AdapterReport;
  /** Why there is no adapter, or why it could not compile. */
  readonly adapterFault?: Fault;
  readonly runs: readonly RunReport[];
}

export function faultOf(error: unknown, stage: Fault['stage'], job?: string): Fault {
  const code = error instanceof TritonError ? error.code : 'INTERNAL';
  return { code, stage, message: isBuiltIn(error, 'Error') ? error.message : String(error), job };
}

/** A machine without WebGPU passes, since that is no fault of a proof. */
export function verdictOf({ runs }: BenchmarkReport): { readonly passed: boolean; readonly text: string } {
  const jobs = runs.flatMap((run) => run.jobs);
  const wrong = jobs.filter(({ correct }) => !correct).length;
  const faults = runs.flatMap((run) => run.faults).length;
  if (wrong > 0) return { passed: false, text: `${wrong} of ${jobs.length} proofs differ from the crate's.` };
  if (faults > 0)
    return { passed: false, text: `There ${faults === 1 ? 'was a fault' : `were ${faults} faults`}: see the report.` };
  return { passed: true, text: `All ${jobs.length} proofs are those of the crate, byte for byte.` };
}
