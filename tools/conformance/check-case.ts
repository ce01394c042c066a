import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Claim } from '../../src/codec/claim.js';
import type { ProofStats } from '../../src/engine/types.js';
import { claimFromJson, claimToJson } from '../../src/formats/claim.js';
import { digestToHex } from '../../src/formats/hex.js';
import { proofFromBytes } from '../../src/formats/proof.js';
import { decodeText } from '../../src/formats/text.js';
import { digestAt } from '../../src/hash/digest.js';
import { base } from '../../src/math/field.js';
import type { SecurityOptions } from '../../src/stark/parameters.js';
import { readProofItems } from '../../src/stark/proof-reader.js';
import { jobPaths, readExpected, readTexts, type Expected } from './case.js';
import { Findings } from './findings.js';
import type { Driver } from './hosts.js';

const COMMITMENTS = ['main commitment', 'aux commitment', 'quotient commitment'];

export interface CheckSettings {
  readonly logProgress: boolean;
  /** Whether to prove under the least budget that the engine accepts, which must need storage. */
  readonly leastBudget: boolean;
}

export interface CaseReport {
  readonly problems: readonly string[];
  /** Absent where the execution was already wrong, and no proof was made. */
  readonly stats?: ProofStats;
}

export async function checkCase(
  driver: Driver,
  folder: string,
  { logProgress, leastBudget }: CheckSettings,
): Promise<CaseReport> {
  const expected = readExpected(folder);
  const files = readTexts(jobPaths(folder));
  const security = { securityLevel: expected.securityLevel, log2ExpansionFactor: expected.log2ExpansionFactor };
  const findings = new Findings();

  const executed = await driver.execute(files);
  findings.compare('program digest', executed.programDigest, expected.programDigest);
  findings.compare('output', executed.output, expected.output);
  for (const [table, rows] of Object.entries(expected.tableHeights)) {
    const ourName = table[0].toLowerCase() + table.slice(1);
    findings.compare(`height of the ${table} table`, executed.tableHeights[ourName], rows);
  }
  findings.compare('log2 of the padded height', executed.log2PaddedHeight, expected.log2PaddedHeight);
  if (findings.problems.length > 0) return { problems: findings.problems };

  const budget = leastBudget && { memoryBudget: await driver.leastBudget(files, security) };
  const settings = { ...security, ...budget, insecureSeed: expected.seed };
  const { claim, proof, stats } = await driver.prove(files, settings, logProgress);
  if (budget) findings.compare('budget', stats.budgetBytes, budget.memoryBudget);
  if (budget && stats.storageBytes === 0) findings.add('the least budget needed no storage');
  checkProof(findings, proof, expected);
  // The proof of a recovery was made by another device than the one under test.
  for (const fault of stats.recoveries) findings.add(`${fault.backend} failed: ${fault.message}`);

  const [keptClaim, keptProof] = [join(folder, 'triton.claim'), join(folder, 'triton.proof')];
  if (existsSync(keptClaim)) findings.compare('claim file', claim, decodeText(readFileSync(keptClaim)).trim());
  if (existsSync(keptProof)) await checkCratesProof(findings, driver, claim, readFileSync(keptProof), security);
  return { problems: findings.problems, stats };
}

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Each root depends on all before it, so only the first that differs says anything. */
function checkProof(findings: Findings, bytes: Uint8Array, expected: Expected): void {
  const proof = proofFromBytes(bytes);
  const roots = [...readProofItems(proof)].flatMap((item) =>
    item.kind === 'merkleRoot' ? [digestToHex(item.root)] : [],
  );
  const first = expected.merkleRoots.findIndex((root, index) => root !== roots[index]);
  if (first >= 0) {
    const stage = COMMITMENTS[first] ?? `FRI round ${first - COMMITMENTS.length}`;
    return findings.compare(`first Merkle root that differs, ${stage}`, roots[first], expected.merkleRoots[first]);
  }
  findings.compare('number of Merkle roots', roots.length, expected.merkleRoots.length);
  findings.compare('words in the proof', proof.words.length, expected.proofWords);
  findings.compare('SHA-256 of the proof, whose roots all agree', sha256(bytes), expected.proofSha256);
}

async function checkCratesProof(
  findings: Findings,
  driver: Driver,
  claim: string,
  bytes: Uint8Array,
  security: SecurityOptions,
): Promise<void> {
  // A Buffer does not cross into a page as bytes.
  const proof = Uint8Array.from(bytes);
  const reason = await driver.rejection(claim, proof, security);
  if (reason !== null) findings.add(`the crate's proof was rejected: ${reason}`);
  for (const [part, other] of Object.entries(otherClaims(claimFromJson(claim)))) {
    const accepted = (await driver.rejection(claimToJson(other), proof, security)) === null;
    if (accepted) findings.add(`the crate's proof was accepted for another ${part}`);
  }
}

function otherClaims(claim: Claim): Record<string, Claim> {
  const [first, ...rest] = claim.programDigest;
  return {
    program: { ...claim, programDigest: digestAt([base.add(first, 1n), ...rest], 0) },
    input: { ...claim, input: [...claim.input, 0n] },
    output: { ...claim, output: [base.add(claim.output[0] ?? 0n, 1n), ...claim.output.slice(1)] },
  };
}
