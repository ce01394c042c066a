import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { referenceBinary } from '../../differential/support/reference.js';
import { alignColumns } from '../../../src/cli/table.js';
import type * as VerifyEntry from '../../../src/entries/verify.js';
import type { BenchRun } from '../bench-run.js';
import { milliseconds, ratio } from '../figures.js';
import { ourCommand, securityFlags, timedCommand, toArguments, type Timing } from '../provers.js';
import type { Workload } from '../workloads.js';

const BUILT_ENTRY = new URL('../../../dist/node/verify.js', import.meta.url).href;
const REPEATS = 31;

export async function verificationSection(run: BenchRun): Promise<string> {
  const { scratch, threads, hasCrate } = run.settings;
  const workload = run.representative();
  const proved = await run.node(workload);
  const flags = { claim: join(scratch, 'claim'), proof: join(scratch, 'proof'), ...securityFlags(workload) };
  writeFileSync(flags.claim, proved.claim);
  writeFileSync(flags.proof, proved.proof);

  const crate = (repeat: number): ReturnType<typeof timedCommand> | undefined => {
    const args = ['verify', ...toArguments({ ...flags, repeat })];
    return hasCrate ? timedCommand(referenceBinary('stark'), args, { RAYON_NUM_THREADS: `${threads}` }) : undefined;
  };
  const warmCrate = crate(REPEATS);
  const table = alignColumns([
    [`${workload.name}, 2^${workload.log2Height}`, 'Crate', 'Node', 'Node/crate'],
    row(
      `warm, median of ${REPEATS}`,
      warmCrate && JSON.parse(warmCrate.stdout).seconds,
      await warmSeconds(workload, proved),
    ),
    row('whole command', crate(1)?.seconds, ourCommand('verify', flags).seconds),
  ]);
  return `${table}\n\nTarget, at 2^16: warm, at most 3× the crate.`;
}

async function warmSeconds({ settings }: Workload, proved: Timing): Promise<number> {
  const { verify, claimFromJson, proofFromBytes }: typeof VerifyEntry = await import(BUILT_ENTRY);
  const [claim, proof] = [claimFromJson(proved.claim), proofFromBytes(proved.proof)];
  const security = { securityLevel: settings.securityLevel, log2ExpansionFactor: settings.log2ExpansionFactor };
  const times = Array.from({ length: REPEATS }, () => {
    const started = performance.now();
    verify(claim, proof, security);
    return (performance.now() - started) / 1000;
  });
  return times.sort((a, b) => a - b)[REPEATS >> 1];
}

function row(name: string, crate: number | undefined, ours: number): string[] {
  return [name, milliseconds(crate), milliseconds(ours), ratio(ours, crate)];
}
