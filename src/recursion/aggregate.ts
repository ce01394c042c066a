import type { Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import type { Engine, Progress } from '../engine/types.js';
import { toClaim } from '../formats/claim.js';
import { checkOptionNames } from '../formats/option-names.js';
import type { Digest } from '../hash/digest.js';
import { assemble } from '../isa/assembler.js';
import { programDigest, type Program } from '../isa/program.js';
import { resolveSecurityOptions, SECURITY_OPTION_NAMES, type SecurityOptions } from '../stark/parameters.js';
import { verifyProof } from '../stark/verifier/verify.js';
import { aggregateOutput, aggregateSource, aggregateWitness, type ExpandedStatement } from './aggregate-program.js';
import { checkedSecurity, checkEngine, PROVING_OPTION_NAMES, type ProvingOptions } from './options.js';
import { claimWithOutput } from './own-claim.js';
import { atStatement, checkHeightInRange, nonEmptyList, toStatements, type Statement } from './statements.js';
import { usualHeights } from './verifier/verifier.js';
import { expandProof } from './verifier/witness.js';

/** The security options are those of the given proofs, and of the result. */
export interface AggregateOptions extends Partial<SecurityOptions>, ProvingOptions {}

/** The program for the options that were used last. */
let latest: { key: string; program: Program; digest: Digest } | undefined;

function aggregator(security: SecurityOptions): { program: Program; digest: Digest } {
  const key = `${security.securityLevel} ${security.log2ExpansionFactor}`;
  if (latest?.key !== key) {
    const program = assemble(aggregateSource(security));
    latest = { key, program, digest: programDigest(program) };
  }
  return latest;
}

/**
 * One proof that all these claims hold. Every run verifies two proofs at most, so memory does not grow with their number:
 * the first run takes two of them, and each later one takes the run before and one more.
 */
export async function aggregate(
  engine: Engine,
  statements: readonly Statement[],
  options: AggregateOptions = {},
): Promise<Statement> {
  checkEngine(engine);
  checkOptionNames(options, [...SECURITY_OPTION_NAMES, ...PROVING_OPTION_NAMES]);
  const security = resolveSecurityOptions(options);
  const { signal, onProgress } = options;
  const all = toStatements(statements);
  // A bad proof at the end of the list should not cost the runs before it.
  for (const [index, { claim, proof }] of all.entries()) {
    try {
      await engine.verify(claim, proof, { ...security, signal });
      checkHeightInRange(proof, usualHeights(security));
    } catch (error) {
      throw atStatement(index, error);
    }
  }

  const { program } = aggregator(security);
  const expand = ({ claim, proof }: Statement): ExpandedStatement => ({
    claim,
    proof: expandProof(claim, proof, security),
  });
  const runs = [all.slice(0, 2), ...all.slice(2).map((statement) => [statement])];
  let result: Statement | undefined;
  for (const [run, added] of runs.entries()) {
    const nonDeterminism = aggregateWitness(added.map(expand), result && expand(result));
    const report = (progress: Progress): void =>
      onProgress!({ ...progress, job: run, fraction: (run + progress.fraction) / runs.length });
    const { claim, proof } = await engine.prove(
      { program, nonDeterminism },
      { ...options, onProgress: typeof onProgress === 'function' ? report : onProgress },
    );
    result = { claim, proof };
  }
  return result!;
}

/**
 * Checks that `proof` is an aggregate of exactly these claims, in this order. It returns `true` or throws `INVALID_PROOF`,
 * on the calling thread.
 */
export function verifyAggregate(claims: readonly Claim[], proof: Proof, options?: Partial<SecurityOptions>): true {
  const security = checkedSecurity(options);
  const checked = nonEmptyList(claims, 'claims').map((claim, index) => toClaim(claim, `claims[${index}]`));
  verifyProof(claimWithOutput(aggregator(security).digest, aggregateOutput(checked)), proof, security);
  return true;
}
