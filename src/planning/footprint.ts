// The memory that the prover holds under given choices. The ledger enforces the budget whatever is said here.
// test/planning/footprint.test.ts holds these figures to the prover's allocations, from above and from below.
import { BASE_COLUMNS, DOMAIN_COLUMN, MAIN_COLUMNS } from '../air/layout.js';
import type { DeviceTraits } from '../backend/device.js';
import type { StoreShape } from '../store/column-store.js';
import { CODE_WORDS, stagingWords, strideOf, type FeederSizes } from '../streaming/feeder.js';
import { spillBytes } from '../streaming/spill.js';
import { storedEntries } from '../streaming/stored-matrix.js';
import { MACHINE_BASE_BYTES, scratchBytes } from '../backend/wasm/footprint.js';
import { gpuOverheadBytes } from '../backend/webgpu/footprint.js';
import { DIGEST_WORDS } from '../hash/digest.js';
import { CAPACITY, RATE } from '../hash/tip5-constants.js';
import { nextPowerOfTwo } from '../math/integers.js';
import { fillRows } from '../tables/master/main-table.js';
import { MAX_POINT_WORDS } from '../tables/master/point-values.js';
import { QUOTIENT_SEGMENTS, RANDOMIZED_SEGMENTS, type Parameters } from '../stark/parameters.js';
import { COMBINATION_COLUMNS } from '../stark/prover/deep.js';
import type { ProofPlan } from '../stark/prover/proof-plan.js';
import { quotientSizes } from '../stark/prover/quotient/domain.js';

/** What the planner decides. The rest of a `ProofPlan` follows from it. */
export interface Choices extends Omit<ProofPlan, 'workWords' | 'store' | 'tileRows' | 'hostReserveBytes'> {
  /** The rows on which the widest circuit runs at a time. It sizes the work buffers, and so the chunks of columns. */
  readonly blockRows: number;
  /** Whether there is a store. It takes all matrices but the resident columns of the main and the aux table. */
  readonly spills: boolean;
  /** Whether workers borrow tiles, where they can. By default that follows from their number. */
  readonly tiled?: boolean;
}

/** The word columns of the main table and the constrained aux columns. */
export const TRACE_COLUMNS = DOMAIN_COLUMN;

export function storedColumns({ residentMain, residentAux }: Choices): number {
  return TRACE_COLUMNS - residentMain - residentAux;
}

type Shape = readonly [columns: number, rows: number];

function wordsOf(shapes: readonly Shape[]): number {
  return shapes.reduce((sum, [columns, rows]) => sum + columns * rows, 0);
}

/** The compiled circuits, the host's Wasm instance, the proof, and the batch randomizer while it is drawn. */
export function hostReserveBytes({ traceLength, collinearityChecks }: Parameters): number {
  return 2 ** 21 + 2 ** 15 * collinearityChecks + 8 * 6 * traceLength;
}

/** The rows in an entry of the store. A saved block is whole entries, and may be a coset, or a quarter of the trace. */
export function segmentRowsOf({ traceLength, friLength }: Parameters, choices: Choices): number {
  return choices.spills ? Math.min(choices.blockRows, friLength / choices.cosets, traceLength / QUOTIENT_SEGMENTS) : 1;
}

/** A shorter tile costs about as much to move as to copy. */
const LEAST_TILE_ROWS = 512;

/**
 * Lending tiles takes the copying off the orchestrator's thread, but costs about a tenth more CPU time in messages and
 * garbage collection. That pays only where the thread could not keep up with its workers.
 */
const LEAST_WORKERS_FOR_TILES = 3;

/** The host's matrices are tiled where that leaves each worker two blocks of rows. */
export function tileRowsOf({ traceLength }: Parameters, choices: Choices, device: DeviceTraits): number | undefined {
  const rows = Math.min(choices.blockRows, traceLength / nextPowerOfTwo(2 * choices.workers));
  const tiled = choices.tiled ?? choices.workers >= LEAST_WORKERS_FOR_TILES;
  return tiled && rows >= LEAST_TILE_ROWS && !device.holdsMatrices && !choices.spills ? rows : undefined;
}

/** Each work buffer holds the largest region that any pass cannot do without. */
export function workWordsOf(parameters: Parameters, choices: Choices): FeederSizes['workWords'] {
  const { cosets, bundle, blockRows } = choices;
  const cosetRows = parameters.friLength / cosets;
  const segmentRows = segmentRowsOf(parameters, choices);
  const largest = (...shapes: Shape[]): number =>
    Math.max(...shapes.map(([columns, rows]) => columns * strideOf(rows)));
  const longestPolynomial: Shape = [1, 2 * parameters.traceLength];
  const sharedChunk: Shape = [bundle > 1 ? RATE : 0, parameters.traceLength + parameters.traceRandomizers];
  const foldingPairs: Shape = [6 * cosets, segmentRows];
  const tail: Shape = [1, quotientSizes(parameters).smallPoints];
  const subtree: Shape = [DIGEST_WORDS, 2 * cosets * segmentRows];
  return {
    input: largest([TRACE_COLUMNS + 1, blockRows + 1], longestPolynomial, sharedChunk, foldingPairs),
    output: largest([MAX_POINT_WORDS, blockRows], longestPolynomial, [RATE, cosetRows], subtree, foldingPairs),
    state: largest([CAPACITY * bundle, cosetRows], [MAX_POINT_WORDS, Math.min(blockRows, 128)], tail),
  };
}

/** The matrices beside the trace columns, by the stage that makes them. */
function matrixShapes(parameters: Parameters, cosets: number) {
  const { traceLength: n, traceRandomizers, friLength, friRounds } = parameters;
  const layer = (words: number, length: number): Shape[] => [
    [words * Math.min(cosets, length), Math.max(1, length / cosets)],
    [DIGEST_WORDS, length],
  ];
  const tree = layer(DIGEST_WORDS, friLength);
  return {
    beforeQuotient: [[3, 2 * n], ...tree, ...tree],
    quotientValues: [[3 * quotientSizes(parameters).cosets.reduce((sum, count) => sum + count), n]],
    segments: [[3 * RANDOMIZED_SEGMENTS, 2 * n]],
    quotientTree: tree,
    combinations: [
      [3, n + traceRandomizers],
      [COMBINATION_COLUMNS, 2 * n],
    ],
    fri: Array.from({ length: friRounds + 1 }, (_, round) => layer(3, friLength / 2 ** round)).flat(),
  } satisfies Record<string, Shape[]>;
}

/**
 * The rows of the quotient's small coset need no entries of their own: they are freed before larger matrices are made.
 */
export function storeShapeOf(parameters: Parameters, choices: Choices): StoreShape | undefined {
  if (!choices.spills) return undefined;
  const entryWords = segmentRowsOf(parameters, choices);
  const shapes: Shape[] = [
    [storedColumns(choices), parameters.traceLength + parameters.traceRandomizers],
    ...Object.values(matrixShapes(parameters, choices.cosets)).flat(),
  ];
  return { entries: shapes.reduce((sum, shape) => sum + storedEntries(...shape, entryWords), 0), entryWords };
}

function feederBytes(parameters: Parameters, choices: Choices, device: DeviceTraits): number {
  const { input, output, state } = workWordsOf(parameters, choices);
  const overhead = device.holdsMatrices
    ? gpuOverheadBytes(parameters.traceLength)
    : MACHINE_BASE_BYTES + scratchBytes(parameters.traceLength) + 8 * stagingWords(choices.pieceWords);
  return 8 * (input + output + state + CODE_WORDS) + overhead;
}

/** A bound on the ledger's peak. */
export function peakBytesOf(
  parameters: Parameters,
  choices: Choices,
  traceBytes: number,
  device: DeviceTraits,
): number {
  const { traceLength, traceRandomizers, collinearityChecks } = parameters;
  const matrices = matrixShapes(parameters, choices.cosets);
  const resident = (...shapes: Shape[][]): number => (choices.spills ? 0 : wordsOf(shapes.flat()));
  const coefficients = (columns: number): number => columns * (traceLength + traceRandomizers);
  const values = (columns: number): number => (choices.inPlace ? 0 : columns * traceLength);
  const fillBlock = BASE_COLUMNS * fillRows(traceLength, segmentRowsOf(parameters, choices));

  const whileTracing = traceBytes / 8 + fillBlock + coefficients(choices.residentMain) + values(MAIN_COLUMNS);
  const { cosets, smallPoints } = quotientSizes(parameters);
  const smallCosetRows: Shape[] = [[TRACE_COLUMNS, 2 * smallPoints]];
  const smallCosetValuesAndTails = 3 * cosets.length * (2 + 1) * smallPoints;
  const inQuotient =
    smallCosetValuesAndTails +
    Math.max(
      values(TRACE_COLUMNS) + Math.max(resident(smallCosetRows), resident(matrices.quotientValues)),
      resident(matrices.segments, matrices.quotientValues),
    );
  const afterQuotient =
    resident(matrices.segments, matrices.quotientTree) +
    Math.max(resident(matrices.combinations, matrices.fri.slice(0, 1)), resident(matrices.fri));
  const cached = choices.cachedCosets * TRACE_COLUMNS * traceLength;
  const later =
    coefficients(choices.residentMain + choices.residentAux) +
    cached +
    resident(matrices.beforeQuotient) +
    Math.max(inQuotient, afterQuotient);

  // The opened rows, and on a GPU the addresses and words of the opened nodes.
  const openings = 2 ** 18 + 2 ** 15 * collinearityChecks;
  const store = storeShapeOf(parameters, choices);
  return Math.ceil(
    8 * Math.max(whileTracing, later) +
      choices.workers * feederBytes(parameters, choices, device) +
      (store ? spillBytes(store, choices.workers, choices.pieceWords) : 0) +
      hostReserveBytes(parameters) +
      openings,
  );
}
