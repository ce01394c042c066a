import { MAX_TERMS, Opcode, operandCount, OperandKind, TERMS_SHIFT } from '../../air/bytecode.js';
import { allocate } from '../../air/compiler/allocation.js';
import { Emitter, operand, WordSum } from '../../air/compiler/emitter.js';
import { runOnRows, saveTo, type BoundCircuit } from '../../streaming/row-pass.js';
import type { ColumnSource, Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import type { XFelt } from '../../math/extension.js';

/** Σ weights[i]·(word column first + i). */
export interface WeightedSum {
  readonly first: number;
  readonly weights: readonly XFelt[];
}

/** A matrix with one extension column for each sum. */
export async function sumColumns(
  workspace: Workspace,
  source: ColumnSource,
  sums: readonly WeightedSum[],
): Promise<Matrix> {
  const circuit = sumCircuit(sums);
  const matrix = workspace.matrix('weighted sums', circuit.outputs, source.rows);
  await runOnRows(workspace, { circuit, source, sink: saveTo(matrix) });
  return matrix;
}

/** About the length of the bytecode that sums so many word columns. An instruction has a header, a target and operands. */
export function weightedSumCodeLength(columns: number): number {
  const instructionLength = 2 + operandCount(Opcode.dotAdd | (MAX_TERMS << TERMS_SHIFT));
  return 3 * Math.ceil(columns / MAX_TERMS) * instructionLength;
}

/** Each word of a sum is a dot product with that word of the weights, so there is nothing for the compiler to find. */
function sumCircuit(sums: readonly WeightedSum[]): BoundCircuit {
  const constants = [0n];
  const emitter = new Emitter(() => operand(OperandKind.constant, 0));
  let outputs = 0;
  for (const { first, weights } of sums) {
    const words = [new WordSum(emitter), new WordSum(emitter), new WordSum(emitter)];
    weights.forEach((weight, column) => {
      const input = operand(OperandKind.currentRow, first + column);
      words.forEach((sum, word) => {
        sum.addProduct(false, input, operand(OperandKind.constant, constants.push(weight[word]) - 1));
      });
    });
    for (const sum of words) emitter.store(outputs++, sum.total());
  }
  const code = new Uint32Array(emitter.code);
  return { code, ...allocate(code, emitter.registers), outputs, constants: BigUint64Array.from(constants) };
}
