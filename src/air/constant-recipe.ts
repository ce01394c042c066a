import type { XFelt } from '../math/extension.js';
import { base, type Felt } from '../math/field.js';
import { evaluateGates, type GateList } from './gate-list.js';

/** The parts of y that a product with it needs: its words y₀, y₁ and y₂ are parts 0 to 2, and these follow. */
export const OUTER_SUM = 3; // y₀ + y₂
export const UPPER_DIFFERENCE = 4; // y₁ − y₂

/** How the constants of a compiled circuit follow from its challenges: each is a part of a root, or its negative. */
export interface ConstantRecipe extends GateList {
  /** A `slotCode` for each constant. */
  readonly slots: Uint32Array;
}

export function slotCode(root: number, part: number, negative: boolean): number {
  return 16 * root + 2 * part + Number(negative);
}

/** Of the element whose words start at `first`. */
export function partOf(words: ArrayLike<Felt>, first: number, part: number): Felt {
  if (part === OUTER_SUM) return base.add(words[first], words[first + 2]);
  return part === UPPER_DIFFERENCE ? base.sub(words[first + 1], words[first + 2]) : words[first + part];
}

/** Never empty, because no kernel takes an empty region. */
export function constantsOf(recipe: ConstantRecipe, challenges: readonly (XFelt | Felt)[]): BigUint64Array {
  const roots = evaluateGates(recipe, challenges);
  const words = new BigUint64Array(Math.max(1, recipe.slots.length));
  for (let index = 0; index < recipe.slots.length; index++) {
    const code = recipe.slots[index];
    const word = partOf(roots, 3 * (code >>> 4), (code >>> 1) & 7);
    words[index] = code & 1 ? base.neg(word) : word;
  }
  return words;
}
