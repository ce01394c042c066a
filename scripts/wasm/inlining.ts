import binaryen from 'assemblyscript/binaryen';

/**
 * AssemblyScript's `@inline` on a function is no valid TypeScript, so the formatter and the linter would refuse the
 * file. The sources end a doc comment with the tag instead, and this moves it out. Line numbers stay.
 */
export function applyInlineTags(source: string): string {
  return source.replaceAll(/@inline(\s*\*\/)/g, '$1 @inline');
}

/**
 * Inlines nothing but what is tagged. Engines optimise a function only between calls, so a short, hot function must
 * not be merged into its one long-running caller.
 */
export function forbidOtherInlining(module: binaryen.Module): void {
  binaryen.setPassArgument('no-inline', '*');
  module.runPasses(['no-inline']);
}
