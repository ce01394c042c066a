import type { PackedJob } from '../packed-job.js';
import type { Admission, AttemptResult } from '../protocol.js';
import type { RemoteOrchestrator } from '../threads/remote-orchestrator.js';
import type { BackendName, ProveResult, Recovery } from '../types.js';
import { discardWitness, witnessBytes, type Witness } from '../witness.js';

/** In order. A job is at an orchestrator in the phases that end in "ing"; after a fault it goes back to an earlier one. */
export type Phase = 'unchecked' | 'checking' | 'admitted' | 'filling' | 'proving' | 'unverified' | 'verifying' | 'done';

export interface Attempt {
  readonly backend: BackendName;
  readonly orchestrator: RemoteOrchestrator;
  readonly reason: string;
  fraction: number;
  /** Whether another job has used its Wasm workers meanwhile. */
  shared: boolean;
  /** Whether it has been told to stop, since the GPU will end the job sooner. */
  cancelled: boolean;
  result?: AttemptResult;
}

/** One job of a call, on its way to a proof. */
export class ScheduledJob {
  readonly index: number;
  readonly packed: PackedJob;
  readonly recoveries: Recovery[] = [];
  phase: Phase = 'unchecked';
  admission: Admission | undefined;
  /** The trace or the table, while no orchestrator has it. */
  witness: Witness | undefined;
  attempt: Attempt | undefined;
  result: ProveResult | undefined;
  /** What running the program and filling its table have taken, before the attempt. */
  preparationSeconds = 0;
  /** What the step under way may take, and what it last reported. */
  grantedBytes = 0;
  usedBytes = 0;
  /** Its part of the call's progress. It never falls. */
  fraction = 0;

  constructor(index: number, packed: PackedJob) {
    this.index = index;
    this.packed = packed;
  }

  /** Time grows in proportion to this, all but a slow logarithm. */
  get rows(): number {
    return this.admission?.parameters.traceLength ?? 0;
  }

  /** Before a job has run, the size of its input is the only hint of how long that takes. */
  get inputWords(): number {
    const { program, tokens, digests, ram } = this.packed;
    return (typeof program === 'string' ? program : program.words).length + tokens.length + digests.length + ram.length;
  }

  get isFilled(): boolean {
    return this.witness !== undefined && 'filled' in this.witness;
  }

  get reservedBytes(): number {
    return this.grantedBytes + witnessBytes(this.witness);
  }

  hasRunOutOfMemoryOn(backend: BackendName): boolean {
    return this.recoveries.some((fault) => fault.backend === backend && fault.code === 'ALLOCATION_FAILED');
  }

  takeWitness(): Witness {
    const witness = this.witness ?? { job: this.packed };
    this.witness = undefined;
    return witness;
  }

  /** The program will have to run again. */
  dropWitness(): void {
    discardWitness(this.takeWitness());
  }
}
