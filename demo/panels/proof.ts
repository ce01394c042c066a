import { claimToJson, proofToBytes, type Progress, type ProveResult } from '../../src/entries/index.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { barRow, byId, download, placeBar, say, showFacts } from '../dom.js';
import { BACKEND_NAMES, formatHeight, formatSeconds } from '../format.js';

const REDRAW_MILLISECONDS = 100;

/** A proof's progress, timeline and memory, and then its files. */
export class ProofPanel {
  readonly note = byId('proof-note');
  readonly #bar = byId<HTMLProgressElement>('progress');
  #result: ProveResult | undefined;

  constructor(onVerify: (result: ProveResult) => void) {
    byId('save-claim').addEventListener('click', () => download('triton.claim', claimToJson(this.#result!.claim)));
    byId('save-proof').addEventListener('click', () => download('triton.proof', proofToBytes(this.#result!.proof)));
    byId('verify-own').addEventListener('click', () => onVerify(this.#result!));
  }

  /** Takes an earlier proof off the page, so that it cannot pass for that of a program which fails. */
  clear(): void {
    this.#result = undefined;
    this.#setPhase('idle');
    say(this.note, '');
  }

  /** Shows `prove` at work and then its result. Its failure is passed on. */
  async follow(name: string, prove: (onProgress: (progress: Progress) => void) => Promise<ProveResult>): Promise<void> {
    const start = performance.now();
    const elapsed = (): number => (performance.now() - start) / 1000;
    const starts: { stage: string; seconds: number }[] = [];
    let latest: Progress | undefined;
    const redraw = (): void => {
      const spans = starts.map(
        ({ stage, seconds }, at) => [stage, (starts[at + 1]?.seconds ?? elapsed()) - seconds] as const,
      );
      const fraction = latest?.fraction ?? 0;
      this.#bar.value = fraction;
      byId('progress-text').textContent = `${Math.floor(100 * fraction)}% · ${formatSeconds(elapsed())}`;
      // The axis is the time that the whole proof is likely to take, so bars grow into it.
      showTimeline(spans, elapsed() / Math.max(fraction, 0.05), true);
      showMemory('Memory in use', latest?.usedBytes ?? 0, latest?.budgetBytes);
    };

    this.#setPhase('running');
    say(this.note, `Proving “${name}”…`);
    redraw();
    byId('memory-title').scrollIntoView({ block: 'nearest' });
    const timer = setInterval(redraw, REDRAW_MILLISECONDS);
    try {
      const result = await prove((progress) => {
        if (progress.stage !== latest?.stage) starts.push({ stage: progress.stage, seconds: elapsed() });
        latest = progress;
      });
      this.#show(name, result);
    } catch (error) {
      this.#setPhase('idle');
      throw error;
    } finally {
      clearInterval(timer);
    }
  }

  #show(name: string, result: ProveResult): void {
    const { stats, proof } = (this.#result = result);
    const recovery = stats.recoveries.map(
      ({ backend, message }) => ` It began again after ${BACKEND_NAMES[backend]} failed: ${message}.`,
    );
    this.#setPhase('done');
    say(this.note, `Proved “${name}” on ${BACKEND_NAMES[stats.backend]}.${recovery.join('')}`, 'good');
    showFacts(byId('proof-facts'), {
      Time: formatSeconds(stats.seconds),
      'Padded height': formatHeight(stats.log2PaddedHeight),
      'Proof size': formatByteSize(proof.words.byteLength),
      ...(stats.storageBytes > 0 && { 'Encrypted storage': formatByteSize(stats.storageBytes) }),
    });
    const spans = Object.entries(stats.stages);
    showTimeline(
      spans,
      spans.reduce((sum, [, seconds]) => sum + seconds, 0),
      false,
    );
    showMemory('Peak memory', stats.peakBytes, stats.budgetBytes);
  }

  #setPhase(phase: 'idle' | 'running' | 'done'): void {
    for (const part of document.querySelectorAll<HTMLElement>('[data-phases]')) {
      part.hidden = !part.dataset.phases!.split(' ').includes(phase);
    }
  }
}

/** Stages one after another, on an axis of `axisSeconds`. The last one stands out while it runs, and the longest after. */
function showTimeline(spans: readonly (readonly [string, number])[], axisSeconds: number, running: boolean): void {
  const longest = Math.max(...spans.map(([, seconds]) => seconds));
  let start = 0;
  const rows = spans.map(([stage, seconds], at) => {
    const strong = running ? at === spans.length - 1 : seconds === longest;
    const row = barRow(
      stage,
      formatSeconds(seconds),
      start / axisSeconds,
      seconds / axisSeconds,
      strong ? 'strong' : '',
    );
    start += seconds;
    return row;
  });
  byId('timeline').replaceChildren(...rows);
}

function showMemory(title: string, bytes: number, budgetBytes: number | undefined): void {
  byId('memory-title').textContent = title;
  byId('memory-text').textContent = budgetBytes ? `${formatByteSize(bytes)} of ${formatByteSize(budgetBytes)}` : '';
  placeBar(byId('memory-bar'), 0, budgetBytes ? bytes / budgetBytes : 0);
}
