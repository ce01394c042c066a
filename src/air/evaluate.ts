import type { XFelt } from '../math/extension.js';
import { readConstraints, type WiresByKind } from './constraints.js';
import { HostCircuit } from './host-circuit.js';
import { MAIN_COLUMNS, type ConstraintKind } from './layout.js';

let air: { constraints: WiresByKind; circuit: HostCircuit } | undefined;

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
    air = { constraints, circuit: new HostCircuit(builder, Object.values(constraints).flat()) };
  }
  const values = air.circuit.evaluate(challenges, (wordColumn, words, row) => {
    if (words === 1) return (row === 'next' ? nextMain : main)[wordColumn];
    return (row === 'next' ? nextAux : aux)[(wordColumn - MAIN_COLUMNS) / 3];
  });
  const { initial, consistency, transition } = air.constraints;
  return {
    initial: values.splice(0, initial.length),
    consistency: values.splice(0, consistency.length),
    transition: values.splice(0, transition.length),
    terminal: values,
  };
}
