import type { ProofStats, Timeline } from '../../engine/types.js';
import { formatByteSize } from '../../formats/byte-size.js';
import { claimToJson } from '../../formats/claim.js';
import { proofToBytes } from '../../formats/proof.js';
import { deriveParameters } from '../../stark/parameters.js';
import { cycleText } from '../cycle-counter.js';
import { usageFailure } from '../failure.js';
import { DEFAULT_CLAIM_FILE, DEFAULT_PROOF_FILE, limitsOf, securityOf, type Flags } from '../flags.js';
import { OutputFiles } from '../output-files.js';
import { ProgressBar } from '../progress-bar.js';
import { describeBackend, describeRecoveries, statsToJson, withEngine } from '../session.js';
import { readSource, sourcePaths } from '../source.js';
import { log, print } from '../terminal.js';
import { timeProfile } from '../time-profile.js';

export async function proveCommand(flags: Flags): Promise<void> {
  const { claim = DEFAULT_CLAIM_FILE, proof = DEFAULT_PROOF_FILE, stats, trace, backend = 'auto' } = flags;
  const outputs = new OutputFiles({ claim, proof, stats, trace }, sourcePaths(flags));
  if (flags.profile && outputs.useStandardOutput) {
    throw usageFailure('the argument --profile cannot be used with a file on standard output');
  }
  const source = await readSource(flags);

  let timeline: Timeline | undefined;
  const onTimeline = trace === undefined ? undefined : (recorded: Timeline): void => void (timeline = recorded);
  const result = await withEngine(flags, async (engine, options) => {
    // The profile names the backend itself, and leaves standard error empty as triton-cli does.
    const [announces, announced] = [backend === 'auto' && !flags.profile, engine.backend];
    if (announces) await log(`Backend: ${describeBackend(announced)}`);
    const bar = new ProgressBar();
    try {
      const insecureSeed = flags['insecure-seed'];
      const proved = await engine.prove(source, {
        ...options,
        insecureSeed,
        onTimeline,
        onCycles: (cycles) => bar.showCycles(cycleText(cycles, limitsOf(flags))),
        onProgress: (progress) => bar.update(progress),
      });
      bar.erase();
      const { backend: name, recoveries } = proved.stats;
      const hasMoved = name !== announced.name && recoveries.length === 0;
      if (announces && hasMoved) await log(`Moved to ${describeBackend({ ...proved.stats, name })}`);
      return proved;
    } finally {
      bar.erase();
    }
  });

  for (const line of describeRecoveries(result.stats)) await log(`warning: ${line}`);
  if (flags.profile) await print(proofProfile(result.stats, flags));
  await outputs.write({
    claim: claimToJson(result.claim),
    proof: proofToBytes(result.proof),
    stats: statsToJson(result.stats),
    trace: `${JSON.stringify(timeline)}\n`,
  });
}

function proofProfile(stats: ProofStats, flags: Flags): string {
  const parameters = deriveParameters(securityOf(flags), stats.log2PaddedHeight);
  return timeProfile('Prove', stats.seconds, stats.stages, parameters, {
    Backend: describeBackend({ ...stats, name: stats.backend }),
    'Peak memory': `${formatByteSize(stats.peakBytes)}, of a budget of ${formatByteSize(stats.budgetBytes)}`,
    Storage: formatByteSize(stats.storageBytes),
  });
}
