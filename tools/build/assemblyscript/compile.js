// Reads `{ sources, entries, flags }` as JSON on standard input, and writes the compiled module to standard output.
// It is plain JavaScript in its own process because loading the compiler through tsx takes longer than compiling.
import { posix } from 'node:path';
import { json } from 'node:stream/consumers';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

/**
 * Inlines nothing but what is tagged. Engines optimise a function only between calls, so a short, hot function must
 * not be merged into its one long-running caller.
 * @param {binaryen.Module} module
 */
function forbidOtherInlining(module) {
  binaryen.setPassArgument('no-inline', '*');
  module.runPasses(['no-inline']);
}

const { sources, entries, flags } = await json(process.stdin);
const { error } = await asc.main([...entries, ...flags, '--outFile', 'module.wasm'], {
  stderr: process.stderr,
  transforms: [{ afterCompile: forbidOtherInlining }],
  readFile: (path) => sources[posix.normalize(path)] ?? null,
  writeFile: (_, contents) => void process.stdout.write(contents),
});
if (error) {
  console.error(error.message);
  process.exitCode = 1;
}
