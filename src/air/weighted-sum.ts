import type { CircuitBuilder, Wire } from './circuit.js';

export interface WeightedWire {
  readonly weight: Wire;
  readonly wire: Wire;
}

/** Σ weight·wire, for uniform weights. */
export function weightedSum(builder: CircuitBuilder, terms: readonly WeightedWire[]): Wire {
  return terms.reduce((sum, { weight, wire }) => builder.add(sum, builder.mul(weight, wire)), builder.zero);
}
