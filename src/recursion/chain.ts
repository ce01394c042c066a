import { invalidArgument, shown } from '../arguments.js';
import { encodeClaim, type Claim } from '../codec/claim.js';
import type { Proof } from '../codec/proof.js';
import type { Engine, NonDeterminismLike } from '../engine/types.js';
import { TritonError } from '../errors.js';
import { toClaim } from '../formats/claim.js';
import { toNonDeterminism } from '../formats/non-determinism.js';
import { checkOptionNames } from '../formats/option-names.js';
import type { FileLimits } from '../formats/text.js';
import type { Digest } from '../hash/digest.js';
import { assemble } from '../isa/assembler.js';
import { programDigest } from '../isa/program.js';
import type { Felt } from '../math/field.js';
import { typeName } from '../quote.js';
import type { SecurityOptions } from '../stark/parameters.js';
import { verifyProof } from '../stark/verifier/verify.js';
import type { Code, Snippet } from '../tasm/code.js';
import { decodeAs } from '../tasm/decode.js';
import { encodeAs } from '../tasm/encode.js';
import { shapeOf, stackSizeOf, type Type } from '../tasm/types.js';
import { checkFits, idleTurnsFor, rehearsedStep, resolveChainHeight } from './chain-height.js';
import { chainSource, chainWitness, checkedStep, type RunStart } from './chain-program.js';
import { checkpointFromBytes, checkpointToBytes } from './checkpoint.js';
import { checkedSecurity, checkEngine, PROVING_OPTION_NAMES, type ProvingOptions } from './options.js';
import { claimWithOutput } from './own-claim.js';
import { expandProof, statedHeight } from './verifier/witness.js';

export interface ChainDefinition<State> {
  /** Any type of a static size. */
  readonly state: Type<State>;
  /** `_ [z] → _ [z′]`. It may divine, use RAM and call snippets. Code needs no `return` at its end. */
  readonly step: Code | Snippet;
  /** Of every proof in the chain. The default is the least that the verifier fits: 18 at the default security. */
  readonly log2PaddedHeight?: number;
}

/** A proof that `steps` steps lead from `initial` to `current`. */
export interface Link<State> {
  readonly steps: number;
  readonly initial: State;
  readonly current: State;
  /** It follows from the chain and the three values above, so a link that you pass may leave it out. */
  readonly claim: Claim;
  readonly proof: Proof;
}

export type LinkLike<State> = Omit<Link<State>, 'claim'> & { readonly claim?: Claim };

export interface Chain<State> {
  /** Names the step, the state's size, the height, the security options and the generator's version. */
  readonly programDigest: Digest;
  readonly log2PaddedHeight: number;
  /** Proves the first step. `secret` is the step's secret input. */
  start(engine: Engine, initial: State, secret?: NonDeterminismLike, options?: ProvingOptions): Promise<Link<State>>;
  /** Verifies a link, and proves one step more. The link stays as it is. */
  next(
    engine: Engine,
    link: LinkLike<State>,
    secret?: NonDeterminismLike,
    options?: ProvingOptions,
  ): Promise<Link<State>>;
  /** Returns `true` or throws `INVALID_PROOF`. Anyone can start a chain, so compare `initial` yourself. */
  verify(link: LinkLike<State>): true;
  /** A checkpoint of a link that verifies. */
  toBytes(link: LinkLike<State>): Uint8Array<ArrayBuffer>;
  /** The link in a checkpoint, verified. */
  fromBytes(bytes: Uint8Array | ArrayBuffer, limits?: FileLimits): Link<State>;
}

/** A computation that is proven one step at a time, each proof verifying the one before. */
export function defineChain<State>(
  definition: ChainDefinition<State>,
  options?: Partial<SecurityOptions>,
): Chain<State> {
  checkOptionNames(definition ?? null, ['state', 'step', 'log2PaddedHeight'], 'definition');
  const security = checkedSecurity(options);
  const state = shapeOf(definition.state, 'state');
  const stateWords = stackSizeOf(state, 'state');
  const step = checkedStep(definition.step);
  const log2PaddedHeight = resolveChainHeight(definition.log2PaddedHeight, security);
  const shape = { stateWords, step, security, log2PaddedHeight };
  const program = assemble(chainSource(shape));
  const digest = programDigest(program);

  const split = (output: readonly Felt[]): { initial: Felt[]; current: Felt[] } => ({
    initial: output.slice(1, 1 + stateWords),
    current: output.slice(1 + stateWords),
  });

  const valuesOf = (output: readonly Felt[]): Omit<Link<State>, 'proof'> => ({
    steps: Number(output[0]),
    initial: decodeAs(state, split(output).initial, 'initial') as State,
    current: decodeAs(state, split(output).current, 'current') as State,
    claim: claimWithOutput(digest, output),
  });

  /** The claim that the link's values make, once its proof has been found to bear that out. */
  const verifiedClaim = (link: LinkLike<State>): Claim => {
    checkLinkType(link);
    const states = (['initial', 'current'] as const).flatMap((name) => encodeAs(state, link[name], `link.${name}`));
    const claim = claimWithOutput(digest, [BigInt(link.steps), ...states]);
    verifyProof(claim, link.proof, security);
    checkHeight(link.proof, log2PaddedHeight);
    if (
      link.claim !== undefined &&
      encodeClaim(toClaim(link.claim, 'link.claim')).join() !== encodeClaim(claim).join()
    ) {
      throw new TritonError('CLAIM_MISMATCH', "link.claim: it is not the claim that the link's values make");
    }
    return claim;
  };

  const prove = async (
    engine: Engine,
    start: RunStart,
    given: NonDeterminismLike | undefined,
    proving: ProvingOptions = {},
  ): Promise<Link<State>> => {
    checkEngine(engine);
    checkOptionNames(proving, PROVING_OPTION_NAMES);
    const secret = toNonDeterminism(given, 'secret');
    const { signal, exposeState } = proving;
    const job = { program, nonDeterminism: chainWitness(start, secret) };
    const { heights, output } = await engine.estimate(job, { ...security, signal, exposeState });
    if (!start.previous) {
      // The first run verifies nothing, so it could fit where no second one does.
      const later = await engine.estimate(rehearsedStep(shape, start.initial, secret), { ...security, signal });
      checkFits(later.heights, log2PaddedHeight);
    }
    checkFits(heights, log2PaddedHeight);
    const values = valuesOf(output);
    const nonDeterminism = chainWitness(start, secret, idleTurnsFor(heights, log2PaddedHeight));
    const { proof } = await engine.prove({ program, nonDeterminism, claim: values.claim }, { ...proving, ...security });
    return Object.freeze({ ...values, proof });
  };

  return {
    programDigest: Object.freeze([...digest]),
    log2PaddedHeight,
    start: async (engine, initial, secret, proving) =>
      prove(engine, { initial: encodeAs(state, initial, 'initial') }, secret, proving),
    async next(engine, link, secret, proving) {
      const claim = verifiedClaim(link);
      const { initial, current } = split(claim.output);
      const previous = { steps: claim.output[0], current, proof: expandProof(claim, link.proof, security) };
      return prove(engine, { initial, previous }, secret, proving);
    },
    verify(link) {
      verifiedClaim(link);
      return true;
    },
    toBytes: (link) => checkpointToBytes({ output: verifiedClaim(link).output, proof: link.proof }),
    fromBytes(bytes, limits) {
      const { output, proof } = checkpointFromBytes(bytes, 1 + 2 * stateWords, limits);
      const link = Object.freeze({ ...valuesOf(output), proof });
      verifiedClaim(link);
      return link;
    },
  };
}

function checkLinkType(link: LinkLike<unknown>): void {
  if (typeof link !== 'object' || link === null || ArrayBuffer.isView(link)) {
    const hint = ArrayBuffer.isView(link) ? ': read a checkpoint with fromBytes' : '';
    throw invalidArgument('link', '{ steps, initial, current, proof }', `${typeName(link)}${hint}`);
  }
  // The count is a field element in the claim, so n + p must not pass for n.
  if (!Number.isSafeInteger(link.steps) || link.steps < 1) {
    throw invalidArgument('link.steps', 'a safe integer of 1 or more', shown(link.steps));
  }
}

/** A proof of another height may be true, but no further step could verify it. */
function checkHeight(proof: Proof, log2PaddedHeight: number): void {
  const height = statedHeight(proof);
  if (height === log2PaddedHeight) return;
  const message = `invalid proof: its padded height is 2^${height}, and that of this chain is 2^${log2PaddedHeight}`;
  throw new TritonError('INVALID_PROOF', message, { reason: 'chain-height' });
}
