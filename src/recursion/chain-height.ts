// A chain's verifier is made for one height, so every run of its program must have exactly that height.
import { checkInteger } from '../arguments.js';
import { TritonError } from '../errors.js';
import { toNonDeterminism } from '../formats/non-determinism.js';
import { assemble } from '../isa/assembler.js';
import type { Felt } from '../math/field.js';
import type { SecurityOptions } from '../stark/parameters.js';
import { asm } from '../tasm/code.js';
import type { Execution } from '../vm/execution.js';
import { log2PaddedHeightOf, tallestTable, type TableHeights } from '../vm/heights.js';
import { measure } from '../vm/measure.js';
import type { NonDeterminism } from '../vm/non-determinism.js';
import { chainSource, chainWitness, checkedStep, CYCLES_PER_IDLE_TURN, type ChainShape } from './chain-program.js';
import { blankProof, withoutAssertions } from './rehearsal.js';
import { friShapeOf, usualHeights } from './verifier/verifier.js';

/** The verifier's words alone take more than 2^15 rows. */
const LEAST_HEIGHT = 16;

/** The rows of RAM that a query takes at least. It only spares the search some runs. */
const ROWS_PER_QUERY = 2000;

/** The rows that the default height leaves to a step, at least. The default enters digests, so this is fixed. */
const LEAST_ROOM = 1000;

/** A run with the rows of one that verifies a link, and then takes a step from `state`. */
export function rehearsedStep(shape: ChainShape, state: readonly Felt[], secret: NonDeterminism): Execution {
  const previous = { steps: 1n, current: state, proof: blankProof(shape.security, shape.log2PaddedHeight) };
  return {
    program: assemble(withoutAssertions(chainSource(shape))),
    publicInput: [],
    nonDeterminism: chainWitness({ initial: state, previous }, secret),
  };
}

/** The rows that a chain takes for itself, with a state of one word and a step that does nothing. */
export function rowsWithoutStep(security: SecurityOptions, log2PaddedHeight: number): TableHeights {
  const shape = { stateWords: 1, step: checkedStep(asm``), security, log2PaddedHeight };
  return measure(rehearsedStep(shape, [0n], toNonDeterminism())).heights;
}

const defaultHeights = new Map<string, number>();

/** The caller's height, checked, or else the least at which the verifier fits a proof of itself and leaves some room. */
export function resolveChainHeight(given: number | undefined, security: SecurityOptions): number {
  const { greatest } = usualHeights(security);
  if (given !== undefined) {
    return checkInteger(given, 'log2PaddedHeight', LEAST_HEIGHT, greatest);
  }
  const key = `${security.securityLevel} ${security.log2ExpansionFactor}`;
  if (!defaultHeights.has(key)) defaultHeights.set(key, leastHeightWithRoom(security));
  return defaultHeights.get(key)!;
}

function leastHeightWithRoom(security: SecurityOptions): number {
  let height = Math.max(LEAST_HEIGHT, Math.ceil(Math.log2(ROWS_PER_QUERY * friShapeOf(security).queries)));
  for (;;) {
    // The cascade table never has more than 2^16 rows, so it needs no room.
    const { cascade: _, ...rows } = rowsWithoutStep(security, height);
    const needed = Math.ceil(Math.log2(Math.max(...Object.values(rows)) + LEAST_ROOM));
    if (needed <= height) return height;
    height = needed;
  }
}

/** Throws `LIMIT_EXCEEDED` if a table is taller than the chain. */
export function checkFits(heights: TableHeights, log2PaddedHeight: number): void {
  const needed = log2PaddedHeightOf(heights);
  if (needed <= log2PaddedHeight) return;
  const table = tallestTable(heights);
  const rows = heights[table];
  throw new TritonError(
    'LIMIT_EXCEEDED',
    `the step is too large for this chain: with the verifier, the ${table} table has ${rows} rows, which is ` +
      `${rows - 2 ** log2PaddedHeight} more than 2^${log2PaddedHeight}; ` +
      `give defineChain a log2PaddedHeight of ${needed} or more`,
    { limit: 'log2PaddedHeight', value: log2PaddedHeight, table, rows },
  );
}

/** The turns that take a run just past half the chain's height, from where it is padded to the whole. */
export function idleTurnsFor(heights: TableHeights, log2PaddedHeight: number): number {
  if (log2PaddedHeightOf(heights) === log2PaddedHeight) return 0;
  return Math.ceil((2 ** (log2PaddedHeight - 1) + 1 - heights.processor) / CYCLES_PER_IDLE_TURN);
}
