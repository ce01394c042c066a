// The files that go into an aggregate.
import { usageFailure } from './failure.js';
import type { Flags } from './flags.js';
import type { NamedPaths } from './output-files.js';

type InnerFlag = 'inner-claim' | 'inner-proof';

export function innerPaths(flags: Flags, flag: InnerFlag): readonly string[] {
  const paths = flags[flag];
  if (!paths) throw usageFailure(`the argument --${flag} is needed, once for each ${flag.slice('inner-'.length)}`);
  return paths;
}

/** Each path under a name of its own, such as `inner-claim number 2`, for messages. */
export function numbered(flag: InnerFlag, paths: readonly string[]): NamedPaths {
  return Object.fromEntries(paths.map((path, index) => [`${flag} number ${index + 1}`, path]));
}
