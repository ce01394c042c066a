import type { Claim } from '../../codec/claim.js';
import type { Proof } from '../../codec/proof.js';
import { claimFromJson } from '../../formats/claim.js';
import { digestToHex } from '../../formats/hex.js';
import { proofFromBytes } from '../../formats/proof.js';
import type { ItemKind } from '../../stark/proof-items.js';
import { readProofItems } from '../../stark/proof-reader.js';
import { DEFAULT_CLAIM_FILE, DEFAULT_PROOF_FILE, limitsOf, type Flags } from '../flags.js';
import { checkStandardInput, readInput } from '../input-files.js';
import { alignColumns } from '../table.js';
import { print } from '../terminal.js';

const WORD_BYTES = 8;

const PART_NAMES: Record<Exclude<ItemKind, 'log2PaddedHeight'>, string> = {
  merkleRoot: 'Merkle roots',
  outOfDomainMainRow: 'out-of-domain rows',
  outOfDomainAuxRow: 'out-of-domain rows',
  outOfDomainSegments: 'out-of-domain rows',
  friCodeword: "FRI's last codeword",
  friPolynomial: "FRI's last polynomial",
  friResponse: "FRI's opened values",
  mainRows: 'main rows',
  auxRows: 'aux rows',
  quotientRows: 'quotient rows',
  authenticationStructure: 'Merkle paths of the rows',
};

interface ClaimFacts {
  readonly programDigest: string;
  readonly version: number;
  /** As text, so that every JSON parser reads them exactly. */
  readonly input: string[];
  readonly output: string[];
}

interface ProofFacts {
  readonly log2PaddedHeight: number | null;
  readonly queries: number;
  readonly bytes: number;
  /** In bytes, which sum to those of the file. */
  readonly parts: Record<string, number>;
}

/** Describes the files that are named, or else the two default ones. It verifies nothing. */
export async function inspectCommand(flags: Flags): Promise<void> {
  const paths =
    (flags.claim ?? flags.proof)
      ? { claim: flags.claim, proof: flags.proof }
      : { claim: DEFAULT_CLAIM_FILE, proof: DEFAULT_PROOF_FILE };
  checkStandardInput(paths);
  const limits = limitsOf(flags);
  const claim = paths.claim ? claimFacts(await readInput(paths.claim, limits, claimFromJson)) : undefined;
  const proof = paths.proof
    ? await readInput(paths.proof, limits, (bytes) => proofFacts(proofFromBytes(bytes, limits)))
    : undefined;
  if (flags.json) return print(JSON.stringify({ claim, proof }, null, 2));
  await print([claim && claimText(claim), proof && proofText(proof)].filter(Boolean).join('\n\n'));
}

function claimFacts({ programDigest, version, input, output }: Claim): ClaimFacts {
  return { programDigest: digestToHex(programDigest), version, input: input.map(String), output: output.map(String) };
}

function proofFacts(proof: Proof): ProofFacts {
  const bytes = WORD_BYTES * (proof.words.length + 1);
  const parts: Record<string, number> = {};
  const add = (part: string, words: number): void => void (parts[part] = (parts[part] ?? 0) + WORD_BYTES * words);
  let log2PaddedHeight: number | null = null;
  let queries = 0;
  for (const item of readProofItems(proof)) {
    if (item.kind === 'log2PaddedHeight') log2PaddedHeight ??= item.log2PaddedHeight;
    else add(PART_NAMES[item.kind], item.kind === 'merkleRoot' ? item.root.length : item.words.length);
    if (item.kind !== 'friResponse') continue;
    add("FRI's Merkle paths", item.authentication.length);
    queries ||= item.words.length / 3;
  }
  parts['lengths, kinds and the height'] = Object.values(parts).reduce((rest, size) => rest - size, bytes);
  return { log2PaddedHeight, queries, bytes, parts };
}

function claimText({ programDigest, version, input, output }: ClaimFacts): string {
  const list = (words: string[]): string => words.join(', ') || 'none';
  const rows = [
    ['Program digest', programDigest],
    ['Version', `${version}`],
    ['Input', list(input)],
    ['Output', list(output)],
  ];
  return alignColumns(rows, 2);
}

function proofText({ log2PaddedHeight, queries, bytes, parts }: ProofFacts): string {
  const facts = [
    ['Padded height', log2PaddedHeight === null ? 'not stated' : `2^${log2PaddedHeight}`],
    ['FRI queries', `${queries}`],
    ['Validity', 'not checked: see triton-webgpu verify'],
  ];
  const row = ([part, size]: [string, number]): string[] => [part, `${size}`, `${((100 * size) / bytes).toFixed(1)}%`];
  const sizes = [['Part', 'Bytes', 'Share'], ...Object.entries({ ...parts, total: bytes }).map(row)];
  return `${alignColumns(facts, 2)}\n\n${alignColumns(sizes)}`;
}
