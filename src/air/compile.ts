import type { XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import type { CircuitBuilder, Wire } from './circuit.js';
import { allocate } from './compiler/allocation.js';
import { ConstantPool } from './compiler/constant-pool.js';
import { Emitter } from './compiler/emitter.js';
import { Translator } from './compiler/translator.js';
import { constantsOf, type ConstantRecipe } from './constant-recipe.js';

/** A circuit as the `circuit` kernel takes it. */
export interface CompiledCircuit {
  readonly code: Uint32Array;
  /** How many registers the code needs. The low-numbered ones are the most used. */
  readonly registers: number;
  /** The word columns that the code reads, ascending. It addresses them by their position in this list. */
  readonly inputs: readonly number[];
  /** The word columns that the code writes: one or three for each output wire, in order. */
  readonly outputs: number;
  readonly usesNextRow: boolean;
  readonly recipe: ConstantRecipe;
  /** The constants under these challenges: at least one word. All that no row changes is computed here, once. */
  constants(challenges: readonly (XFelt | Felt)[]): BigUint64Array;
}

export function compile(builder: CircuitBuilder, outputs: readonly Wire[]): CompiledCircuit {
  const pool = new ConstantPool(builder);
  const emitter = new Emitter(() => pool.zero());
  const translator = new Translator(builder, outputs, emitter, pool);
  let columns = 0;
  for (const wire of outputs) {
    for (const word of translator.translate(wire)) emitter.store(columns++, word);
  }

  const code = new Uint32Array(emitter.code);
  const recipe = pool.recipe();
  return {
    code,
    ...allocate(code, emitter.registers),
    outputs: columns,
    recipe,
    constants: (challenges) => constantsOf(recipe, challenges),
  };
}
