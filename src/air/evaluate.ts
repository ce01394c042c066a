import type { XFelt } from '../math/extension.js';
import type { CircuitBuilder, Wire } from './circuit.js';
import { readConstraints, type WiresByKind } from './constraints.js';
import { MAIN_COLUMNS, type ConstraintKind } from './layout.js';
import { wireValues } from './wire-values.js';

let air: { builder: CircuitBuilder; constraints: WiresByKind; cone: Wire[] } | undefined;

/** The value of every constraint on two rows, which may lie outside the domain, in the order of the weights. */
export function evaluateConstraints(
  main: readonly XFelt[],
  aux: readonly XFelt[],
  nextMain: readonly XFelt[],
  nextAux: readonly XFelt[],
  challenges: readonly XFelt[],
): Record<ConstraintKind, XFelt[]> {
  if (!air) {
    const { builder, constraints } = readConstraints();
    air = { builder, constraints, cone: builder.cone(Object.values(constraints).flat()) };
  }
  const { builder, constraints, cone } = air;
  const values = wireValues(builder, cone, {
    challenges,
    input(wordColumn, words, row) {
      if (words === 1) return (row === 'next' ? nextMain : main)[wordColumn];
      return (row === 'next' ? nextAux : aux)[(wordColumn - MAIN_COLUMNS) / 3];
    },
  });
  const valuesOf = (kind: ConstraintKind): XFelt[] => constraints[kind].map((wire) => values[wire]);
  return {
    initial: valuesOf('initial'),
    consistency: valuesOf('consistency'),
    transition: valuesOf('transition'),
    terminal: valuesOf('terminal'),
  };
}
