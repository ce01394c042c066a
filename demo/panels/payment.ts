import type { BenchmarkForm } from '../../src/benchmark/report.js';
import { jobsOf } from '../../src/benchmark/run.js';
import {
  claimToJson,
  proofToBytes,
  TritonError,
  type Engine,
  type Job,
  type ProveOptions,
  type ProveResult,
} from '../../src/entries/index.js';
import { byId, download, element, say } from '../dom.js';
import { showBackend } from '../engines.js';
import { formatSeconds } from '../format.js';
import { sayFailure, type Tasks } from '../tasks.js';
import { PaymentChart } from './payment-chart.js';

const REDRAW_MILLISECONDS = 100;

export interface NamedJob {
  readonly name: string;
  readonly job: Job;
}

/** The page's engine, and the options that its controls give a call. */
type EngineFor = (signal: AbortSignal) => Promise<{ engine: Engine; options: ProveOptions }>;

/** Proves several jobs in one call: the stand-in payment, or files. */
export class PaymentPanel {
  readonly #choice = byId<HTMLSelectElement>('payment-jobs');
  readonly #filesOption = new Option('', 'files');
  readonly #note = byId('payment-note');
  #files: readonly NamedJob[] = [];
  readonly #tasks: Tasks;
  readonly #engineFor: EngineFor;

  constructor(tasks: Tasks, engineFor: EngineFor) {
    this.#tasks = tasks;
    this.#engineFor = engineFor;
    byId('prove-payment').addEventListener('click', () => this.#start());
  }

  /** Proves them as soon as the page is free. */
  open(files: readonly NamedJob[]): void {
    this.#files = files;
    this.#filesOption.text = `${files.length} opened files`;
    this.#choice.append(this.#filesOption);
    this.#filesOption.selected = true;
    this.#note.closest('section')!.scrollIntoView({ block: 'nearest' });
    this.#tasks.whenIdle(() => this.#start());
  }

  #start(): void {
    const jobs = this.#choice.value === 'files' ? this.#files : jobsOf(this.#choice.value as BenchmarkForm);
    const controls = { start: byId('prove-payment'), cancel: byId('cancel-payment') };
    void this.#tasks.run(controls, (signal) => this.#prove(jobs, signal));
  }

  async #prove(jobs: readonly NamedJob[], signal: AbortSignal): Promise<void> {
    const chart = new PaymentChart(jobs.map(({ name }) => name));
    const bar = byId<HTMLProgressElement>('payment-progress');
    const redraw = (): void => {
      bar.value = chart.fraction;
      chart.draw(true);
    };
    byId('payment-downloads').replaceChildren();
    byId('payment-files').hidden = true;
    bar.hidden = byId('payment-result').hidden = false;
    say(this.#note, `Proving ${jobs.length} jobs…`);
    redraw();
    const timer = setInterval(redraw, REDRAW_MILLISECONDS);
    try {
      const { engine, options } = await this.#engineFor(signal);
      await engine.proveAll(
        jobs.map(({ job }) => job),
        {
          ...options,
          onProgress: (progress) => chart.note(progress),
          onProof(result, job) {
            chart.end(job, result.stats);
            offerFiles(jobs[job].name, result);
          },
        },
      );
      showBackend(engine.backend);
      say(this.#note, `Proved ${jobs.length} jobs in ${formatSeconds(chart.seconds)}.`, 'good');
    } catch (error) {
      sayFailure(this.#note, namingFile(error, jobs));
    } finally {
      clearInterval(timer);
      bar.hidden = true;
      chart.draw(false);
    }
  }
}

/** The engine names a job by its index. */
function namingFile(error: unknown, jobs: readonly NamedJob[]): unknown {
  if (!(error instanceof TritonError) || typeof error.details.job !== 'number') return error;
  const { name } = jobs[error.details.job];
  return new TritonError(
    error.code,
    error.message.replace(/^jobs\[\d+\]/, () => `“${name}”`),
  );
}

/** Each proof can be saved at once, so a later failure loses none. */
function offerFiles(name: string, { claim, proof }: ProveResult): void {
  const button = (kind: string, content: () => BlobPart): HTMLElement => {
    const made = element('button', '', kind);
    made.setAttribute('aria-label', `Download the ${kind} of ${name}`);
    made.addEventListener('click', () => download(`${name.replace(/\.json$/i, '')}.${kind}`, content()));
    return made;
  };
  const buttons = [button('claim', () => claimToJson(claim)), button('proof', () => proofToBytes(proof))];
  byId('payment-downloads').append(element('li', '', element('span', '', name), ...buttons));
  byId('payment-files').hidden = false;
}
