import { checkInteger, invalidArgument } from '../arguments.js';
import type { Claim } from '../codec/claim.js';
import { toClaim } from '../formats/claim.js';
import { toInput } from '../formats/input.js';
import { toNonDeterminism } from '../formats/non-determinism.js';
import { checkOptionNames } from '../formats/option-names.js';
import { toProgram } from '../formats/program.js';
import { DIGEST_WORDS, digestAt } from '../hash/digest.js';
import type { Program } from '../isa/program.js';
import type { Limits } from '../limits.js';
import { P } from '../math/field.js';
import { typeName } from '../quote.js';
import { isBuiltIn } from '../realm.js';
import type { Execution } from '../vm/execution.js';
import { FeltMap } from '../vm/felt-map.js';
import type { Job } from './types.js';

/** A checked copy of a job. Typed arrays cross to a worker in one block copy, and can be wiped. */
export interface PackedJob {
  /** Source is assembled in the worker. */
  readonly program: string | Program;
  readonly publicInput: BigUint64Array;
  readonly tokens: BigUint64Array;
  readonly digests: BigUint64Array;
  /** Each address, followed by its value. */
  readonly ram: BigUint64Array;
  readonly claim: Claim | undefined;
  readonly maxLog2PaddedHeight: number | undefined;
}

/** `envVars` comes with a job that was read from JSON, and means something to the crate's prover alone. */
const JOB_KEYS = ['program', 'publicInput', 'nonDeterminism', 'claim', 'maxLog2PaddedHeight', 'envVars'];

export function packJob(job: Job, place: string): PackedJob {
  if (typeof job !== 'object' || job === null || Array.isArray(job)) {
    throw invalidArgument(place, '{ program, publicInput, nonDeterminism }', typeName(job));
  }
  checkOptionNames(job, JOB_KEYS, place);
  const claim = job.claim === undefined ? undefined : toClaim(job.claim, `${place}.claim`);
  const { publicInput = claim?.input ?? [], maxLog2PaddedHeight } = job;
  if (maxLog2PaddedHeight !== undefined) checkInteger(maxLog2PaddedHeight, `${place}.maxLog2PaddedHeight`, 0, 255);
  return {
    program: typeof job.program === 'string' ? job.program : copyProgram(toProgram(job.program, `${place}.program`)),
    publicInput: new BigUint64Array(toInput(publicInput, `${place}.publicInput`)),
    ...packSecrets(job.nonDeterminism, `${place}.nonDeterminism`),
    claim,
    maxLog2PaddedHeight,
  };
}

/** Without the proxies that a UI framework may have wrapped it in, which no worker can be sent. */
function copyProgram({ words, labels, errorIds, sourceLines }: Program): Program {
  const debugging = { labels: new Map(labels), errorIds: new Map(errorIds), sourceLines: sourceLines?.slice() };
  return { words: words.slice(), ...debugging, breakpoints: new Set(), typeHints: new Map() };
}

function packSecrets(given: Job['nonDeterminism'], place: string): Pick<PackedJob, 'tokens' | 'digests' | 'ram'> {
  // Real jobs hold 10^5 words, which it would block a page to convert. Those of a parsed job need no converting.
  const ram = isBuiltIn(given?.ram, 'Map') ? packRam(given.ram) : undefined;
  const digests = Array.isArray(given?.digests) ? packDigests(given.digests) : undefined;
  const rest = ram || digests ? { ...given, ...(ram && { ram: [] }), ...(digests && { digests: [] }) } : given;
  const converted = toNonDeterminism(rest, place);
  return {
    tokens: new BigUint64Array(converted.individualTokens),
    digests: digests ?? packDigests(converted.digests)!,
    ram: ram ?? packRam(converted.ram)!,
  };
}

/** Distinct canonical keys are distinct addresses. */
function packRam(ram: ReadonlyMap<unknown, unknown>): BigUint64Array | undefined {
  return packCanonical(2 * ram.size, (add) =>
    ram.forEach((value, address) => {
      add(address);
      add(value);
    }),
  );
}

function packDigests(digests: readonly unknown[]): BigUint64Array | undefined {
  return packCanonical(DIGEST_WORDS * digests.length, (add) => {
    for (const digest of digests) if (Array.isArray(digest) && digest.length === DIGEST_WORDS) digest.forEach(add);
  });
}

/** Gives nothing unless `visit` adds that many words, all canonical. */
function packCanonical(count: number, visit: (add: (word: unknown) => void) => void): BigUint64Array | undefined {
  const words = new BigUint64Array(count);
  let at = 0;
  visit((word) => {
    if (typeof word === 'bigint' && word >= 0n && word < P) words[at++] = word;
  });
  if (at === count) return words;
  words.fill(0n);
  return undefined;
}

/** In the worker: unpacks the job, and wipes this copy of its secrets. */
export function takeExecution(job: PackedJob, limits: Limits): Execution {
  const ram = new FeltMap();
  for (let at = 0; at < job.ram.length; at += 2) ram.set(job.ram[at], job.ram[at + 1]);
  const digests = Array.from({ length: job.digests.length / DIGEST_WORDS }, (_, index) =>
    digestAt(job.digests, DIGEST_WORDS * index),
  );
  const nonDeterminism = { individualTokens: Array.from(job.tokens), digests, ram };
  wipeSecrets(job);
  return {
    program: toProgram(job.program, 'program', limits),
    publicInput: Array.from(job.publicInput),
    nonDeterminism,
  };
}

export function wipeSecrets({ tokens, digests, ram }: PackedJob): void {
  for (const words of [tokens, digests, ram]) words.fill(0n);
}
