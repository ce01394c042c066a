import { availableParallelism, cpus, type } from 'node:os';
import { reportToText } from '../../benchmark/report-text.js';
import { verdictOf } from '../../benchmark/report.js';
import { runBenchmark } from '../../benchmark/run.js';
import { Failure } from '../failure.js';
import type { Flags } from '../flags.js';
import { version } from '../help.js';
import { ProgressBar } from '../progress-bar.js';
import { untilStopped } from '../session.js';
import { log, print } from '../terminal.js';

export async function benchmarkCommand(flags: Flags): Promise<void> {
  const bar = new ProgressBar();
  const report = await untilStopped((signal) =>
    runBenchmark({
      package: version(),
      form: flags.short ? 'short' : 'payment',
      host: `Node ${process.version} on ${type()} ${process.arch}, ${cpus()[0]?.model.trim() ?? 'an unknown CPU'}`,
      cores: availableParallelism(),
      engine: { threads: flags.threads, memoryBudget: flags['memory-budget'], storage: !flags['no-storage'] },
      signal,
      onProgress(backend, progress) {
        if (progress) return bar.update(progress);
        bar.erase();
        void log(backend ? `Proving on ${backend}` : 'Compiling the kernels');
      },
    }),
  ).finally(() => bar.erase());
  await print(flags.json ? JSON.stringify(report, null, 2) : reportToText(report));
  const { passed, text } = verdictOf(report);
  if (!passed) throw new Failure(text);
}
