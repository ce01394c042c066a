import type { Timeline, TimelineEvent } from './types.js';

/** A stretch of time on one track. Its names are the engine's own words, and never hold a value of a job. */
export interface Span {
  /** By default, the thread that reports it. A track that starts with a space is one more of that thread's. */
  readonly track?: string;
  readonly name: string;
  readonly job?: number;
  /** From `sharedTime`. */
  readonly start: number;
  readonly end: number;
}

/** Milliseconds on a clock that all threads share. */
export function sharedTime(ownTime = performance.now()): number {
  return performance.timeOrigin + ownTime;
}

/** Gathers the spans of one call from all threads. */
export class TimelineRecorder {
  readonly #start = sharedTime();
  readonly #spans: (Span & { track: string })[] = [];

  add(thread: string, spans: readonly Span[]): void {
    for (const span of spans) {
      const { track = '' } = span;
      this.#spans.push({ ...span, track: /^\S/.test(track) ? track : thread + track });
    }
  }

  /** The span lasts until the function that is returned is called, or the timeline ends. */
  begin(track: string, name: string, job?: number): () => void {
    const span = { track, name, job, start: sharedTime(), end: Infinity };
    this.#spans.push(span);
    return () => (span.end = sharedTime());
  }

  toTimeline(): Timeline {
    const now = sharedTime();
    const microseconds = (time: number): number => Math.round(1000 * Math.max(0, Math.min(time, now) - this.#start));
    const tracks = [...new Set(this.#spans.map(({ track }) => track))];
    tracks.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    const names = tracks.map((name, index): TimelineEvent => ({
      ph: 'M',
      name: 'thread_name',
      pid: 1,
      tid: index + 1,
      args: { name },
    }));
    const spans = this.#spans.map(({ track, name, job, start, end }): TimelineEvent => {
      const [ts, tid] = [microseconds(start), tracks.indexOf(track) + 1];
      return { ph: 'X', name, pid: 1, tid, ts, dur: microseconds(end) - ts, args: job === undefined ? {} : { job } };
    });
    // A viewer nests spans in this order.
    spans.sort((a, b) => a.ts! - b.ts! || b.dur! - a.dur!);
    const process: TimelineEvent = { ph: 'M', name: 'process_name', pid: 1, tid: 0, args: { name: 'triton-webgpu' } };
    return { traceEvents: [process, ...names, ...spans] };
  }
}
