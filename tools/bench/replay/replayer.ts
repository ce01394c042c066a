import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Rolldown } from 'vite';
import { bundle, PROJECT_ROOT } from '../../build/bundle.js';
import { timedCommand } from '../provers.js';
import type { Workload } from '../workloads.js';
import type { ReplaySetup, Round } from './setup.js';

/** Gives the prover, and not the verifier, the transcript of `replayed-transcript.ts`. */
const replayedTranscript: Rolldown.Plugin = {
  name: 'replayed-transcript',
  resolveId: {
    order: 'pre',
    filter: { id: /\/transcript\.js$/ },
    handler: (_, importer = '') =>
      /prover.prove\.ts$/.test(importer) ? join(PROJECT_ROOT, 'tools/bench/replay/replayed-transcript.ts') : null,
  },
};

export type RunSetup = Pick<ReplaySetup, 'mode' | 'engine' | 'gpu'> & { readonly rounds?: number };

/** The product's source, bundled with stand-ins for some of its parts, and what its runs have recorded. */
export class Replayer {
  readonly #folder: string;
  readonly #hashes = new Map<Workload, string>();

  private constructor(folder: string) {
    this.#folder = folder;
  }

  static async replacing(part: 'nothing' | 'gpu' | 'workers', scratch: string): Promise<Replayer> {
    const outDir = mkdtempSync(join(scratch, 'replay-'));
    const plugins = part === 'workers' ? [replayedTranscript] : [];
    for (const name of ['process', 'worker']) {
      await bundle({ platform: 'node', input: { [name]: `tools/bench/replay/${name}.ts` }, outDir, plugins });
    }
    writeFileSync(join(outDir, 'package.json'), '{ "type": "module" }');
    return new Replayer(outDir);
  }

  /** Proves the workloads in one call, and checks every proof's hash. */
  run(workloads: readonly Workload[], { rounds = 1, ...given }: RunSetup): Round[] {
    const [{ settings: options }] = workloads;
    if (workloads.some(({ settings }) => JSON.stringify(settings) !== JSON.stringify(options))) {
      throw new Error('workloads that are proved together need one seed and one security level: name them');
    }
    const jobs = workloads.map(({ paths }) => paths);
    const setup: ReplaySetup = { ...given, rounds, folder: this.#folder, jobs, options };
    const { stdout } = timedCommand(process.execPath, [join(this.#folder, 'process.js'), JSON.stringify(setup)]);
    const results = JSON.parse(stdout) as Round[];
    for (const { proofHashes } of results)
      workloads.forEach((workload, job) => this.#check(workload, proofHashes[job]));
    return results;
  }

  #check(workload: Workload, hash: string): void {
    const expected = workload.proofSha256 ?? this.#hashes.get(workload) ?? hash;
    this.#hashes.set(workload, expected);
    if (hash !== expected) throw new Error(`${workload.name}: the proof has another SHA-256 than it should`);
  }
}
