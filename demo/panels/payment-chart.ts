import type { BackendName, Progress, ProofStats } from '../../src/entries/index.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { barRow, byId, element } from '../dom.js';
import { BACKEND_NAMES, formatHeight, formatSeconds } from '../format.js';

/** A job's time on a device, in seconds since the start. */
interface Bar {
  readonly start: number;
  end?: number;
  stats?: ProofStats;
}

/** When each job was on which device, and the memory in use, on one axis of time. */
export class PaymentChart {
  readonly #names: readonly string[];
  readonly #started = performance.now();
  readonly #bars = new Map<number, Bar>();
  readonly #memory: { seconds: number; bytes: number }[] = [];
  #latest: Progress | undefined;

  constructor(names: readonly string[]) {
    this.#names = names;
  }

  get seconds(): number {
    return (performance.now() - this.#started) / 1000;
  }

  get fraction(): number {
    return this.#latest?.fraction ?? 0;
  }

  note(progress: Progress): void {
    const { job, stage, usedBytes: bytes } = (this.#latest = progress);
    if (stage !== 'execution' && !this.#bars.has(job)) this.#bars.set(job, { start: this.seconds });
    if (bytes !== this.#memory.at(-1)?.bytes) this.#memory.push({ seconds: this.seconds, bytes });
  }

  end(job: number, stats: ProofStats): void {
    this.#bars.set(job, { start: this.#bars.get(job)?.start ?? 0, end: this.seconds, stats });
  }

  /** While it is `running`, the axis is the time that all is likely to take. A job's device is known once it is done. */
  draw(running: boolean): void {
    const now = this.seconds;
    const axis = running ? now / Math.max(this.fraction, 0.05) : now;
    const lanes = new Map<string, HTMLElement[]>();
    for (const [job, { start, end = now, stats }] of this.#bars) {
      const name = stats ? `${this.#names[job]}, ${formatHeight(stats.log2PaddedHeight)}` : this.#names[job];
      const lane = stats ? laneName(stats.backend, stats.adapter) : running ? 'Under way' : 'Not finished';
      const row = barRow(name, formatSeconds(end - start), start / axis, (end - start) / axis, stats ? 'strong' : '');
      row.title = name;
      lanes.set(lane, [...(lanes.get(lane) ?? []), row]);
    }
    byId('lanes').replaceChildren(
      ...[...lanes.keys()]
        .sort()
        .reverse()
        .map((lane) =>
          element('figure', 'lane', element('figcaption', '', lane), element('ul', 'chart', ...lanes.get(lane)!)),
        ),
    );
    byId('payment-time').textContent = formatSeconds(now);
    this.#drawMemory(now, axis);
  }

  #drawMemory(now: number, axis: number): void {
    const budget = this.#latest?.budgetBytes;
    const peak = this.#memory.reduce((most, { bytes }) => Math.max(most, bytes), 0);
    byId('payment-memory').textContent = budget
      ? `At most ${formatByteSize(peak)} of a budget of ${formatByteSize(budget)}`
      : 'Memory';
    const steps = this.#memory.map(({ seconds, bytes }) => `H${seconds / axis}V${1 - bytes / budget!}`);
    byId('memory-area').setAttribute('d', `M0 1${steps.join('')}H${now / axis || 0}V1Z`);
  }
}

function laneName(backend: BackendName, adapter: string): string {
  return backend === 'wasm' ? 'Wasm on the CPU' : `${BACKEND_NAMES[backend]} on ${adapter}`;
}
