import type { Workspace } from '../../streaming/workspace.js';
import { STAGES, type StageName } from './stages.js';

/** The fraction is of the whole proof, and never falls. */
export type ProgressListener = (stage: StageName, fraction: number) => void;

/** Asking a GPU how far it has come costs a wait, so it is asked about this often in a proof. */
const GPU_REPORTS = 50;

/** Times the stages of one proof, and reports the work that the devices have done as a share of the planned work. */
export class StageClock {
  readonly #seconds = Object.fromEntries(STAGES.map((stage) => [stage, 0])) as Record<StageName, number>;
  readonly #workspace: Workspace;
  readonly #plannedWork: Record<StageName, number>;
  readonly #listener: ProgressListener;
  #workBefore = 0;
  /** The end of the last stage that was queued on a GPU. */
  #lagging: Promise<void> | undefined;

  constructor(workspace: Workspace, plannedWork: Record<StageName, number>, listener: ProgressListener = () => {}) {
    this.#workspace = workspace;
    this.#plannedWork = plannedWork;
    this.#listener = listener;
  }

  /**
   * A stage ends when the devices have done its work. A GPU is not waited for: the host goes on to queue the next stage,
   * which counts from the end of this one.
   */
  async run<Result>(stage: StageName, perform: () => Promise<Result>): Promise<Result> {
    const total = STAGES.reduce((sum, name) => sum + this.#plannedWork[name], 0);
    let fraction = this.#workBefore / total;
    this.#workBefore += this.#plannedWork[stage];
    const end = this.#workBefore / total;
    let current = false;
    const report = (work: number): void => {
      fraction = Math.min(end, fraction + work / total);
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

    this.#workspace.reportWorkTo({ report, gpuInterval: total / GPU_REPORTS });
    const result = await perform();
    // The last stage ends with a readback, after which the devices only free memory.
    const ended = Promise.all([begun, stage === STAGES.at(-1) || this.#workspace.reached()]).then(() => {
      this.#seconds[stage] = (performance.now() - start) / 1000;
      report(Infinity);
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
