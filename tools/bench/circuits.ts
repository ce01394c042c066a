// What the prover's circuits cost for each row, and how long they take to compile in a fresh process.
import { auxRecurrences } from '../../src/air/aux-recurrences.js';
import { Opcode, operandCount, TERMS_SHIFT } from '../../src/air/bytecode.js';
import type { CompiledCircuit } from '../../src/air/compile.js';
import { auxLowering, mainLowering } from '../../src/air/lowering.js';
import { quotientParts } from '../../src/air/quotient.js';

function costOf(circuits: readonly CompiledCircuit[]): Record<string, number> {
  const cost = { multiplications: 0, instructions: 0, registers: 0, inversions: 0 };
  for (const { code, registers } of circuits) {
    cost.registers = Math.max(cost.registers, registers);
    for (let at = 0; at < code.length; at += 2 + operandCount(code[at])) {
      cost.multiplications += code[at] >>> TERMS_SHIFT;
      cost.instructions++;
      if (code[at] === Opcode.inverse) cost.inversions++;
    }
  }
  return cost;
}

const start = performance.now();
const circuits: [name: string, circuits: CompiledCircuit[]][] = [
  ['main lowering', [mainLowering().circuit]],
  ['aux steps', auxRecurrences().map(({ step }) => step)],
  ['aux lowering', [auxLowering().circuit]],
  ...quotientParts().map((circuit, part): [string, CompiledCircuit[]] => [`quotient, part ${part + 1}`, [circuit]]),
];
const milliseconds = performance.now() - start;

console.table(Object.fromEntries(circuits.map(([name, list]) => [name, costOf(list)])));
console.log(`compiled in ${milliseconds.toFixed(0)} ms`);
