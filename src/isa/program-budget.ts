import { limitExceeded, type ResolvedLimits } from '../limits.js';

/** Counts what a program holds as it is read, from text or from JSON, and refuses it at its limits. */
export class ProgramBudget {
  #annotations = 0;
  readonly #limits: ResolvedLimits;

  constructor(limits: ResolvedLimits) {
    this.#limits = limits;
  }

  checkWords(words: number): void {
    if (words <= this.#limits.maxProgramWords) return;
    throw limitExceeded(this.#limits, 'maxProgramWords', 'the program is too long');
  }

  addAnnotation(): void {
    if (++this.#annotations <= this.#limits.maxProgramAnnotations) return;
    const what = 'the program has too many labels, hints, breakpoints and error ids';
    throw limitExceeded(this.#limits, 'maxProgramAnnotations', what);
  }
}
