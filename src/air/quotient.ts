import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import type { CircuitBuilder, Wire } from './circuit.js';
import { compile, type CompiledCircuit } from './compile.js';
import { simplify } from './compiler/simplify.js';
import { readConstraints, type WiresByKind } from './constraints.js';
import { CHALLENGES, CONSTRAINT_COUNT, CONSTRAINT_KINDS, DOMAIN_COLUMN, type ConstraintKind } from './layout.js';

/** Some of the weighted constraints, divided by their zerofiers: a polynomial of degree below cosets·N. */
export interface QuotientPart {
  readonly cosets: 4 | 8;
  /** Reads `DOMAIN_COLUMN`, takes `quotientChallenges`, and writes three words. */
  readonly circuit: CompiledCircuit;
}

const LAST_POINT = CHALLENGES + CONSTRAINT_COUNT;
const ZEROFIER_INVERSE = LAST_POINT + 1;
const MAX_DEGREE = 4;

const cache = new Map<string, readonly QuotientPart[]>();

/** What a part's `constants` takes: `lastPoint` is ω⁻¹, and `zerofierInverse` is 1/(x^N − 1) on the coset. */
export function quotientChallenges(
  challenges: readonly XFelt[],
  weights: readonly XFelt[],
  lastPoint: Felt,
  zerofierInverse: Felt,
): (XFelt | Felt)[] {
  return [...challenges, ...weights, lastPoint, zerofierInverse];
}

/** The parts whose sum is the quotient of a table with N = `traceLength` rows. The part on 4 cosets is first. */
export function quotientParts(traceLength: number, randomizers: number): readonly QuotientPart[] {
  // A constraint of degree d has a quotient of degree at most d·(N + h − 1) − z, for a zerofier of degree z.
  const highestOnFourCosets = (zerofierDegree: number): number =>
    Math.min(MAX_DEGREE, Math.floor((4 * traceLength - 1 + zerofierDegree) / (traceLength + randomizers - 1)));
  const limits = {
    initial: highestOnFourCosets(1),
    consistency: highestOnFourCosets(traceLength),
    transition: highestOnFourCosets(traceLength - 1),
    terminal: highestOnFourCosets(1),
  };

  const key = Object.values(limits).join();
  let parts = cache.get(key);
  if (!parts) {
    const { builder, constraints } = readConstraints();
    parts = ([4, 8] as const).map((cosets) => {
      const takes = (kind: ConstraintKind, wire: Wire): boolean =>
        cosets === (builder.degrees[wire] <= limits[kind] ? 4 : 8);
      return { cosets, circuit: compile(builder, [quotient(builder, constraints, takes)]) };
    });
    cache.set(key, parts);
  }
  return parts;
}

function quotient(
  builder: CircuitBuilder,
  constraints: WiresByKind,
  takes: (kind: ConstraintKind, wire: Wire) => boolean,
): Wire {
  let nextWeight = CHALLENGES;
  const sums = CONSTRAINT_KINDS.map((kind) =>
    constraints[kind].reduce((sum, wire) => {
      const weight = builder.challenge(nextWeight++);
      return takes(kind, wire) ? builder.add(sum, builder.mul(weight, wire)) : sum;
    }, builder.zero),
  );
  const [initial, consistency, transition, terminal] = simplify(builder, sums);

  const x = builder.input(DOMAIN_COLUMN, 1, 'current');
  const fromFirst = builder.sub(x, builder.one);
  const fromLast = builder.sub(x, builder.challenge(LAST_POINT, 1));
  const everywhere = builder.add(builder.mul(transition, fromLast), consistency);
  // initial/(x − 1) + terminal/(x − ω⁻¹), with one inversion.
  const atEnds = builder.add(builder.mul(initial, fromLast), builder.mul(terminal, fromFirst));
  return builder.add(
    builder.mul(everywhere, builder.challenge(ZEROFIER_INVERSE, 1)),
    builder.mul(atEnds, builder.inverse(builder.mul(fromFirst, fromLast))),
  );
}
