import type { Workspace } from '../../backend/streaming/workspace.js';
import type { Parameters } from '../parameters.js';
import { storedColumns, TRACE_COLUMNS, type Choices } from './footprint.js';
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
  readonly seconds = Object.fromEntries(STAGES.map((stage) => [stage, 0])) as Record<StageName, number>;
  readonly #workspace: Workspace;
  readonly #costs: Record<StageName, number>;
  readonly #listener: ProgressListener;
  #costDone = 0;

  constructor(workspace: Workspace, parameters: Parameters, plan: Choices, listener: ProgressListener = () => {}) {
    this.#workspace = workspace;
    this.#costs = stageCosts(parameters, plan);
    this.#listener = listener;
  }

  /** The stage ends when the devices have done its work. */
  async run<Result>(stage: StageName, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
    const total = STAGES.reduce((sum, name) => sum + this.#costs[name], 0);
    let fraction = this.#costDone / total;
    this.#costDone += this.#costs[stage];
    const end = this.#costDone / total;
    const report = (share: number): void => this.#listener(stage, (fraction = Math.min(end, fraction + share)));
    report(0);

    const start = performance.now();
    const result = await work(this.#workspace.part(this.#costs[stage] / total, report));
    await this.#workspace.finish();
    this.seconds[stage] = (performance.now() - start) / 1000;
    report(1);
    return result;
  }
}
