import type { Wire } from './circuit.js';
import { compile, type CompiledCircuit } from './compile.js';
import { simplify } from './compiler/simplify.js';
import { readLoweringRules } from './constraints.js';

/** Fills the columns that bring the constraints down to degree 4. The circuit reads none of them. */
export interface Lowering {
  readonly circuit: CompiledCircuit;
  /** The output word columns that belong to transition constraints. In the last row of the trace they must be 0. */
  readonly transitionColumns: { readonly first: number; readonly count: number };
}

let main: Lowering | undefined;
let aux: Lowering | undefined;

/** Main columns 149 to 378, from the base columns. */
export function mainLowering(): Lowering {
  return (main ??= compileLowering('main'));
}

/** Aux columns 49 to 89, from the whole main table and the aux columns before them. */
export function auxLowering(): Lowering {
  return (aux ??= compileLowering('aux'));
}

function compileLowering(table: 'main' | 'aux'): Lowering {
  const { builder, rules } = readLoweringRules(table);
  const width = (wires: readonly Wire[]): number => wires.reduce((sum, wire) => sum + builder.words[wire], 0);
  return {
    circuit: compile(builder, simplify(builder, Object.values(rules).flat())),
    transitionColumns: { first: width(rules.initial) + width(rules.consistency), count: width(rules.transition) },
  };
}
