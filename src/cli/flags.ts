// The commands and their flags, from which both the parser and the help are made.
import { invalidArgument } from '../arguments.js';
import { formatByteSize, parseByteSize } from '../formats/byte-size.js';
import { bytesFromHex } from '../formats/hex.js';
import { SEED_BYTES } from '../hash/seeded-stream.js';
import { DEFAULT_LIMITS, resolveLimits, type Limits } from '../limits.js';
import { quote } from '../quote.js';
import { DEFAULT_SECURITY, resolveSecurityOptions, type SecurityOptions } from '../stark/parameters.js';

export const DEFAULT_CLAIM_FILE = 'triton.claim';
export const DEFAULT_PROOF_FILE = 'triton.proof';

const BACKENDS = ['auto', 'webgpu', 'wasm'] as const;

export interface Flag<Value> {
  /** What the help calls the value. A switch takes none. */
  readonly value?: string;
  readonly help: string;
  /** It may be given many times. `parse` then gives a list, and the lists are joined. */
  readonly repeats?: true;
  /** Throws a `TritonError` for a bad value. */
  readonly parse: (text: string, flag: string) => Value;
}

function refuse(flag: string, expected: string, text: string): never {
  throw invalidArgument(flag, expected, quote(text));
}

function wholeNumber(text: string, flag: string): number {
  return /^\d{1,15}$/.test(text) && Number(text) > 0 ? Number(text) : refuse(flag, 'a whole number above 0', text);
}

function toggle(help: string): Flag<true> {
  return { help, parse: () => true };
}

function file(help: string): Flag<string> {
  return { value: 'FILE', help, parse: (path, flag) => path || refuse(flag, 'the name of a file', path) };
}

function files(help: string): Flag<string[]> {
  return { ...file(help), repeats: true, parse: (path, flag) => [file(help).parse(path, flag)] };
}

function security(name: keyof SecurityOptions, help: string): Flag<number> {
  return {
    value: 'N',
    help: `${help} [default: ${DEFAULT_SECURITY[name]}]`,
    parse: (text, flag) => resolveSecurityOptions({ [name]: wholeNumber(text, flag) })[name],
  };
}

function limit(name: keyof Limits, help: string): Flag<number> {
  return {
    value: 'N',
    help: `${help} [default: ${DEFAULT_LIMITS[name]}]`,
    parse: (text, flag) => resolveLimits({ [name]: wholeNumber(text, flag) })[name],
  };
}

function size(help: string): Flag<number> {
  return { value: 'SIZE', help, parse: parseByteSize };
}

export const FLAGS = {
  program: file('Triton assembly, or a program as JSON'),
  input: { value: 'LIST', help: 'Public input, such as 42,43,-1', parse: (list: string): string => list },
  'input-file': file('Public input, separated by commas, spaces or lines, or as a JSON array'),
  'non-determinism': file('Secret input, as JSON'),
  'initial-state': file('A VM state as JSON, from which the program and all input are taken'),
  job: file('A Neptune prover job, which holds the program and all input'),
  claim: file(`The claim, as JSON [default: ${DEFAULT_CLAIM_FILE}]`),
  proof: file(`The proof, as bincode [default: ${DEFAULT_PROOF_FILE}]`),
  'inner-claim': files('A claim in the aggregate; give the flag once for each, in order'),
  'inner-proof': files('The proof of that claim; give the flag once for each, in the same order'),
  stats: file('Write times, memory and transfers there, as JSON'),
  trace: file('Write a timeline of every thread and device there, for Perfetto'),
  profile: toggle('Print a profile: of the tables for run, of the time for prove and verify'),
  json: toggle('Print JSON'),
  short: toggle('Prove three small jobs instead of all seven'),
  backend: {
    value: BACKENDS.join('|'),
    help: 'auto times a GPU against Wasm [default: auto]',
    parse: (text: string, flag: string): (typeof BACKENDS)[number] =>
      BACKENDS.find((name) => name === text) ?? refuse(flag, 'auto, webgpu or wasm', text),
  },
  threads: { value: 'N', help: 'Wasm workers [default: one for each core, up to 16]', parse: wholeNumber },
  'memory-budget': size('Most memory for the proof, such as 256MiB [default: from the machine]'),
  'no-storage': toggle('Never keep encrypted columns in temporary files'),
  'security-level': security('securityLevel', 'Conjectured bits; prove and verify must agree'),
  'log2-expansion-factor': security('log2ExpansionFactor', 'Of FRI; prove and verify must agree'),
  'insecure-seed': {
    value: 'HEX',
    help: `${2 * SEED_BYTES} digits that fix the randomness, and give up zero knowledge`,
    parse: (hex: string, flag: string): Uint8Array => bytesFromHex(hex, SEED_BYTES, flag),
  },
  'max-file-bytes': size(`Largest file [default: ${formatByteSize(DEFAULT_LIMITS.maxFileBytes)}]`),
  'max-json-depth': limit('maxJsonDepth', 'Deepest nesting in JSON'),
  'max-cycles': limit('maxCycles', 'Most cycles'),
  'max-vm-words': limit('maxVmWords', "Most words in a list of input, and in the VM's stacks, RAM and output"),
  'max-log2-padded-height': limit('maxLog2PaddedHeight', 'Tallest table'),
  'max-program-words': limit('maxProgramWords', 'Longest program'),
  'max-program-annotations': limit('maxProgramAnnotations', 'Most labels, hints, breakpoints and error ids'),
} satisfies Record<string, Flag<unknown>>;

export type FlagName = keyof typeof FLAGS;

/** The flags that were given, with their values checked. */
export type Flags = { readonly [Name in FlagName]?: ReturnType<(typeof FLAGS)[Name]['parse']> };

export const LIMIT_FLAGS = {
  maxFileBytes: 'max-file-bytes',
  maxJsonDepth: 'max-json-depth',
  maxCycles: 'max-cycles',
  maxVmWords: 'max-vm-words',
  maxLog2PaddedHeight: 'max-log2-padded-height',
  maxProgramWords: 'max-program-words',
  maxProgramAnnotations: 'max-program-annotations',
} as const satisfies Record<keyof Limits, FlagName>;

export function limitsOf(flags: Flags): Partial<Limits> {
  const given = Object.entries(LIMIT_FLAGS).filter(([, flag]) => flag in flags);
  return Object.fromEntries(given.map(([name, flag]) => [name, flags[flag]]));
}

export function securityOf(flags: Flags): SecurityOptions {
  return resolveSecurityOptions({
    securityLevel: flags['security-level'],
    log2ExpansionFactor: flags['log2-expansion-factor'],
  });
}

const SEPARATE_SOURCES = ['program', 'input', 'input-file', 'non-determinism'] as const;
const SOURCES = [...SEPARATE_SOURCES, 'initial-state', 'job'] as const;
const ENGINE = ['backend', 'threads', 'memory-budget', 'no-storage'] as const;
const SECURITY = ['security-level', 'log2-expansion-factor'] as const;
const LIMITS = Object.values(LIMIT_FLAGS);

/** For each flag, those that cannot be given with it. */
export const CONFLICTS: Partial<Record<FlagName, readonly FlagName[]>> = {
  'initial-state': SEPARATE_SOURCES,
  job: [...SEPARATE_SOURCES, 'initial-state'],
  input: ['input-file'],
};

export type CommandName =
  | 'run'
  | 'prove'
  | 'verify'
  | 'inspect'
  | 'estimate'
  | 'aggregate'
  | 'verify-aggregate'
  | 'benchmark'
  | 'neptune-prover';

export const COMMANDS: Record<CommandName, { readonly help: string; readonly flags: readonly FlagName[] }> = {
  run: { help: 'Run a program, and print its output', flags: [...SOURCES, 'profile', ...LIMITS] },
  prove: {
    help: 'Run a program, and write a claim and its proof',
    flags: [
      ...SOURCES,
      'claim',
      'proof',
      'stats',
      'trace',
      'profile',
      ...ENGINE,
      ...SECURITY,
      'insecure-seed',
      ...LIMITS,
    ],
  },
  verify: {
    help: 'Check a proof against a claim',
    flags: ['claim', 'proof', 'profile', ...SECURITY, 'max-file-bytes', 'max-json-depth', 'max-vm-words'],
  },
  inspect: {
    help: 'Describe a claim and a proof, or the one that is named, without verifying',
    flags: ['claim', 'proof', 'json', 'max-file-bytes', 'max-json-depth', 'max-vm-words'],
  },
  estimate: {
    help: 'Run a program, and print its table heights and the memory that its proof needs',
    flags: [...SOURCES, 'json', ...ENGINE, ...SECURITY, ...LIMITS],
  },
  aggregate: {
    help: 'Turn several proofs into one',
    flags: ['inner-claim', 'inner-proof', 'claim', 'proof', ...ENGINE, ...SECURITY, 'insecure-seed', ...LIMITS],
  },
  'verify-aggregate': {
    help: 'Check an aggregate against the claims in it',
    flags: ['inner-claim', 'proof', ...SECURITY, 'max-file-bytes', 'max-json-depth', 'max-vm-words'],
  },
  benchmark: {
    help: 'Prove a stand-in for a payment on every backend, and print a report on this device',
    flags: ['short', 'json', 'threads', 'memory-budget', 'no-storage'],
  },
  'neptune-prover': {
    help: "Read a Neptune wallet's job on standard input, and write its proof to standard output",
    flags: ['stats', ...ENGINE, ...SECURITY, 'insecure-seed', ...LIMITS],
  },
};
