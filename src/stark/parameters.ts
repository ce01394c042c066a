import { invalidArgument, shown } from '../arguments.js';
import { TritonError } from '../errors.js';
import { typeName } from '../quote.js';

/** What prover and verifier must agree on. A proof does not record it. */
export interface SecurityOptions {
  /** Conjectured, in bits. */
  readonly securityLevel: number;
  /** Larger factors give shorter proofs that take longer to make. */
  readonly log2ExpansionFactor: number;
}

/** Those of the crate, and of Neptune. */
export const DEFAULT_SECURITY: SecurityOptions = { securityLevel: 160, log2ExpansionFactor: 2 };

export const SECURITY_OPTION_NAMES: readonly (keyof SecurityOptions)[] = ['securityLevel', 'log2ExpansionFactor'];

const LARGEST: SecurityOptions = { securityLevel: 1024, log2ExpansionFactor: 8 };

/** Query indices are sampled as 32-bit integers below a power of two. */
const MAX_FRI_LENGTH = 2 ** 31;

/** Constraints have degree 4, so the quotient is split in as many segments. One more column randomizes them. */
export const QUOTIENT_SEGMENTS = 4;
export const RANDOMIZED_SEGMENTS = QUOTIENT_SEGMENTS + 1;

/** All that follows from the options and the height of the tables. */
export interface Parameters extends SecurityOptions {
  readonly log2PaddedHeight: number;
  readonly collinearityChecks: number;
  /** Random coefficients in each column's polynomial. */
  readonly traceRandomizers: number;
  /** Random coefficients, from the extension field, in the fifth quotient segment. */
  readonly quotientRandomizers: number;
  /** N, the rows of a table: the padded height, or more where the randomizers need room. */
  readonly traceLength: number;
  readonly friLength: number;
  /** The number of foldings. FRI commits to one codeword more. */
  readonly friRounds: number;
}

/** Checks a caller's options and fills in the defaults. Other properties are ignored. */
export function resolveSecurityOptions(options: Partial<SecurityOptions> = {}): SecurityOptions {
  if (typeof options !== 'object' || options === null) {
    throw invalidArgument('options', 'an object', typeName(options));
  }
  const resolve = (name: keyof SecurityOptions): number => {
    const { [name]: value = DEFAULT_SECURITY[name] } = options;
    if (Number.isInteger(value) && value >= 1 && value <= LARGEST[name]) return value;
    throw invalidArgument(name, `an integer from 1 to ${LARGEST[name]}`, shown(value));
  };
  return { securityLevel: resolve('securityLevel'), log2ExpansionFactor: resolve('log2ExpansionFactor') };
}

/** The greatest height that the protocol can express: the FRI domain is the expansion factor times twice the height. */
export function maxLog2PaddedHeight({ log2ExpansionFactor }: SecurityOptions): number {
  return Math.log2(MAX_FRI_LENGTH) - log2ExpansionFactor - 1;
}

export function deriveParameters(options: Partial<SecurityOptions>, log2PaddedHeight: number): Parameters {
  const security = resolveSecurityOptions(options);
  const limit = maxLog2PaddedHeight(security);
  if (log2PaddedHeight > limit) {
    throw new TritonError(
      'LIMIT_EXCEEDED',
      `the padded height is 2^${log2PaddedHeight}, and this expansion factor allows at most 2^${limit}`,
      { log2PaddedHeight, maxLog2PaddedHeight: limit },
    );
  }

  const collinearityChecks = collinearityChecksOf(security);
  // A column is revealed at each queried point. Each segment's out-of-domain value, of three words, depends on it in two
  // rows. One more randomizer is the crate's margin.
  const traceRandomizers = collinearityChecks + QUOTIENT_SEGMENTS * 3 * 2 + 1;
  const quotientRandomizers = RANDOMIZED_SEGMENTS * (traceRandomizers + 1);
  const coefficients = Math.max(2 ** log2PaddedHeight + traceRandomizers, quotientRandomizers);
  const log2DegreeBound = bitLength(coefficients - 1);
  return {
    ...security,
    log2PaddedHeight,
    collinearityChecks,
    traceRandomizers,
    quotientRandomizers,
    traceLength: 2 ** (log2DegreeBound - 1),
    friLength: 2 ** (log2DegreeBound + security.log2ExpansionFactor),
    friRounds: friRoundsOf(log2DegreeBound, collinearityChecks),
  };
}

export function collinearityChecksOf({ securityLevel, log2ExpansionFactor }: SecurityOptions): number {
  return Math.max(1, Math.floor(securityLevel / log2ExpansionFactor));
}

/** Folding stops when the queries would touch most of the polynomial anyway. */
export function friRoundsOf(log2DegreeBound: number, collinearityChecks: number): number {
  return Math.max(0, log2DegreeBound - bitLength(collinearityChecks));
}

function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}
