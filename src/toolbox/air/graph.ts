// How the inputs of a user's circuit are numbered as word columns. Their table may be wider than Triton's, so the aux
// columns start far out.
import { Gate, type CircuitBuilder, type Row, type Wire } from '../../air/circuit.js';

/** Bounds the index of a column or a challenge. */
export const MAX_INDEX = 2 ** 20;

export function wordColumnOfAux(column: number): number {
  return MAX_INDEX + 3 * column;
}

/** One cell that a circuit reads. */
export interface Input {
  readonly table: 'main' | 'aux';
  readonly column: number;
  readonly row: Row;
}

export function locate(wordColumn: number): Omit<Input, 'row'> & { readonly word: number } {
  if (wordColumn < MAX_INDEX) return { table: 'main', column: wordColumn, word: 0 };
  return { table: 'aux', column: Math.floor((wordColumn - MAX_INDEX) / 3), word: (wordColumn - MAX_INDEX) % 3 };
}

export function inputOf({ gates, lefts }: CircuitBuilder, wire: Wire): Input {
  const { table, column } = locate(lefts[wire]);
  return Object.freeze({ table, column, row: gates[wire] === Gate.nextRow ? 'next' : 'current' });
}

/** What some wires need: the cells, ordered by column and then row; how many challenges; how many gates. */
export function survey(
  graph: CircuitBuilder,
  roots: readonly Wire[],
): { inputs: Input[]; challengeCount: number; gates: number } {
  const { gates, lefts } = graph;
  const cone = graph.cone(roots);
  const inputs = cone
    .filter((wire) => gates[wire] === Gate.currentRow || gates[wire] === Gate.nextRow)
    .sort((a, b) => lefts[a] - lefts[b] || gates[a] - gates[b])
    .map((wire) => inputOf(graph, wire));
  const challenges = cone.filter((wire) => gates[wire] === Gate.challenge);
  return {
    inputs,
    challengeCount: challenges.reduce((count, wire) => Math.max(count, lefts[wire] + 1), 0),
    gates: cone.filter((wire) => graph.hasOperands(wire)).length,
  };
}
