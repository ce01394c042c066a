// Counts the rows of chains and aggregates, by running their programs on blank proofs without their assertions.
import { CLAIM_VERSION, type Claim } from '../../src/codec/claim.js';
import { assemble } from '../../src/isa/assembler.js';
import { aggregateSource, aggregateWitness } from '../../src/recursion/aggregate-program.js';
import { resolveChainHeight, rowsWithoutStep } from '../../src/recursion/chain-height.js';
import { blankProof, withoutAssertions } from '../../src/recursion/rehearsal.js';
import { DEFAULT_SECURITY } from '../../src/stark/parameters.js';
import { log2PaddedHeightOf, type TableHeights } from '../../src/vm/heights.js';
import { measure } from '../../src/vm/measure.js';

const rows: Record<string, object> = {};
function add(name: string, heights: TableHeights): void {
  const { program, processor, opStack, ram, hash, u32 } = heights;
  rows[name] = { program, processor, opStack, ram, hash, u32, log2PaddedHeight: log2PaddedHeightOf(heights) };
}

for (const [securityLevel, log2ExpansionFactor] of [
  [160, 2],
  [160, 4],
  [48, 2],
  [8, 1],
]) {
  const security = { securityLevel, log2ExpansionFactor };
  add(
    `chain, ${securityLevel} bits, expansion 2^${log2ExpansionFactor}`,
    rowsWithoutStep(security, resolveChainHeight(undefined, security)),
  );
}
add('chain, raised to 2^19', rowsWithoutStep(DEFAULT_SECURITY, 19));

const program = assemble(withoutAssertions(aggregateSource(DEFAULT_SECURITY)));
const claim: Claim = { programDigest: [0n, 0n, 0n, 0n, 0n], version: CLAIM_VERSION, input: [], output: [] };
for (const pair of [
  [8, 8],
  [21, 21],
  [19, 23],
  [19, 24],
  [24, 24],
]) {
  const nonDeterminism = aggregateWitness(
    pair.map((height) => ({ claim, proof: blankProof(DEFAULT_SECURITY, height) })),
  );
  add(`aggregate of 2^${pair.join(' and 2^')}`, measure({ program, publicInput: [], nonDeterminism }).heights);
}
console.table(rows);
