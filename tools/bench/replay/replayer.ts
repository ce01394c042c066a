import { build, type Plugin } from 'esbuild';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleOptions, PROJECT_ROOT } from '../../build/bundle.js';
import { timedCommand } from '../provers.js';
import type { Workload } from '../workloads.js';
import type { ReplaySetup, Round } from './setup.js';

/** Gives the prover, and not the verifier, the transcript of `replayed-transcript.ts`. */
const replayedTranscript: Plugin = {
  name: 'replayed-transcript',
  setup(bundler) {
    const path = join(PROJECT_ROOT, 'tools/bench/replay/replayed-transcript.ts');
    bundler.onResolve({ filter: /\/transcript\.js$/ }, ({ importer }) =>
      /prover.prove\.ts$/.test(importer) ? { path } : undefined,
    );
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
    const outdir = mkdtempSync(join(scratch, 'replay-'));
    const { plugins = [], ...options } = bundleOptions('node');
    await build({
      ...options,
      entryPoints: { process: 'tools/bench/replay/process.ts', worker: 'tools/bench/replay/worker.ts' },
      outdir,
      plugins: part === 'workers' ? [replayedTranscript, ...plugins] : plugins,
    });
    writeFileSync(join(outdir, 'package.json'), '{ "type": "module" }');
    return new Replayer(outdir);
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
