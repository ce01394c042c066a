import { sha256 } from '../conformance/check-case.js';
import { timeProof, type Setup, type Timing } from './provers.js';
import type { Workload } from './workloads.js';

/** The height at which the targets are set: that of the largest proof of a Neptune payment. */
export const TARGET_HEIGHT = 16;
const TARGET_CASE = 'removal-records-integrity';

export interface RunSettings {
  /** All that are within the greatest height, from the shortest up. */
  readonly workloads: readonly Workload[];
  /** Those for the section `proofs`. */
  readonly chosen: readonly Workload[];
  readonly threads: number;
  readonly softwareHeight: number;
  readonly hasCrate: boolean;
  readonly hasChromium: boolean;
  readonly scratch: string;
}

/** One run of the benchmark. Sections ask it for proofs, and it makes each of them once. */
export class BenchRun {
  readonly #timings = new Map<string, Promise<Timing>>();
  readonly #hashes = new Map<Workload, { hash: string; source: string }>();

  constructor(readonly settings: RunSettings) {}

  /** For a section that needs one workload: the tallest up to `height`, and of those the payment's. */
  representative(height = TARGET_HEIGHT): Workload {
    const candidates = this.settings.workloads.filter((workload) => workload.log2Height <= height);
    const tallest = candidates.filter((workload) => workload.log2Height === candidates.at(-1)!.log2Height);
    if (tallest.length === 0) throw new Error(`there is no workload up to 2^${height}`);
    return tallest.find(({ name }) => name.endsWith(TARGET_CASE)) ?? tallest.at(-1)!;
  }

  node(workload: Workload, setup: Partial<Setup> = {}): Promise<Timing> {
    return this.#prove(workload, { prover: 'node', backend: 'wasm', ...setup });
  }

  async chromium(workload: Workload, setup: Partial<Setup> = {}): Promise<Timing | undefined> {
    if (!this.settings.hasChromium) return undefined;
    return this.#prove(workload, { prover: 'chromium', backend: 'wasm', ...setup });
  }

  async crate(workload: Workload): Promise<Timing | undefined> {
    return this.settings.hasCrate ? this.#prove(workload, { prover: 'crate' }) : undefined;
  }

  /** The crate's time for the workloads, one after another. */
  async crateSeconds(workloads: readonly Workload[]): Promise<number | undefined> {
    if (!this.settings.hasCrate) return undefined;
    let total = 0;
    for (const workload of workloads) total += (await this.crate(workload))!.seconds;
    return total;
  }

  #prove(workload: Workload, given: Omit<Setup, 'threads'> & Partial<Setup>): Promise<Timing> {
    const setup = { threads: this.settings.threads, ...given };
    const { prover, backend, threads, memoryBudget, noStorage } = setup;
    const budget = memoryBudget && `${memoryBudget} bytes`;
    const parts = [workload.name, prover, backend, `threads ${threads}`, budget, noStorage && 'no storage'];
    const label = parts.filter(Boolean).join(', ');
    if (!this.#timings.has(label)) this.#timings.set(label, this.#measure(workload, setup, label));
    return this.#timings.get(label)!;
  }

  async #measure(workload: Workload, setup: Setup, label: string): Promise<Timing> {
    const timing = await timeProof(workload, setup, this.settings.scratch).catch((error: Error) => {
      throw new Error(`${label}: ${error.message}`);
    });
    console.error(`  measured ${label}: ${timing.seconds.toFixed(2)} s`);

    const hash = sha256(timing.proof);
    const known = workload.proofSha256 ? { hash: workload.proofSha256, source: 'expected.json' } : undefined;
    const expected = known ?? this.#hashes.get(workload) ?? { hash, source: label };
    this.#hashes.set(workload, expected);
    if (hash !== expected.hash) throw new Error(`${label}: the proof's SHA-256 is not that of ${expected.source}`);
    return timing;
  }
}
