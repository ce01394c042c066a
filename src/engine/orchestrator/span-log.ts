import { sharedTime, type Span } from '../timeline.js';

/** This thread's spans, kept only while a timeline is being recorded. */
export class SpanLog {
  #spans: Span[] | undefined;

  begin(): void {
    this.#spans = [];
  }

  end(): Span[] {
    const spans = this.#spans ?? [];
    this.#spans = undefined;
    return spans;
  }

  add(span: Span): void {
    this.#spans?.push(span);
  }

  /** Takes times of `performance.now`. */
  addOwn(name: string, start: number, end: number, track?: string): void {
    this.#spans?.push({ track, name, start: sharedTime(start), end: sharedTime(end) });
  }
}
