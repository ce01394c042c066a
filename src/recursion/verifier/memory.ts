// Where recursion keeps things in RAM. All initial RAM is the prover's, so every cell here is written before it is read.
import { AUX_COLUMNS, CHALLENGES, CONSTRAINT_COUNT, MAIN_COLUMNS } from '../../air/layout.js';
import { RATE } from '../../hash/tip5-constants.js';
import type { Felt } from '../../math/field.js';
import { QUOTIENT_SEGMENTS, RANDOMIZED_SEGMENTS } from '../../stark/parameters.js';
import { asm, type Code } from '../../tasm/code.js';
import { PAGE_WORDS, staticAllocator } from '../../tasm/static-memory.js';

/** The last pages of memory. The verifier writes to `work` and nowhere else. */
export const PAGES = {
  /** The rows that a user's own program verifies. */
  witness: 2n ** 32n - 5n,
  /** The claims and rows of a chain or an aggregate. */
  builtIn: 2n ** 32n - 4n,
  /** A claim must start below this page. It is shorter than a page, so it then ends below `work`. */
  gap: 2n ** 32n - 3n,
  work: 2n ** 32n - 2n,
} as const;

export const DEEP_TERMS = 4;
export const COMBINATION_WEIGHTS = MAIN_COLUMNS + AUX_COLUMNS + RANDOMIZED_SEGMENTS + DEEP_TERMS;

/** Bounds over all security options: the depth of a tree, and the number of queries. */
const MAX_DEPTH = 31;
const MAX_QUERIES = 1024;
/** Room for the last codeword, or for what the circuits share. */
const LARGE = 2 ** 24;

/** The address of an extension element in an array of them. */
export function elementAt(array: Felt, index: number): Felt {
  return array + 3n * BigInt(index);
}

function layOut() {
  const { allocate } = staticAllocator(PAGES.work * PAGE_WORDS);
  /** Squeezing writes whole blocks. */
  const sampled = (count: number): Felt => allocate(3 * count + RATE);
  /** A message of the prover follows the word that names its kind. */
  const message = (words: number): Felt => allocate(1 + words) + 1n;
  return {
    mainRoot: message(5),
    auxRoot: message(5),
    quotientRoot: message(5),
    main: message(3 * MAIN_COLUMNS),
    aux: message(3 * AUX_COLUMNS),
    nextMain: message(3 * MAIN_COLUMNS),
    nextAux: message(3 * AUX_COLUMNS),
    lowSegments: message(3 * QUOTIENT_SEGMENTS),
    highSegments: message(3 * QUOTIENT_SEGMENTS),
    challenges: sampled(CHALLENGES),
    quotientWeights: sampled(CONSTRAINT_COUNT),
    combinationWeights: sampled(COMBINATION_WEIGHTS),
    /** z, z^N, and the generator ω of the N rows. */
    point: sampled(1),
    pointToTheLength: allocate(3),
    generator: allocate(3),
    /** −zₖ and −fₖ(zₖ), for the terms of the DEEP combination. */
    negatedPoints: allocate(3 * DEEP_TERMS),
    negatedValues: allocate(3 * DEEP_TERMS),
    /** By the depth of the codeword's tree, so that the code of a round serves proofs of every height. */
    friRounds: Array.from({ length: MAX_DEPTH + 1 }, () => ({ root: message(5), halfChallenge: sampled(1) })),
    indexWords: allocate(MAX_QUERIES + RATE),
    lastPoint: sampled(1),
    circuit: allocate(LARGE),
    lastCodeword: allocate(LARGE),
    lastPolynomial: allocate(LARGE),
  } as const;
}

export const CELLS = /* @__PURE__ */ layOut();

/** `_ → _ [element]` */
export function load(address: Felt): Code {
  return asm`push ${address + 2n} read_mem 3 pop 1`;
}

/** `_ [element] → _` */
export function store(address: Felt): Code {
  return asm`push ${address} write_mem 3 pop 1`;
}
