import { readConstraints } from '../../air/constraints.js';
import { ORIGINS } from '../../air/generated/origins.js';
import { CONSTRAINT_KINDS, type ConstraintKind } from '../../air/layout.js';
import { invalidArgument } from '../../arguments.js';
import { typeName } from '../../quote.js';
import type { TableName } from '../../vm/heights.js';
import { CircuitBuilder, type Expression } from './expression.js';
import { wordColumnOfAux } from './graph.js';

/** A table; the arguments between tables; or the definition of a column that lowers the degree. */
export type ConstraintOrigin = TableName | 'crossTable' | 'lowering';

/** A polynomial that is zero in the first row, in every row, in every pair of adjacent rows, or in the last row. */
export interface Constraint {
  readonly kind: ConstraintKind;
  /** Among the constraints of its kind, in the order of their weights. */
  readonly index: number;
  readonly origin: ConstraintOrigin;
  /** Among that origin's constraints of this kind, as the crate `triton-air` lists them. */
  readonly indexInOrigin: number;
  readonly expression: Expression;
}

/** The 611 constraints of Triton VM, of degree 4 at most, in the order of their weights. */
export function tritonConstraints(builder: CircuitBuilder = new CircuitBuilder()): Constraint[] {
  if (!(builder instanceof CircuitBuilder)) throw invalidArgument('builder', 'a CircuitBuilder', typeName(builder));
  const { constraints } = readConstraints(builder.graph, wordColumnOfAux);
  return CONSTRAINT_KINDS.flatMap((kind) =>
    constraints[kind].map((wire, index) => {
      const [origin, indexInOrigin] = ORIGINS[kind][index];
      return { kind, index, origin, indexInOrigin, expression: builder.expressionOf(wire) };
    }),
  );
}
