import { AUX_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import { TritonError } from '../../errors.js';
import { GENERATOR } from '../../math/field.js';
import type { Parameters } from '../../stark/parameters.js';
import { memoryNeeds, planMemory, type MemoryPlan } from '../../planning/plan.js';
import { withDevice, type Backend } from '../backend.js';
import { Domain } from '../math/domain.js';

/** The domains of a table with N rows. */
export interface Domains {
  /** N points, one for each row. */
  readonly trace: Domain;
  /** 2N points, enough to determine a column together with its randomizer. */
  readonly randomizedTrace: Domain;
  /** A coset of 8N points, enough to determine the quotient. */
  readonly quotient: Domain;
  /** The coset whose rows are committed to: the expansion factor times 2N points. */
  readonly fri: Domain;
}

/** What a main table shares with the aux tables that are made from it. */
export interface TablePlan {
  readonly backend: Backend;
  readonly parameters: Parameters;
  readonly domains: Domains;
  /** The longer of `quotient` and `fri`, which contains the other. */
  readonly widest: Domain;
  readonly memory: MemoryPlan;
  /** Whether the extended tables are kept. */
  readonly caches: boolean;
  /** What the budget leaves beside all that the tables keep. The ledger holds each call to it. */
  readonly callBudgetBytes: number;
}

/**
 * The budget must hold the coefficients of both tables, and the prover's plan for the work on them. If it holds their
 * extensions as well, those are kept.
 */
export async function planTables(
  backend: Backend,
  parameters: Parameters,
  traceBytes: number,
  budgetBytes: number,
): Promise<TablePlan> {
  const { traceLength, traceRandomizers, friLength } = parameters;
  const domains = Object.freeze({
    trace: new Domain(traceLength),
    randomizedTrace: new Domain(2 * traceLength),
    quotient: new Domain(8 * traceLength, GENERATOR),
    fri: new Domain(friLength, GENERATOR),
  });
  const widest = domains.fri.length > domains.quotient.length ? domains.fri : domains.quotient;
  const rowBytes = 8 * (MAIN_COLUMNS + 3 * AUX_COLUMNS);
  // The last aux column has N randomizers.
  const keptBytes = rowBytes * (traceLength + traceRandomizers) + 8 * 3 * traceLength;

  const device = await withDevice(backend, async ({ holdsMatrices, maxBufferWords }) => ({
    holdsMatrices,
    maxBufferWords,
  }));
  const request = { parameters, traceBytes, devices: [device] };
  const requiredBytes = keptBytes + memoryNeeds(request).withoutStorageBytes;
  if (requiredBytes > budgetBytes) {
    const enough = `${Math.ceil(requiredBytes / 2 ** 20)} MiB would be enough`;
    const message = `a memory budget of ${budgetBytes} bytes is too small for tables of ${traceLength} rows: ${enough}`;
    throw new TritonError('BUDGET_TOO_SMALL', message, { requiredBytes, budgetBytes });
  }
  const memory = planMemory({ ...request, budgetBytes: budgetBytes - keptBytes, allowStorage: false });
  const cacheBytes = rowBytes * widest.length;
  const caches = keptBytes + memory.peakBytes + cacheBytes <= budgetBytes;
  const callBudgetBytes = budgetBytes - keptBytes - (caches ? cacheBytes : 0);
  return { backend, parameters, domains, widest, memory, caches, callBudgetBytes };
}
