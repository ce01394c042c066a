import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { chooseByName } from '../conformance/case.js';
import { chromiumMissing } from '../conformance/hosts.js';
import { isFolder, messageOf, oneOf, runScript, userPath, wholeNumber } from '../conformance/script.js';
import { referenceBinary } from '../differential/support/reference.js';
import { alignColumns } from '../../src/cli/table.js';
import { BenchRun, TARGET_HEIGHT } from './bench-run.js';
import { bytes } from './figures.js';
import { SECTIONS, type Section } from './sections.js';
import { caseWorkloads, ownWorkloads } from './workloads.js';

const SOFTWARE_HEIGHT = 12;

const USAGE = `Usage: npm run bench -- [DIR] [NAME…] [FLAGS]

Runs the product and the native crate side by side, on the cases below DIR, or on workloads of its own.
NAMEs, such as neptune, choose the workloads of proofs, payment, cores and replay; the other sections choose their own.

  --only A,B           Run these sections, not those marked *
  --all                Run every section
  --threads N          For the product and the crate alike [default: every core, up to 16]
  --max-height N       Leave out the workloads above 2^N [default: ${TARGET_HEIGHT}]
  --software-height N  The same, for WebGPU on a software adapter [default: ${SOFTWARE_HEIGHT}]
  --no-crate           Leave out the native crate, which needs Rust
  --no-chromium        Leave out Chromium

Sections:
${alignColumns(
  SECTIONS.map(({ name, about, byDefault }) => [`  ${name}${byDefault ? ' *' : ''}`, about]),
  2,
)}`;

function crateMissing(): string | undefined {
  try {
    console.error('Building the native crate, which takes some minutes the first time');
    referenceBinary('stark');
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** A section that fails does not cost the figures of the others. */
async function runSections(run: BenchRun, sections: readonly Section[]): Promise<boolean> {
  let passed = true;
  for (const section of sections) {
    console.log(`\n## ${section.name}: ${section.about}\n`);
    try {
      const lacks = section.needs && !run.settings[section.needs];
      const lacked = section.needs === 'hasCrate' ? 'the native crate' : 'Chromium';
      console.log(lacks ? `Not measured: it needs ${lacked}.` : await section.measure(run));
    } catch (error) {
      console.log(`FAILED: ${messageOf(error)}`);
      passed = false;
    }
  }
  const others = SECTIONS.filter((section) => !sections.includes(section)).map(({ name }) => name);
  if (others.length > 0) console.log(`\nSections left out (see --only and --all): ${others.join(', ')}`);
  return passed;
}

async function main(scratch: string): Promise<boolean> {
  const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      all: { type: 'boolean' },
      threads: { type: 'string' },
      'max-height': { type: 'string' },
      'software-height': { type: 'string' },
      'no-crate': { type: 'boolean' },
      'no-chromium': { type: 'boolean' },
    },
  });
  const sectionNames = SECTIONS.map(({ name }) => name);
  const only = flags.only?.split(',').map((name) => oneOf(name, 'only', sectionNames));
  const sections = SECTIONS.filter(({ name, byDefault }) => flags.all || (only ? only.includes(name) : byDefault));
  const threads = wholeNumber(flags.threads, 'threads') ?? Math.min(availableParallelism(), 16);
  const maxHeight = wholeNumber(flags['max-height'], 'max-height') ?? TARGET_HEIGHT;
  const softwareHeight = wholeNumber(flags['software-height'], 'software-height') ?? SOFTWARE_HEIGHT;

  const folder = positionals.length > 0 && isFolder(userPath(positionals[0])) ? positionals.shift() : undefined;
  const all = folder ? caseWorkloads(userPath(folder)) : ownWorkloads(scratch);
  const workloads = all.filter(({ log2Height }) => log2Height <= maxHeight).sort((a, b) => a.log2Height - b.log2Height);
  const named = chooseByName(all, positionals);
  const chosen = workloads.filter((workload) => named.includes(workload));
  if (chosen.length === 0) throw new Error(`there is no such workload up to 2^${maxHeight}: see --max-height`);

  const uses = new Set(sections.flatMap((section) => section.uses ?? []));
  const noCrate = uses.has('crate') && (flags['no-crate'] ? '--no-crate' : crateMissing());
  const noChromium = uses.has('chromium') && (flags['no-chromium'] ? '--no-chromium' : await chromiumMissing());
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${bytes(totalmem())}`;
  console.log(`${machine}; Node ${process.version}; threads ${threads}`);
  console.log(
    folder ? 'Every proof must have the hash in its expected.json.' : 'All proofs of a workload must be equal.',
  );
  const tooTall = all.filter((workload) => !workloads.includes(workload)).map(({ name }) => name);
  if (tooTall.length > 0) console.log(`Left out, above 2^${maxHeight} (see --max-height): ${tooTall.join(', ')}`);
  if (noCrate) console.log(`Left out, the native crate: ${noCrate}`);
  if (noChromium) console.log(`Left out, Chromium: ${noChromium}`);

  const available = { hasCrate: uses.has('crate') && !noCrate, hasChromium: uses.has('chromium') && !noChromium };
  return runSections(new BenchRun({ workloads, chosen, threads, softwareHeight, scratch, ...available }), sections);
}

await runScript(USAGE, async () => {
  const scratch = mkdtempSync(join(tmpdir(), 'triton-bench-'));
  return main(scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
});
