// Times a step of a chain beside the crate's proof of a run of `tasm-lib`'s verifier. Each time is that of a whole process.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { readExpected } from '../conformance/case.js';
import { referenceBinary, runReference } from '../differential/support/reference.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { stepInNewProcess } from './step-process.js';

if (process.argv.length !== 3) {
  console.error('Usage: npm run recursion:bench -- CASE, where CASE is the folder of the conformance case "recursion"');
  process.exit(2);
}
const caseFolder = process.argv[2];
const { log2PaddedHeight } = readExpected(caseFolder);
referenceBinary('stark');

// With its extended tables cached, the crate takes 3,497 MiB at 2^16. It caches whatever the system lets it reserve, even
// where the pages cannot all be had.
const CACHED_BYTES_PER_ROW = 56_000;
process.env.TVM_LDE_TRACE ??= CACHED_BYTES_PER_ROW * 2 ** log2PaddedHeight < totalmem() ? 'cache' : 'no_cache';

function report(name: string, prove: () => number | null): void {
  const started = performance.now();
  const bytes = prove();
  const memory = bytes === null ? 'unknown' : formatByteSize(bytes);
  console.log(`${name}: ${((performance.now() - started) / 1000).toFixed(1)} s, peak resident memory ${memory}`);
}

console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores`);
const folder = mkdtempSync(join(tmpdir(), 'triton-recursion-'));
try {
  const [first, second, claim, proof] = ['first', 'second', 'claim', 'proof'].map((name) => join(folder, name));
  report('Step 1, which verifies nothing, 2^18', () => stepInNewProcess({ to: first }).processBytes);
  report('Step 2, 2^18', () => stepInNewProcess({ from: first, to: second }).processBytes);
  report(`The crate, 2^${log2PaddedHeight}, TVM_LDE_TRACE=${process.env.TVM_LDE_TRACE}`, () => {
    const answer = runReference('stark', ['prove', '--case', caseFolder, '--claim', claim, '--proof', proof]);
    return (JSON.parse(answer) as { peakBytes: number | null }).peakBytes;
  });
} finally {
  rmSync(folder, { recursive: true });
}
