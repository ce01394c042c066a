import type { Workspace } from '../../streaming/workspace.js';
import type { Parameters } from '../parameters.js';
import { storedColumns, TRACE_COLUMNS, type Choices } from '../../planning/footprint.js';
import { cosetsWorthCaching } from './quotient/domain.js';
import { STAGES, type StageName } from './stages.js';

/** The fraction is of the whole proof, and never falls. */
export type ProgressListener = (stage: StageName, fraction: number) => void;

/** Relative times for one row of the trace, fitted to the Wasm backend at 2^16. */
function stageCosts(parameters: Parameters, plan: Choices): Record<StageName, number> {
  const { friLength, traceLength, collinearityChecks } = parameters;
  const cosets = friLength / traceLength;
  const uncached = cosetsWorthCaching(parameters) - plan.cachedCosets;
  // Reading and writing the store, for one pass over the main and aux columns.
  const stored = (25 * storedColumns(plan)) / TRACE_COLUMNS;
  return {
    'main table': 30 + 2 * stored,
    'main commitment': 41 * cosets,
    'aux table': 35 + 2 * stored,
    'aux commitment': 28 * cosets,
    quotient: 115 + (plan.inPlace ? 35 : 18) * uncached + 12 * stored,
    'quotient commitment': 4 * cosets,
    'out-of-domain rows': 15 + stored,
    DEEP: 12 + cosets + stored,
    FRI: 2 * cosets,
    openings: collinearityChecks * (1 - plan.cachedCosets / cosets) + stored,
  };
}

/** Times the stages of one proof, and reports their progress. */
export class StageClock {
  readonly #seconds = Object.fromEntries(STAGES.map((stage) => [stage, 0])) as Record<StageName, number>;
  readonly #workspace: Workspace;
  readonly #costs: Record<StageName, number>;
  readonly #listener: ProgressListener;
  #costDone = 0;
  /** The end of the last stage that was queued on a GPU. */
  #lagging: Promise<void> | undefined;

  constructor(workspace: Workspace, parameters: Parameters, plan: Choices, listener: ProgressListener = () => {}) {
    this.#workspace = workspace;
    this.#costs = stageCosts(parameters, plan);
    this.#listener = listener;
  }

  /**
   * A stage ends when the devices have done its work. A GPU is not waited for: the host goes on to queue the next stage,
   * which counts from the end of this one.
   */
  async run<Result>(stage: StageName, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const total = STAGES.reduce((sum, name) => sum + this.#costs[name], 0);
    let fraction = this.#costDone / total;
    this.#costDone += this.#costs[stage];
    const end = this.#costDone / total;
    let current = false;
    const report = (share: number): void => {
      fraction = Math.min(end, fraction + share);
      if (current) this.#listener(stage, fraction);
    };
    let start = 0;
    const begin = (): void => {
      start = performance.now();
      current = true;
      report(0);
    };
    const begun = this.#lagging ? this.#lagging.then(begin) : begin();
    begun?.catch(() => {});

    const result = await work(this.#workspace.part(this.#costs[stage] / total, report));
    // The last stage ends with a readback, after which the devices only free memory.
    const ended = Promise.all([begun, stage === STAGES.at(-1) || this.#workspace.reached()]).then(() => {
      this.#seconds[stage] = (performance.now() - start) / 1000;
      report(1);
      current = false;
    });
    if (this.#workspace.devicesHoldMatrices) (this.#lagging = ended).catch(() => {});
    else await ended;
    return result;
  }

  /** The seconds of each stage, once the last has ended. */
  async stop(): Promise<Record<StageName, number>> {
    await this.#lagging;
    return this.#seconds;
  }
}
