import { coreCount } from '#platform/threads';
import { checkInteger, invalidArgument, shownOption } from '../arguments.js';
import { parseByteSize } from '../formats/byte-size.js';
import { bytesFromHex } from '../formats/hex.js';
import { checkOptionNames } from '../formats/option-names.js';
import { SEED_BYTES } from '../hash/seeded-stream.js';
import { resolveLimits } from '../limits.js';
import { typeName } from '../quote.js';
import { isBuiltIn } from '../realm.js';
import { SECURITY_OPTION_NAMES } from '../stark/parameters.js';
import type { EngineSettings } from './protocol.js';
import type { EngineOptions, MemoryOptions, ProveAllOptions } from './types.js';

const BACKENDS = ['auto', 'webgpu', 'wasm'];
const MAX_DEFAULT_THREADS = 16;
const MAX_THREADS = 256;

const MEMORY = ['memoryBudget', 'storage'];
const RUN = ['signal', 'exposeState', 'onCycles'];
const ESTIMATE = [...RUN, ...MEMORY, ...SECURITY_OPTION_NAMES];
const PROVE = [...ESTIMATE, 'onProgress', 'onTimeline', 'insecureSeed'];

const OPTION_NAMES = {
  createEngine: ['backend', 'threads', 'limits', 'workerUrl', 'gpuTimestamps', ...MEMORY],
  warmUp: ['signal'],
  run: RUN,
  estimate: ESTIMATE,
  prove: PROVE,
  proveAll: [...PROVE, 'onProof'],
  verify: ['signal', ...SECURITY_OPTION_NAMES],
};

const SIMPLE_OPTIONS: Record<string, [expected: string, accepts: (value: unknown) => boolean]> = {
  backend: ["'auto', 'webgpu' or 'wasm'", (value) => BACKENDS.includes(value as string)],
  workerUrl: ['a string or a URL', (value) => typeof value === 'string' || isBuiltIn(value, 'URL')],
  storage: ['true or false', (value) => typeof value === 'boolean'],
  gpuTimestamps: ['true or false', (value) => typeof value === 'boolean'],
  exposeState: ['true or false', (value) => typeof value === 'boolean'],
  onCycles: ['a function', (value) => typeof value === 'function'],
  onProgress: ['a function', (value) => typeof value === 'function'],
  onProof: ['a function', (value) => typeof value === 'function'],
  onTimeline: ['a function', (value) => typeof value === 'function'],
  signal: ['an AbortSignal', (value) => typeof (value as AbortSignal | null)?.addEventListener === 'function'],
};

/** Checks the names of a call's options, and the values that need no converting. */
export function checkOptions(options: EngineOptions | ProveAllOptions, call: keyof typeof OPTION_NAMES): void {
  checkOptionNames(options, OPTION_NAMES[call]);
  for (const [name, value] of Object.entries(options)) {
    const [expected, accepts] = SIMPLE_OPTIONS[name] ?? [];
    if (value !== undefined && accepts?.(value) === false) throw invalidArgument(name, expected, shownOption(value));
  }
}

export function engineSettings(options: EngineOptions, cores = coreCount()): Omit<EngineSettings, 'gpu'> {
  const { backend = 'auto', threads = Math.min(cores, MAX_DEFAULT_THREADS), gpuTimestamps = false } = options;
  checkInteger(threads, 'threads', 1, MAX_THREADS);
  return {
    backend,
    cores,
    gpuTimestamps,
    threads,
    threadsChosen: options.threads !== undefined,
    limits: resolveLimits(options.limits),
  };
}

export function budgetOf({ memoryBudget }: MemoryOptions): number | undefined {
  return memoryBudget === undefined ? undefined : parseByteSize(memoryBudget, 'memoryBudget');
}

export function seedOf({ insecureSeed: seed }: ProveAllOptions): Uint8Array | undefined {
  if (seed === undefined) return undefined;
  if (typeof seed === 'string') return bytesFromHex(seed, SEED_BYTES, 'insecureSeed');
  if (isBuiltIn(seed, 'Uint8Array') && seed.length === SEED_BYTES) return Uint8Array.from(seed);
  const got = isBuiltIn(seed, 'Uint8Array') ? `${seed.length} bytes` : typeName(seed);
  throw invalidArgument('insecureSeed', `${SEED_BYTES} bytes, or as many in hexadecimal`, got);
}
