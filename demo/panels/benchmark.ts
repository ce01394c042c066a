import manifest from '../../package.json' with { type: 'json' };
import { reportToText } from '../../src/benchmark/report-text.js';
import { verdictOf, type BenchmarkForm, type BenchmarkReport, type RunReport } from '../../src/benchmark/report.js';
import { runBenchmark } from '../../src/benchmark/run.js';
import { barRow, byId, download, say } from '../dom.js';
import { BACKEND_NAMES, formatSeconds } from '../format.js';
import { sayFailure, type Tasks } from '../tasks.js';

const RUN_NAMES: Readonly<Record<RunReport['backend'], string>> = { ...BACKEND_NAMES, auto: 'Automatic' };

let latest: BenchmarkReport | undefined;

function show(report: BenchmarkReport): void {
  // A run of fewer jobs is no match for the others.
  const times = report.runs.flatMap(({ backend, seconds, shortened }) =>
    seconds && !shortened ? [{ backend, seconds }] : [],
  );
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...times.map(({ seconds }) => seconds)));
  byId('benchmark-times').replaceChildren(
    ...times.map(({ backend, seconds }) =>
      barRow(RUN_NAMES[backend], formatSeconds(seconds), 0, seconds / most, seconds === least ? 'strong' : ''),
    ),
  );
  byId('benchmark-report').textContent = reportToText(report);
  byId('benchmark-result').hidden = false;
  const { passed, text } = verdictOf(report);
  say(byId('benchmark-note'), text, passed ? 'good' : 'bad');
}

async function benchmark(signal: AbortSignal): Promise<void> {
  const [note, bar] = [byId('benchmark-note'), byId<HTMLProgressElement>('benchmark-progress')];
  byId('benchmark-result').hidden = true;
  bar.hidden = false;
  say(byId('copy-note'), '');
  try {
    latest = await runBenchmark({
      package: manifest.version,
      form: byId<HTMLSelectElement>('benchmark-size').value as BenchmarkForm,
      host: navigator.userAgent,
      cores: navigator.hardwareConcurrency,
      engine: { memoryBudget: byId<HTMLSelectElement>('budget').value || undefined },
      signal,
      onProgress(backend, progress) {
        say(note, backend ? `Proving: ${RUN_NAMES[backend]}…` : 'Compiling the kernels…');
        bar.value = progress?.fraction ?? 0;
      },
    });
    show(latest);
  } catch (error) {
    sayFailure(note, error);
  } finally {
    bar.hidden = true;
  }
}

async function copyReport(): Promise<void> {
  const report = byId('benchmark-report');
  try {
    await navigator.clipboard.writeText(report.textContent);
    say(byId('copy-note'), 'Copied.');
  } catch {
    getSelection()?.selectAllChildren(report);
    say(byId('copy-note'), 'The clipboard is closed to this page. The text is selected for you to copy.');
  }
}

export function setUpBenchmark(tasks: Tasks): void {
  const controls = { start: byId('benchmark'), cancel: byId('cancel-benchmark') };
  controls.start.addEventListener('click', () => void tasks.run(controls, benchmark));
  byId('copy-report').addEventListener('click', () => void copyReport());
  byId('save-report').addEventListener('click', () =>
    download('triton-webgpu-report.json', JSON.stringify(latest, null, 2)),
  );
}
