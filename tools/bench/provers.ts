// One proof by each of the three provers. Every time is that of the whole: start, reading the job, proving, the end.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readTexts } from '../conformance/case.js';
import { withDriver } from '../conformance/hosts.js';
import { referenceBinary } from '../differential/support/reference.js';
import type { BackendName, ProofStats } from '../../src/engine/types.js';
import type { Workload } from './workloads.js';

const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const PEAK_MEMORY = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));

export interface Setup {
  readonly prover: 'node' | 'chromium' | 'crate';
  readonly threads: number;
  readonly backend?: BackendName;
  readonly memoryBudget?: number;
  readonly noStorage?: boolean;
}

export interface Timing {
  readonly seconds: number;
  /** The peak resident memory of the process. Chromium has several, and gives none. */
  readonly processBytes?: number;
  /** The crate gives none. */
  readonly stats?: ProofStats;
  readonly claim: string;
  readonly proof: Uint8Array;
}

type FlagValues = Readonly<Record<string, string | number | boolean | undefined>>;

export function toArguments(flags: FlagValues): string[] {
  return Object.entries(flags).flatMap(([name, value]) =>
    value === true ? [`--${name}`] : value ? [`--${name}`, `${value}`] : [],
  );
}

export function securityFlags({ settings }: Workload): FlagValues {
  return { 'security-level': settings.securityLevel, 'log2-expansion-factor': settings.log2ExpansionFactor };
}

export function timedCommand(
  command: string,
  args: readonly string[],
  variables: Readonly<Record<string, string>> = {},
): { seconds: number; stdout: string; extra: string } {
  const started = performance.now();
  const { error, status, signal, output } = spawnSync(command, args, {
    env: { ...process.env, ...variables },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0)
    throw new Error(error?.message ?? (output[2]?.trim() || `${command} ended with ${signal ?? status}`));
  return { seconds, stdout: output[1]!, extra: output[3]! };
}

/** Runs the product's command line. `extra` is its peak memory. */
export function ourCommand(command: string, flags: FlagValues): ReturnType<typeof timedCommand> {
  return timedCommand(process.execPath, ['--require', PEAK_MEMORY, CLI, command, ...toArguments(flags)]);
}

export async function timeProof(workload: Workload, setup: Setup, scratch: string): Promise<Timing> {
  const { prover, backend, threads, memoryBudget, noStorage } = setup;
  if (prover === 'chromium') {
    const options = { backend, threads, memoryBudget, storage: !noStorage };
    const texts = readTexts(workload.paths);
    return withDriver('chromium', async (driver) => driver.proveAfresh(texts, options, workload.settings));
  }

  const [claim, proof, stats] = ['claim', 'proof', 'stats'].map((name) => join(scratch, name));
  const common = { ...workload.paths, ...securityFlags(workload), claim, proof };
  const files = (): Pick<Timing, 'claim' | 'proof'> => ({
    claim: readFileSync(claim, 'utf8'),
    proof: readFileSync(proof),
  });
  const seed = workload.settings.insecureSeed;
  if (prover === 'crate') {
    const args = ['prove', ...toArguments({ ...common, seed })];
    const { seconds, stdout } = timedCommand(referenceBinary('stark'), args, { RAYON_NUM_THREADS: `${threads}` });
    return { seconds, processBytes: JSON.parse(stdout).peakBytes ?? undefined, ...files() };
  }

  const engine = { backend, threads, 'memory-budget': memoryBudget, 'no-storage': noStorage };
  const { seconds, extra } = ourCommand('prove', { ...common, ...engine, 'insecure-seed': seed, stats });
  return { seconds, processBytes: Number(extra), stats: JSON.parse(readFileSync(stats, 'utf8')), ...files() };
}
