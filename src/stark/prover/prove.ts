import type { Device } from '../../backend/device.js';
import type { MemoryLedger } from '../../backend/memory-ledger.js';
import type { OpenColumnStore } from '../../store/column-store.js';
import { JoinedSource } from '../../streaming/joined-matrix.js';
import type { ColumnSource } from '../../streaming/matrix.js';
import { Workspace } from '../../streaming/workspace.js';
import type { Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import { TritonError } from '../../errors.js';
import type { BaseTable } from '../../tables/base-table.js';
import { buildAuxTable } from '../../tables/master/aux-table.js';
import { commitToPolynomials } from '../../tables/commitment/commit.js';
import type { CosetCache } from '../../tables/commitment/coset-cache.js';
import { buildMainTable, type MasterTableOptions } from '../../tables/master/main-table.js';
import type { PolynomialTable } from '../../tables/master/polynomial-table.js';
import type { MatrixMerkleTree } from '../../tables/commitment/merkle-tree.js';
import { wipeHostMemory } from '../../runtime/host.js';
import { sampleChallenges } from '../challenges.js';
import { sampleQueryIndices } from '../fri-shape.js';
import { breaksZeroKnowledge, sampleOutOfDomainPoints, type OutOfDomainRows } from '../out-of-domain.js';
import type { Parameters } from '../parameters.js';
import { ProverTranscript } from '../transcript.js';
import { sampleCombinationWeights, sampleQuotientWeights } from '../weights.js';
import { buildDeepCodeword } from './deep.js';
import { commitToFoldings } from './fri.js';
import { plannedWork } from './planned-work.js';
import type { ProofPlan } from './proof-plan.js';
import { buildQuotientSegments } from './quotient/segments.js';
import { evaluateOutOfDomain, openQueries } from './openings.js';
import { StageClock, type ProgressListener } from './stage-clock.js';
import type { StageName } from './stages.js';

export interface ProofTask {
  /** Called once, after `traceBytes` are charged. The table is wiped as soon as it has been read. */
  readonly createTable: () => BaseTable;
  readonly traceBytes: number;
  readonly claim: Claim;
  readonly parameters: Parameters;
  readonly seed: Uint8Array;
  readonly devices: readonly Device[];
  readonly ledger: MemoryLedger;
  readonly plan: ProofPlan;
  readonly openStore?: OpenColumnStore;
  readonly onProgress?: ProgressListener;
}

export interface ProofResult {
  readonly proof: Proof;
  readonly stages: Record<StageName, number>;
  /** The most that the store held. */
  readonly storageBytes: number;
}

/** Frees what it took and deletes its store on every path. The caller resets the devices and verifies the proof. */
export async function proveTable(task: ProofTask): Promise<ProofResult> {
  const { parameters, devices, ledger, plan } = task;
  ledger.charge(plan.hostReserveBytes, 'the transcript and the circuits');
  let workspace: Workspace | undefined;
  try {
    workspace = await Workspace.open(devices, ledger, plan, task.openStore);
    const clock = new StageClock(workspace, plannedWork(parameters, plan), task.onProgress);
    const proof = await runProtocol(task, workspace, clock);
    return { proof, stages: await clock.stop(), storageBytes: workspace.storageBytes };
  } finally {
    ledger.release(plan.hostReserveBytes);
    await workspace?.close();
  }
}

async function runProtocol(task: ProofTask, workspace: Workspace, clock: StageClock): Promise<Proof> {
  const { claim, parameters, seed, plan } = task;
  const options: MasterTableOptions = { ...parameters, ...plan, seed };
  const layout = { length: parameters.friLength, cosets: plan.cosets };
  const transcript = new ProverTranscript(claim);
  transcript.send({ kind: 'log2PaddedHeight', log2PaddedHeight: parameters.log2PaddedHeight });
  const caches: CosetCache[] = [];
  const commit = (
    stage: StageName,
    polynomials: readonly ColumnSource[],
    cachedCosets = 0,
  ): Promise<MatrixMerkleTree> =>
    clock.run(stage, async () => {
      const { tree, cache } = await commitToPolynomials(workspace, polynomials, layout, { ...plan, cachedCosets });
      caches.push(cache);
      transcript.send({ kind: 'merkleRoot', root: tree.root });
      return tree;
    });

  // 1. Commit to the execution.
  const main = await clock.run('main table', () => tabulateTrace(workspace, task, options));
  const mainTree = await commit('main commitment', [main.coefficients], plan.cachedCosets);

  // 2. Commit to the arguments that tie the tables to one another and to the claim.
  const challenges = sampleChallenges(transcript, claim);
  const aux = await clock.run('aux table', () => buildAuxTable(workspace, main, challenges, options));
  const auxTree = await commit(
    'aux commitment',
    [aux.constrained.coefficients, aux.batch.coefficients],
    plan.cachedCosets,
  );

  // 3. Commit to the quotient, which is a polynomial only if every constraint holds.
  const quotient = {
    parameters,
    main,
    aux: aux.constrained,
    layout,
    caches,
    challenges,
    weights: sampleQuotientWeights(transcript),
    seed,
  };
  const segments = await clock.run('quotient', () => buildQuotientSegments(workspace, quotient));
  const quotientTree = await commit('quotient commitment', [segments]);

  // 4. Reveal every column at a random point, where the verifier checks the constraints.
  const polynomials = {
    short: new JoinedSource([main.coefficients, aux.constrained.coefficients]),
    long: new JoinedSource([aux.batch.coefficients, segments]),
  };
  const points = sampleOutOfDomainPoints(transcript, parameters);
  const rows = await clock.run('out-of-domain rows', () => evaluateOutOfDomain(workspace, polynomials, points));
  sendOutOfDomainRows(transcript, rows);

  // 5. Show that those values are true, and that all columns have low degree.
  const deep = { polynomials, points, rows, weights: sampleCombinationWeights(transcript), layout };
  const codeword = await clock.run('DEEP', () => buildDeepCodeword(workspace, deep));
  const friCodewords = await clock.run('FRI', () => commitToFoldings(workspace, parameters, codeword, transcript));

  // 6. Answer the queries.
  const indices = sampleQueryIndices(transcript, parameters);
  if (breaksZeroKnowledge(points, parameters, indices)) {
    throw new TritonError(
      'ZERO_KNOWLEDGE_VIOLATED',
      'the sampled points would reveal a secret; prove with another seed',
    );
  }
  const commitments = { polynomials, layout, caches, trees: [mainTree, auxTree, quotientTree] as const, friCodewords };
  const answers = await clock.run('openings', () => openQueries(workspace, parameters, commitments, indices));
  for (const item of answers) transcript.send(item);
  return transcript.toProof();
}

async function tabulateTrace(
  workspace: Workspace,
  task: ProofTask,
  options: MasterTableOptions,
): Promise<PolynomialTable> {
  task.ledger.charge(task.traceBytes, 'the execution trace');
  let baseTable: BaseTable | undefined;
  try {
    baseTable = task.createTable();
    return await buildMainTable(workspace, baseTable, options);
  } finally {
    baseTable?.wipe();
    wipeHostMemory();
    task.ledger.release(task.traceBytes);
  }
}

function sendOutOfDomainRows(transcript: ProverTranscript, rows: OutOfDomainRows): void {
  transcript.send({ kind: 'outOfDomainMainRow', words: rows.main });
  transcript.send({ kind: 'outOfDomainAuxRow', words: rows.aux });
  transcript.send({ kind: 'outOfDomainMainRow', words: rows.nextMain });
  transcript.send({ kind: 'outOfDomainAuxRow', words: rows.nextAux });
  transcript.send({ kind: 'outOfDomainSegments', words: rows.lowSegments });
  transcript.send({ kind: 'outOfDomainSegments', words: rows.highSegments });
}
