// Stands in for the prover process of a Neptune wallet, which starts it as `sh -c "$NEPTUNE_PROVER_PROXY"`.
import { availableParallelism, constants, setPriority } from 'node:os';
import type { Progress } from '../../engine/types.js';
import { jobFromJson, type ProverJob } from '../../formats/job.js';
import { proofToBytes } from '../../formats/proof.js';
import { maxLog2PaddedHeight } from '../../stark/parameters.js';
import { completeInTasks } from '../../steps.js';
import { measureInSteps } from '../../vm/measure.js';
import { Failure, usageFailure } from '../failure.js';
import { limitsOf, securityOf, type Flags } from '../flags.js';
import { readInput } from '../input-files.js';
import { OutputFiles } from '../output-files.js';
import { watchRelay } from '../relay.js';
import { describeBackend, describeRecoveries, statsToJson, withEngine } from '../session.js';
import { log } from '../terminal.js';

/** The wallet reads log2 of the padded height from an exit status above this. */
const TOO_TALL_STATUS = 200;

export async function neptuneProverCommand(flags: Flags): Promise<void> {
  if (process.stdin.isTTY) throw usageFailure("expected a job's JSON on standard input, which is a terminal");
  // The signal ends a proof as cleanly as the wallet's own would have.
  watchRelay(() => process.kill(process.pid, 'SIGTERM'));
  const outputs = new OutputFiles({ proof: '-', stats: flags.stats }, {});
  const job = await readInput('-', limitsOf(flags), jobFromJson);
  const walletThreads = (await applyHeightSettings(job, flags)) ?? process.env.RAYON_NUM_THREADS;
  await yieldToWallet();

  const { proof, stats } = await withEngine(
    { threads: threadsOf(walletThreads), ...flags },
    async (engine, options) => {
      await info(`Backend: ${describeBackend(engine.backend)}`);
      let lastStage: string | undefined;
      const onProgress = ({ stage, fraction }: Progress): void => {
        if (stage !== lastStage) void info(`${Math.floor(100 * fraction)}%: ${stage}`);
        lastStage = stage;
      };
      return engine.prove(job, { ...options, insecureSeed: flags['insecure-seed'], onProgress });
    },
  );

  for (const line of describeRecoveries(stats)) await info(line);
  await outputs.write({ proof: proofToBytes(proof), stats: statsToJson(stats) });
  await info(`Proved a padded height of 2^${stats.log2PaddedHeight} in ${stats.seconds.toFixed(1)} s`);
}

function info(line: string): Promise<void> {
  return log(line, 'INFO: ');
}

/** Refuses a job that is taller than it allows, and gives the `RAYON_NUM_THREADS` that it sets at its height. */
async function applyHeightSettings(job: ProverJob, flags: Flags): Promise<string | undefined> {
  if (job.maxLog2PaddedHeight === undefined && !job.envVars) return undefined;
  // The wallet wants the true height, even one above our own limit.
  const limits = { ...limitsOf(flags), maxLog2PaddedHeight: maxLog2PaddedHeight(securityOf(flags)) };
  const height = (await completeInTasks(measureInSteps(job, { limits }))).log2PaddedHeight;
  if (height > (job.maxLog2PaddedHeight ?? Infinity)) {
    const message = `the padded height is 2^${height}, and the job allows at most 2^${job.maxLog2PaddedHeight}`;
    throw new Failure(message, TOO_TALL_STATUS + height);
  }
  return job.envVars?.get(height)?.findLast(([name]) => name === 'RAYON_NUM_THREADS')?.[1];
}

/** As for Rayon, 0 and what is no number leave the default. */
function threadsOf(variable: string | undefined): number | undefined {
  const threads = Number(variable);
  return Number.isInteger(threads) && threads > 0 ? Math.min(threads, availableParallelism()) : undefined;
}

/** As the wallet's own prover does. It must come before the workers start, which inherit the priority. */
async function yieldToWallet(): Promise<void> {
  try {
    setPriority(constants.priority.PRIORITY_LOW);
  } catch {
    await info('The system refused to lower the priority of this process');
  }
}
