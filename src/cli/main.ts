#!/usr/bin/env node
import { parseArguments, type Invocation } from './arguments.js';
import { describeFailure } from './failure.js';
import { helpText, version } from './help.js';
import { log, print } from './terminal.js';

/** Each command loads only what it needs: `run` and `verify` start no worker. */
async function dispatch({ command, flags, topic }: Invocation): Promise<void> {
  switch (command) {
    case 'help':
      return print(helpText(topic));
    case 'version':
      return print(`triton-webgpu ${version()}`);
    case 'run':
      return (await import('./commands/run.js')).runCommand(flags);
    case 'prove':
      return (await import('./commands/prove.js')).proveCommand(flags);
    case 'verify':
      return (await import('./commands/verify.js')).verifyCommand(flags);
    case 'inspect':
      return (await import('./commands/inspect.js')).inspectCommand(flags);
    case 'estimate':
      return (await import('./commands/estimate.js')).estimateCommand(flags);
    case 'aggregate':
      return (await import('./commands/aggregate.js')).aggregateCommand(flags);
    case 'verify-aggregate':
      return (await import('./commands/verify-aggregate.js')).verifyAggregateCommand(flags);
    case 'benchmark':
      return (await import('./commands/benchmark.js')).benchmarkCommand(flags);
    case 'neptune-prover':
      return (await import('./commands/neptune-prover.js')).neptuneProverCommand(flags);
  }
}

const args = process.argv.slice(2);

async function fail(error: unknown): Promise<never> {
  const { message, advice, status } = describeFailure(error);
  // The wallet sorts its prover's log by the prefix of each line.
  if (args.includes('neptune-prover')) await log(advice ? `${message}\n${advice}` : message, 'ERROR: ');
  else await log(`error: ${message}${advice ? `\n${advice}` : ''}`);
  process.exit(status);
}

process.on('uncaughtException', fail);
try {
  await dispatch(parseArguments(args));
  process.exit(0);
} catch (error) {
  await fail(error);
}
