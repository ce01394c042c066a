import { Gate, type CircuitBuilder, type Wire } from '../circuit.js';

/** ± left · right, or ± left alone. If one of two factors is uniform, it is the right one. */
export interface Term {
  readonly negative: boolean;
  readonly left: Wire;
  readonly right?: Wire;
}

/**
 * A sum, difference or product as a flat sum of terms. It swallows the gates beneath it that nothing else reads, and
 * gathers what is uniform into one leading term and one factor for each product, for the host to compute.
 */
export function termsOf(builder: CircuitBuilder, uses: Uint32Array, root: Wire): Term[] {
  const { gates, lefts, rights } = builder;
  const isOwn = (wire: Wire): boolean => wire === root || uses[wire] === 1;
  const terms: Term[] = [];
  let uniformSum = builder.zero;

  // A negated wire is stacked as ~wire.
  const stack = [root];
  for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
    const negative = entry < 0;
    let wire = negative ? ~entry : entry;
    if (builder.isUniform(wire)) {
      uniformSum = negative ? builder.sub(uniformSum, wire) : builder.add(uniformSum, wire);
      continue;
    }
    if (isOwn(wire) && (gates[wire] === Gate.add || gates[wire] === Gate.sub)) {
      stack.push(negative === (gates[wire] === Gate.sub) ? rights[wire] : ~rights[wire]);
      stack.push(negative ? ~lefts[wire] : lefts[wire]);
      continue;
    }

    let factor: Wire | undefined;
    while (isOwn(wire) && gates[wire] === Gate.mul) {
      const uniform = builder.isUniform(lefts[wire]) ? lefts[wire] : rights[wire];
      if (!builder.isUniform(uniform)) break;
      factor = builder.mul(factor ?? builder.one, uniform);
      wire = uniform === lefts[wire] ? rights[wire] : lefts[wire];
    }
    if (factor !== undefined) terms.push({ negative, left: wire, right: factor });
    else if (isOwn(wire) && gates[wire] === Gate.mul) terms.push({ negative, left: lefts[wire], right: rights[wire] });
    else terms.push({ negative, left: wire });
  }
  if (uniformSum !== builder.zero) terms.unshift({ negative: false, left: uniformSum });
  return terms;
}
