import { CHALLENGES, SAMPLED_CHALLENGES } from '../../air/layout.js';
import { invalidArgument } from '../../arguments.js';
import type { Claim } from '../../codec/claim.js';
import { defaultBudgetBytes } from '../../engine/default-budget.js';
import { budgetOf, seedOf } from '../../engine/options.js';
import { admit } from '../../engine/orchestrator/admission.js';
import { packJob, takeExecution } from '../../engine/packed-job.js';
import type { ByteSize, Job } from '../../engine/types.js';
import { checkOptionNames } from '../../formats/option-names.js';
import { SEED_BYTES } from '../../hash/seeded-stream.js';
import { resolveLimits, type Limits } from '../../limits.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { deriveChallenges, sampleChallenges } from '../../stark/challenges.js';
import {
  deriveParameters,
  resolveSecurityOptions,
  SECURITY_OPTION_NAMES,
  type SecurityOptions,
} from '../../stark/parameters.js';
import { ProverTranscript } from '../../stark/transcript.js';
import { complete } from '../../steps.js';
import type { Workspace } from '../../streaming/workspace.js';
import { createBaseTable, type BaseTable } from '../../tables/base-table.js';
import { buildMainTable, type MasterTableOptions } from '../../tables/master/main-table.js';
import { trace } from '../../vm/trace.js';
import { toXFelts } from '../air/columns.js';
import { tritonNames } from '../air/names.js';
import { backendOf, withWorkspace, type BackendOption } from '../air/running.js';
import { base, extension, type ElementsLike } from '../math/fields.js';
import { MasterTable } from './master-table.js';
import { extendMain, readMatrix, type WordColumns } from './passes.js';
import { planTables, type TablePlan } from './table-plan.js';

export interface TableOptions extends BackendOption, Partial<SecurityOptions> {
  /** For the main table and one aux table together. The default is the engine's, which follows from the device. */
  readonly memoryBudget?: ByteSize;
  /** 32 bytes, or 64 hexadecimal digits. Fixes the randomizers to those of a proof with this seed. */
  readonly insecureSeed?: Uint8Array | string;
  readonly limits?: Partial<Limits>;
}

/** Runs the job on the calling thread, and fills, pads, lowers and randomizes its main table. */
export async function createMainTable(job: Job, options: TableOptions = {}): Promise<MainTable> {
  checkOptionNames(options, ['backend', 'memoryBudget', 'insecureSeed', 'limits', ...SECURITY_OPTION_NAMES]);
  const security = resolveSecurityOptions(options);
  const limits = resolveLimits(options.limits);
  const budgetBytes = budgetOf(options) ?? defaultBudgetBytes();
  const seed = seedOf(options) ?? crypto.getRandomValues(new Uint8Array(SEED_BYTES));
  const packed = packJob(job, 'job');
  const execution = takeExecution(packed, limits);
  const { claim, measurement } = complete(admit(execution, packed, { limits }));

  const parameters = deriveParameters(security, measurement.log2PaddedHeight);
  const tablePlan = await planTables(await backendOf(options), parameters, measurement.traceBytes, budgetBytes);
  const build = async (workspace: Workspace): Promise<WordColumns> => {
    workspace.ledger.charge(measurement.traceBytes, 'the execution trace');
    let baseTable: BaseTable | undefined;
    try {
      baseTable = complete(createBaseTable(complete(trace(execution, measurement)), parameters.traceLength));
      const { coefficients } = await buildMainTable(workspace, baseTable, buildOptions(tablePlan, seed));
      return await readMatrix(coefficients);
    } finally {
      baseTable?.wipe();
      workspace.ledger.release(measurement.traceBytes);
    }
  };
  const polynomials = await withWorkspace(tablePlan.backend, tablePlan.memory, build, tablePlan.callBudgetBytes);
  return new MainTable(tablePlan, polynomials, claim, seed);
}

/** The coefficients are all that is wanted, so they take the place of the values. */
function buildOptions({ parameters, memory }: TablePlan, seed: Uint8Array): MasterTableOptions {
  return { ...parameters, ...memory, seed, inPlace: true };
}

/** The 379 columns over the base field: the nine tables, then the columns that lower the constraints' degree. */
export class MainTable extends MasterTable<Felt> {
  /** What a proof of this execution would claim. */
  readonly claim: Claim;
  /** Of the tallest table. The trace is longer where the randomizers need room. */
  readonly log2PaddedHeight: number;
  readonly #seed: Uint8Array;

  /** @internal */
  constructor(tablePlan: TablePlan, polynomials: WordColumns, claim: Claim, seed: Uint8Array) {
    super(tablePlan, base, tritonNames().main, polynomials);
    this.claim = claim;
    this.log2PaddedHeight = tablePlan.parameters.log2PaddedHeight;
    this.#seed = seed;
  }

  /** The 63 challenges that the prover draws once it has committed to this table. */
  async sampleChallenges(): Promise<XFelt[]> {
    const transcript = new ProverTranscript(this.claim);
    transcript.send({ kind: 'log2PaddedHeight', log2PaddedHeight: this.log2PaddedHeight });
    transcript.send({ kind: 'merkleRoot', root: (await this.merkleTree()).root });
    return sampleChallenges(transcript, this.claim);
  }

  /** The aux table under 63 challenges, or under 59, from which and the claim the last four follow. */
  async extend(challenges: ElementsLike<XFelt>): Promise<AuxTable> {
    const given = toXFelts(challenges, 'challenges');
    if (given.length !== SAMPLED_CHALLENGES && given.length !== CHALLENGES) {
      throw invalidArgument('challenges', `${SAMPLED_CHALLENGES} or ${CHALLENGES}`, String(given.length));
    }
    const all = given.length === CHALLENGES ? given : deriveChallenges(given, this.claim);
    const options = buildOptions(this.tablePlan, this.#seed);
    return new AuxTable(
      this.tablePlan,
      await this.pass((workspace, main) => extendMain(workspace, main, all, options)),
      all,
    );
  }

  override wipe(): void {
    super.wipe();
    this.#seed.fill(0);
  }
}

/** The 91 columns over the extension field: 49 running arguments, 41 that lower the degree, and a random one. */
export class AuxTable extends MasterTable<XFelt> {
  /** All 63. */
  readonly challenges: readonly XFelt[];

  /** @internal */
  constructor(tablePlan: TablePlan, polynomials: WordColumns, challenges: readonly XFelt[]) {
    super(tablePlan, extension, tritonNames().aux, polynomials);
    this.challenges = challenges;
  }
}
