import type { Address } from '../runtime/exports.js';
import { hostExports, stage } from '../runtime/host.js';

interface GateExports {
  runGates(gates: Address, count: number, values: Address, target: Address): void;
}

/**
 * Runs gates over the extension field, and returns the three words of each value in `wanted`. The values are numbered
 * with `leaves` first, and then one for each gate. A gate is `Opcode.add`, `sub` or `dot`, and the numbers of two values.
 */
export function runGates(leaves: BigUint64Array, gates: Uint32Array, wanted: readonly number[]): BigUint64Array {
  const [code, values] = stage(Math.ceil(gates.length / 2), leaves.length + gates.length);
  new Uint32Array(code.words.buffer, code.address, gates.length).set(gates);
  values.words.set(leaves);
  hostExports<GateExports>().runGates(
    code.address,
    gates.length / 3,
    values.address,
    values.address + 8 * leaves.length,
  );

  const results = new BigUint64Array(3 * wanted.length);
  for (let word = 0; word < results.length; word++)
    results[word] = values.words[3 * wanted[Math.floor(word / 3)] + (word % 3)];
  values.words.fill(0n);
  return results;
}
