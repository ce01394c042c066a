import type { CircuitBuilder, Wire } from '../circuit.js';
import { AffineForms } from './affine-forms.js';
import { termsOf, type Term } from './terms.js';

/**
 * Wires with the same values as the polynomials `roots`, in fewer instructions: common factors are taken out of sums,
 * and expressions of degree 1 build on one another. This recurses once
 * for each sum within a product, so it is for Triton's own circuits, which are shallow.
 */
export function simplify(builder: CircuitBuilder, roots: readonly Wire[]): Wire[] {
  const uses = builder.countUses(roots);
  const forms = new AffineForms(builder);
  const rewritten = new Int32Array(uses.length).fill(-1);
  const sum = (terms: Term[]): Wire => factoredSum(builder, terms);

  const rewrite = (wire: Wire): Wire => {
    if (builder.isUniform(wire) || !builder.hasOperands(wire)) return wire;
    if (rewritten[wire] >= 0) return rewritten[wire];
    if (builder.degrees[wire] === 1 && builder.words[wire] === 3) return (rewritten[wire] = forms.restate(wire, sum));
    const terms = termsOf(builder, uses, wire).map(({ negative, left, right }) => {
      return { negative, left: rewrite(left), right: right === undefined ? undefined : rewrite(right) };
    });
    return (rewritten[wire] = sum(terms));
  };
  return roots.map((root) => (builder.words[root] === 3 ? builder.lift(rewrite(root)) : rewrite(root)));
}

/** Each product goes with whichever of its two factors saves the more, to the place of that factor's first term. */
function factoredSum(builder: CircuitBuilder, terms: readonly Term[]): Wire {
  const counts = new Map<Wire, number>();
  for (const { left, right } of terms) {
    if (right === undefined || right === builder.one) continue;
    counts.set(left, (counts.get(left) ?? 0) + 1);
    if (right !== left) counts.set(right, (counts.get(right) ?? 0) + 1);
  }
  const saving = (factor: Wire): number => ((counts.get(factor) ?? 1) - 1) * builder.words[factor];

  const groups: { factor: Wire; negative: boolean; cofactor: Wire }[] = [];
  const byFactor = new Map<Wire, (typeof groups)[number]>();
  for (const { negative, left, right = builder.one } of terms) {
    const factor = right !== builder.one && saving(left) > saving(right) ? left : right;
    const other = factor === right ? left : right;
    const group = byFactor.get(factor);
    if (group) {
      group.cofactor =
        negative === group.negative ? builder.add(group.cofactor, other) : builder.sub(group.cofactor, other);
    } else {
      groups.push({ factor, negative, cofactor: other });
      if (saving(factor) > 0) byFactor.set(factor, groups.at(-1)!);
    }
  }

  let total = builder.zero;
  for (const { factor, negative, cofactor } of groups) {
    const product = builder.mul(cofactor, factor);
    total = negative ? builder.sub(total, product) : builder.add(total, product);
  }
  return total;
}
