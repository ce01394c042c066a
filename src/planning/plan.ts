import { MAIN_COLUMNS } from '../air/layout.js';
import type { DeviceTraits } from '../backend/device.js';
import { storeFileBytes } from '../store/footprint.js';
import { range } from '../math/runs.js';
import { TritonError } from '../errors.js';
import type { Parameters } from '../stark/parameters.js';
import type { ProofPlan } from '../stark/prover/proof-plan.js';
import {
  hostReserveBytes,
  peakBytesOf,
  segmentRowsOf,
  storeShapeOf,
  tileRowsOf,
  TRACE_COLUMNS,
  workWordsOf,
  type Choices,
} from './footprint.js';
import { cosetsWorthCaching } from '../stark/prover/quotient/domain.js';
import { relativeTime } from './time-model.js';

export interface MemoryPlan extends Choices, ProofPlan {
  /** A bound on the memory in use at one time. */
  readonly peakBytes: number;
  readonly storageBytes: number;
}

export interface PlanRequest {
  readonly parameters: Parameters;
  readonly traceBytes: number;
  /** All alike. A plan may leave some idle. */
  readonly devices: readonly DeviceTraits[];
}

export interface MemoryNeeds {
  /** More than this buys no speed. */
  readonly fastestBytes: number;
  readonly withoutStorageBytes: number;
  readonly leastBytes: number;
  /** The storage in use under the least budget. */
  readonly storageBytes: number;
}

/** With shorter segments the store's calls, not its bytes, would make a proof many times slower. */
const LEAST_SEGMENT_ROWS = 1024;
/** The search does not split cosets below this length, or a whole coset into more than `MOST_SPLITS`. */
const LEAST_COSET_ROWS = 32;
const MOST_SPLITS = 16;
const [LEAST_BLOCK_ROWS, MOST_BLOCK_ROWS] = [4, 2 ** 15];
const BUNDLES = [1, 2, 4];

/** The sizes of one transfer that are tried. Two of the GPU's longest, and one on its way, fit its upload window. */
const LEAST_PIECE_WORDS = 2 ** 16;
const PIECE_WORDS = { gpu: [LEAST_PIECE_WORDS, 2 ** 18, 2 ** 19], wasm: [LEAST_PIECE_WORDS, 2 ** 18, 2 ** 20] };

/** A job that would be slower than this beside others waits for their memory instead. */
const MOST_LEANER_SLOWDOWN = 1.2;
/** Each leaner plan takes at most this share of the memory of the one before. */
const LEANER_STEP = 0.85;

const ALL_RESIDENT = { residentMain: MAIN_COLUMNS, residentAux: TRACE_COLUMNS - MAIN_COLUMNS };

function powersOfTwo(least: number, most: number): number[] {
  const powers: number[] = [];
  for (let power = least; power <= most; power *= 2) powers.push(power);
  return powers;
}

/** Every way to prove on one worker that the device's limits allow, each with as few columns in memory as it can have. */
function candidates({ parameters, devices }: PlanRequest): Choices[] {
  const { traceLength, friLength } = parameters;
  const [{ holdsMatrices, maxBufferWords }] = devices;
  const wholeCosets = friLength / traceLength;
  // A GPU gets no cache: it transforms quickly, and does not tell how much memory it has.
  const cacheSizes = range(holdsMatrices ? 1 : cosetsWorthCaching(parameters) + 1);
  const placements = [
    ...cacheSizes.flatMap((cachedCosets) =>
      [false, true].map((inPlace) => ({
        inPlace,
        cachedCosets,
        spills: false,
        ...ALL_RESIDENT,
        bundle: 1,
      })),
    ),
    ...BUNDLES.map((bundle) => ({
      inPlace: true,
      cachedCosets: 0,
      spills: true,
      residentMain: 0,
      residentAux: 0,
      bundle,
    })),
  ];
  const found: Choices[] = [];
  for (const cosets of powersOfTwo(wholeCosets, Math.min(MOST_SPLITS * wholeCosets, friLength / LEAST_COSET_ROWS))) {
    for (const blockRows of powersOfTwo(LEAST_BLOCK_ROWS, Math.min(traceLength, MOST_BLOCK_ROWS))) {
      for (const placement of placements) {
        if (placement.cachedCosets > 0 && cosets > wholeCosets) continue;
        // Written out, since a spread that adds properties is many times slower.
        const { inPlace, cachedCosets, spills, residentMain, residentAux, bundle } = placement;
        const choices = {
          inPlace,
          cachedCosets,
          spills,
          residentMain,
          residentAux,
          bundle,
          workers: 1,
          cosets,
          blockRows,
          pieceWords: 0,
        };
        const { input, output, state } = workWordsOf(parameters, choices);
        if (Math.max(input, output, state) > maxBufferWords) continue;
        if (choices.spills && segmentRowsOf(parameters, choices) < Math.min(LEAST_SEGMENT_ROWS, traceLength / 8))
          continue;
        for (const pieceWords of holdsMatrices ? PIECE_WORDS.gpu : PIECE_WORDS.wasm) {
          if (pieceWords > LEAST_PIECE_WORDS && pieceWords > 2 * input) continue;
          found.push({ ...choices, pieceWords });
        }
      }
    }
  }
  if (found.length > 0) return found;
  throw new TritonError(
    'ALLOCATION_FAILED',
    `the device's buffers hold ${8 * maxBufferWords} bytes, too few for a table of ${traceLength} rows`,
    { maxBufferBytes: 8 * maxBufferWords },
  );
}

function peakOf(request: PlanRequest, choices: Choices): number {
  return peakBytesOf(request.parameters, choices, request.traceBytes, request.devices[0]);
}

function least<Item>(items: readonly Item[], measure: (item: Item) => number): Item {
  const measures = items.map(measure);
  return items[measures.reduce((best, value, index) => (value < measures[best] ? index : best), 0)];
}

/** Completes the choices. Tests use it to run kinds of plan that no budget would select on a small table. */
export function planOf(request: PlanRequest, choices: Choices): MemoryPlan {
  const store = storeShapeOf(request.parameters, choices);
  return {
    ...choices,
    workWords: workWordsOf(request.parameters, choices),
    store,
    tileRows: tileRowsOf(request.parameters, choices, request.devices[0]),
    hostReserveBytes: hostReserveBytes(request.parameters),
    peakBytes: peakOf(request, choices),
    storageBytes: store ? storeFileBytes(store) : 0,
  };
}

export function memoryNeeds(request: PlanRequest): MemoryNeeds {
  const all = candidates(request);
  const inMemory = all.filter((choices) => !choices.spills);
  const peak = (choices: Choices): number => peakOf(request, choices);
  // The shortest pieces take the least.
  const small = all.filter(({ pieceWords }) => pieceWords === LEAST_PIECE_WORDS);
  const smallest = planOf(request, least(small, peak));
  return {
    fastestBytes: peak(fastestWithin(request, inMemory, Infinity)!),
    withoutStorageBytes: peak(
      least(
        small.filter(({ spills }) => !spills),
        peak,
      ),
    ),
    leastBytes: smallest.peakBytes,
    storageBytes: smallest.storageBytes,
  };
}

/** Spends what is left of the budget on keeping columns out of the store. */
function withResidentColumns(request: PlanRequest, choices: Choices, budgetBytes: number): Choices {
  const { traceLength, traceRandomizers } = request.parameters;
  const fill = (given: Choices, table: keyof typeof ALL_RESIDENT): Choices => {
    // A column that is stored frees a little less than its words, since the store's index grows. So this may take some
    // turns.
    for (let count = ALL_RESIDENT[table]; count > 0;) {
      const excessBytes = peakOf(request, { ...given, [table]: count }) - budgetBytes;
      if (excessBytes <= 0) return { ...given, [table]: count };
      count -= Math.ceil(excessBytes / (8 * (traceLength + traceRandomizers)));
    }
    return given;
  };
  return fill(fill(choices, 'residentMain'), 'residentAux');
}

/** The fastest of the candidates that fits, on any number of workers, with as many resident columns as fit. */
function fastestWithin(request: PlanRequest, all: readonly Choices[], budgetBytes: number): Choices | undefined {
  let best: Choices | undefined;
  let bestTime = Infinity;
  // Those with long blocks come last and tend to be faster. A good start lets the search skip most footprints.
  for (const alone of all.toReversed()) {
    const trial = { ...alone, ...ALL_RESIDENT };
    let fitsAlone: boolean | undefined;
    for (trial.workers = request.devices.length; trial.workers > 0; trial.workers--) {
      // No number of resident columns is faster than all.
      if (relativeTime(request.parameters, request.devices[0], trial) > bestTime) continue;
      if (!(fitsAlone ??= peakOf(request, alone) <= budgetBytes)) break;
      const bare = { ...alone, workers: trial.workers };
      if (peakOf(request, bare) > budgetBytes) continue;
      const choices = bare.spills ? withResidentColumns(request, bare, budgetBytes) : bare;
      const time = relativeTime(request.parameters, request.devices[0], choices);
      if (time <= bestTime) [best, bestTime] = [choices, time];
    }
  }
  return best;
}

/** The fastest plan within the budget. Storage is used only if no plan fits without it. */
export function planMemory(request: PlanRequest & { budgetBytes: number; allowStorage: boolean }): MemoryPlan {
  const { budgetBytes, allowStorage } = request;
  const all = candidates(request);
  const fastest = (stores: boolean): Choices | undefined =>
    fastestWithin(
      request,
      all.filter(({ spills }) => spills === stores),
      budgetBytes,
    );
  const choices = fastest(false) ?? (allowStorage ? fastest(true) : undefined);
  if (!choices) throw budgetTooSmall(memoryNeeds(request), budgetBytes, allowStorage);
  return planOf(request, choices);
}

/** Plans on the same workers as `best` that are nearly as fast, each smaller than the one before. None has a store. */
export function leanerPlans(request: PlanRequest, best: MemoryPlan): MemoryPlan[] {
  const slowest = MOST_LEANER_SLOWDOWN * relativeTime(request.parameters, request.devices[0], best);
  const timed = candidates(request)
    .filter(({ spills }) => !spills)
    .map((alone) => ({ ...alone, workers: best.workers }))
    .map((choices) => ({ choices, time: relativeTime(request.parameters, request.devices[0], choices) }))
    .filter(({ time }) => time <= slowest);
  const plans = [best];
  for (const { choices } of timed.sort((a, b) => a.time - b.time)) {
    if (peakOf(request, choices) <= LEANER_STEP * plans[plans.length - 1].peakBytes)
      plans.push(planOf(request, choices));
  }
  return plans.slice(1);
}

function budgetTooSmall(needs: MemoryNeeds, budgetBytes: number, allowStorage: boolean): TritonError {
  const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MiB`;
  const storing = `${mebibytes(needs.leastBytes)} with ${mebibytes(needs.storageBytes)} of storage`;
  const enough = `${mebibytes(needs.withoutStorageBytes)} would be enough${needs.storageBytes > 0 ? `, or ${storing}` : ''}`;
  return new TritonError('BUDGET_TOO_SMALL', `a memory budget of ${budgetBytes} bytes is too small: ${enough}`, {
    ...needs,
    budgetBytes,
    requiredBytes: allowStorage ? needs.leastBytes : needs.withoutStorageBytes,
  });
}
