import { Gate, type CircuitBuilder, type Wire } from '../circuit.js';
import type { Term } from './terms.js';

/** constant + Σ coefficient·atom, where the constant and the coefficients are uniform. */
interface Form {
  readonly constant: Wire;
  readonly coefficients: ReadonlyMap<Wire, Wire>;
}

/** How many of the latest forms may serve as a start. One that lies further back would hold its registers too long. */
const WINDOW = 16;

/**
 * States each extension wire of degree 1 as a recent one plus what differs. Triton's constraints hold many that differ
 * in a column or two: the stack compressed under each permutation that `pick`, `place` and `swap` can make, and the
 * fingerprints of adjacent memory cells.
 */
export class AffineForms {
  readonly #builder: CircuitBuilder;
  readonly #recent: (Form & { readonly wire: Wire })[] = [];

  constructor(builder: CircuitBuilder) {
    this.#builder = builder;
  }

  /** `sum` makes the new wire from its terms. */
  restate(original: Wire, sum: (terms: Term[]) => Wire): Wire {
    const builder = this.#builder;
    const form = this.#expand(original);
    let start: Form & { wire: Wire } = { wire: builder.zero, constant: builder.zero, coefficients: new Map() };
    let least = this.#distance(form, start);
    for (const candidate of this.#recent) {
      const distance = this.#distance(form, candidate) + Number(candidate.constant !== form.constant);
      if (distance < least) [start, least] = [candidate, distance];
    }

    const terms: Term[] = [{ negative: false, left: start.wire }];
    if (form.constant !== start.constant)
      terms.push({ negative: false, left: builder.sub(form.constant, start.constant) });
    for (const atom of new Set([...form.coefficients.keys(), ...start.coefficients.keys()])) {
      const wanted = form.coefficients.get(atom) ?? builder.zero;
      const present = start.coefficients.get(atom) ?? builder.zero;
      if (wanted !== present) terms.push(this.#correction(atom, wanted, present));
    }
    const wire = sum(terms);
    if (this.#recent.unshift({ ...form, wire }) > WINDOW) this.#recent.pop();
    return wire;
  }

  /** The atoms are inputs and base-field sums of several of them. */
  #expand(root: Wire): Form {
    const builder = this.#builder;
    const { gates, lefts, rights } = builder;
    const coefficients = new Map<Wire, Wire>();
    let constant = builder.zero;
    const stack = [root, builder.one];
    while (stack.length > 0) {
      const scale = stack.pop()!;
      const wire = stack.pop()!;
      const left = lefts[wire];
      const right = rights[wire];
      if (builder.isUniform(wire)) {
        constant = builder.add(constant, builder.mul(scale, wire));
      } else if (!builder.hasOperands(wire) || (builder.words[wire] === 1 && !builder.isUniform(right))) {
        coefficients.set(wire, builder.add(coefficients.get(wire) ?? builder.zero, scale));
      } else if (gates[wire] !== Gate.mul) {
        stack.push(right, gates[wire] === Gate.sub ? builder.neg(scale) : scale, left, scale);
      } else if (builder.isUniform(left)) {
        stack.push(right, builder.mul(scale, left));
      } else {
        stack.push(left, builder.mul(scale, right));
      }
    }
    return { constant, coefficients };
  }

  /** The words that must be multiplied to get from one form to the other. */
  #distance(a: Form, b: Form): number {
    const { words } = this.#builder;
    let distance = 0;
    a.coefficients.forEach((coefficient, atom) => {
      if (b.coefficients.get(atom) !== coefficient) distance += words[atom];
    });
    b.coefficients.forEach((_, atom) => {
      if (!a.coefficients.has(atom)) distance += words[atom];
    });
    return distance;
  }

  /** (wanted − present)·atom, with a factor that is the same wire for a difference and for its negative. */
  #correction(atom: Wire, wanted: Wire, present: Wire): Term {
    const builder = this.#builder;
    let negative = false;
    let [a, b] = [wanted, present];
    // A wire is numbered after its operand, so this holds where both are negations or zero.
    if (builder.neg(a) <= a && builder.neg(b) <= b) [a, b] = [builder.neg(b), builder.neg(a)];
    if (a < b) [a, b, negative] = [b, a, true];
    return { negative, left: atom, right: builder.sub(a, b) };
  }
}
