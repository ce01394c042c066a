// How long a plan takes, where one worker with all the memory that it wants takes about 1. It only has to rank plans.
//
// The constants are estimates: no script derives them, and those of the GPU rest on no GPU's times. Their scale can be
// checked against "By stage" in docs/performance.md, where the commitments on eight cosets are about two thirds of a
// proof. To revise one, compare the times of plans that differ in that choice alone; `planOf` builds such plans.
import type { DeviceTraits } from '../backend/device.js';
import type { Parameters } from '../stark/parameters.js';
import { cosetsWorthCaching } from '../stark/prover/quotient/domain.js';
import { segmentRowsOf, storedColumns, tileRowsOf, TRACE_COLUMNS, type Choices } from './footprint.js';

/** Evaluating and hashing all columns on one whole coset, and the share that each further split of it adds. */
const HASHING_A_COSET = 0.08;
const SPLIT_SURCHARGE = 0.04;

/** All that no choice changes, such as the constraints and FRI. */
const FIXED_WORK = 0.25;

/** Evaluating the columns on one of the quotient's cosets. In place, they are interpolated after each, and once more. */
const UNCACHED_COSET = 0.025;
const IN_PLACE_COSET = 0.015;
const IN_PLACE_ONCE = 0.01;

/** With blocks of so many rows, or transfers of so many words, the calls alone would take a whole proof's time. */
const GPU_CALL_ROWS = 2048;
const WASM_CALL_ROWS = 8;
const TRANSFER_CALL_WORDS = 2 ** 11;

/** With blocks of so many rows, a CPU's cache misses would. */
const CACHE_MISS_ROWS = 2 ** 20;

/** Passes over the stored columns beside those of the hashing jobs, and the other stored matrices, counted as passes. */
const FURTHER_STORE_PASSES = 20;
const OTHER_STORED_PASSES = 2;

/** One pass through the store: for its bytes, and for its entries if each had one word. */
const STORE_PASS_BYTES = 0.006;
const STORE_PASS_ENTRIES = 24;

export function relativeTime(parameters: Parameters, device: DeviceTraits, choices: Choices): number {
  const { workers, cosets, bundle, blockRows, pieceWords, inPlace, cachedCosets } = choices;
  const wholeCosets = parameters.friLength / parameters.traceLength;
  const splits = cosets / wholeCosets;
  // A bundle of cosets is one job, which loads all coefficients.
  const jobs = cosets / bundle;
  // Through a cache of tiles, any number of workers share the hashing evenly.
  const even = cachedCosets > 0 && tileRowsOf(parameters, choices, device) !== undefined;
  const longestShare = even ? 1 / workers : Math.ceil(jobs / workers) / jobs;
  const hashing = HASHING_A_COSET * wholeCosets * (1 + SPLIT_SURCHARGE * (splits - 1)) * longestShare;

  const blocks = device.holdsMatrices
    ? GPU_CALL_ROWS / blockRows
    : WASM_CALL_ROWS / blockRows + blockRows / CACHE_MISS_ROWS;
  const uncached = cosetsWorthCaching(parameters) - cachedCosets;
  const transforms = UNCACHED_COSET * uncached + (inPlace ? IN_PLACE_ONCE + IN_PLACE_COSET * uncached : 0);
  const rest = FIXED_WORK + transforms + blocks + TRANSFER_CALL_WORDS / pieceWords;
  if (!choices.spills) return hashing + rest / workers;

  // The store is one thread's work, so more workers do not shorten it.
  const passes = OTHER_STORED_PASSES + ((jobs + FURTHER_STORE_PASSES) * storedColumns(choices)) / TRACE_COLUMNS;
  return (
    hashing + rest / workers + passes * (STORE_PASS_BYTES + STORE_PASS_ENTRIES / segmentRowsOf(parameters, choices))
  );
}
