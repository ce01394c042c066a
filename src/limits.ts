import { invalidArgument } from './arguments.js';
import { TritonError } from './errors.js';
import { quote, typeName } from './quote.js';

/** Bounds that turn a runaway program or an enormous file into a quick error with the code `LIMIT_EXCEEDED`. */
export interface Limits {
  /** Bytes in one file: a program, input, job, claim or proof. */
  readonly maxFileBytes: number;
  /** Levels of nesting in JSON. */
  readonly maxJsonDepth: number;
  /** Instructions that one run may execute. */
  readonly maxCycles: number;
  /** Entries in each list in a file, and in each of the VM's stacks, RAM (the addresses that it touches) and output. */
  readonly maxVmWords: number;
  /** No table of an execution to be proven may have more than 2 to this power rows. */
  readonly maxLog2PaddedHeight: number;
  /** Words in a program: one for each instruction, and one for each argument. */
  readonly maxProgramWords?: number;
  /** A program's labels, breakpoints, error ids, hints and parameters of the hints' types, together. */
  readonly maxProgramAnnotations?: number;
}

export type ResolvedLimits = Required<Limits>;

export const DEFAULT_LIMITS: Required<Limits> = {
  maxFileBytes: 2 ** 28,
  maxJsonDepth: 64,
  maxCycles: 2 ** 25,
  maxVmWords: 2 ** 23,
  maxLog2PaddedHeight: 24,
  maxProgramWords: 2 ** 23,
  maxProgramAnnotations: 2 ** 20,
};

/**
 * How far a limit can be raised: cycles and cells are counted in 32 bits, no proof is 2^30 rows tall, and a `Map` ends at
 * 2^24 entries.
 */
const CEILINGS: ResolvedLimits = {
  maxFileBytes: Number.MAX_SAFE_INTEGER,
  maxJsonDepth: Number.MAX_SAFE_INTEGER,
  maxCycles: 2 ** 32,
  maxVmWords: 2 ** 30,
  maxLog2PaddedHeight: 29,
  maxProgramWords: 2 ** 29,
  maxProgramAnnotations: 2 ** 24,
};

/** The defaults, with the caller's overrides checked and applied. */
export function resolveLimits(overrides: Partial<Limits> = {}): ResolvedLimits {
  if (typeof overrides !== 'object' || overrides === null) {
    throw invalidArgument('limits', 'an object', typeName(overrides));
  }
  const limits: Record<keyof Limits, number> = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(overrides)) {
    if (!isLimitName(name)) {
      const known = Object.keys(DEFAULT_LIMITS).join(', ');
      throw invalidArgument('limits', `one of ${known}`, quote(name));
    }
    if (value === undefined) continue;
    if (!Number.isInteger(value) || value < 1 || value > CEILINGS[name]) {
      const got = typeof value === 'number' ? value : `a value of type ${typeof value}`;
      const expected = `a whole number from 1 to ${CEILINGS[name]}`;
      throw invalidArgument(`limits.${name}`, expected, got);
    }
    limits[name] = value;
  }
  return limits;
}

function isLimitName(name: string): name is keyof Limits {
  return Object.hasOwn(DEFAULT_LIMITS, name);
}

/** The error for passing a limit. `what` says what happened, and the details say which limit to raise. */
export function limitExceeded(limits: Limits, limit: keyof Limits, what: string): TritonError {
  const message = `${what}: the limit ${limit} is ${limits[limit]}; raise it if this is intended`;
  return new TritonError('LIMIT_EXCEEDED', message, { limit, value: limits[limit] });
}
