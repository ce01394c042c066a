import { invalidArgument } from '../arguments.js';
import type { Engine, ProveOptions } from '../engine/types.js';
import { checkOptionNames } from '../formats/option-names.js';
import { typeName } from '../quote.js';
import { isBuiltIn } from '../realm.js';
import { resolveSecurityOptions, SECURITY_OPTION_NAMES, type SecurityOptions } from '../stark/parameters.js';

/** The options of `engine.prove`, less the security options, which belong to the chain or the aggregate. */
export type ProvingOptions = Pick<
  ProveOptions,
  'onProgress' | 'signal' | 'memoryBudget' | 'storage' | 'exposeState' | 'insecureSeed'
>;

export const PROVING_OPTION_NAMES: readonly (keyof ProvingOptions)[] = [
  'onProgress',
  'signal',
  'memoryBudget',
  'storage',
  'exposeState',
  'insecureSeed',
];

export function checkedSecurity(security: Partial<SecurityOptions> | undefined): SecurityOptions {
  checkOptionNames(security, SECURITY_OPTION_NAMES, 'security');
  return resolveSecurityOptions(security);
}

export function checkEngine(engine: Engine): void {
  if (typeof engine?.prove === 'function') return;
  const got = isBuiltIn(engine, 'Promise') ? 'a promise: await it' : typeName(engine);
  throw invalidArgument('engine', 'what createEngine gives', got);
}
