// A compiled circuit as text, for the package to carry: arrays of u32, each after its length, seven bits to a byte with
// the high bit set on all but a number's last, in base 64.
import type { CompiledCircuit } from './compile.js';
import { constantsOf } from './constant-recipe.js';

export function packCircuit({ code, registers, inputs, outputs, usesNextRow, recipe }: CompiledCircuit): string {
  const { constants, variables, gates, roots, slots } = recipe;
  const halves = new Uint32Array(constants.slice().buffer);
  const arrays = [[registers, outputs, Number(usesNextRow)], code, inputs, halves, variables, gates, roots, slots];
  let bytes = '';
  for (let number of arrays.flatMap((array) => [array.length, ...array])) {
    for (; number >= 128; number >>>= 7) bytes += String.fromCharCode(128 | (number & 127));
    bytes += String.fromCharCode(number);
  }
  return btoa(bytes);
}

export function unpackCircuit(text: string): CompiledCircuit {
  const bytes = atob(text);
  let at = 0;
  const nextNumber = (): number => {
    for (let number = 0, shift = 0; ; shift += 7) {
      const byte = bytes.charCodeAt(at++);
      number |= (byte & 127) << shift;
      if (byte < 128) return number >>> 0;
    }
  };
  const nextArray = (): Uint32Array => new Uint32Array(nextNumber()).map(nextNumber);
  const [[registers, outputs, usesNextRow], code, inputs, halves, variables, gates, roots, slots] = Array.from(
    { length: 8 },
    nextArray,
  );
  const recipe = { constants: new BigUint64Array(halves.buffer), variables, gates, roots: [...roots], slots };
  return {
    code,
    registers,
    inputs: [...inputs],
    outputs,
    usesNextRow: usesNextRow === 1,
    recipe,
    constants: (challenges) => constantsOf(recipe, challenges),
  };
}
