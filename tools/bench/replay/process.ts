// Proves jobs together on one new engine, in a process of its own. Takes a `ReplaySetup`, and prints its `Round`s.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { readTexts } from '../../conformance/case.js';
import { jobFromFiles } from '../../conformance/job-files.js';
import { createEngineWith } from '../../../src/engine/engine.js';
import type { Engine } from '../../../src/engine/types.js';
import { proofToBytes } from '../../../src/formats/proof.js';
import { GPU_COUNTS, share, shared, type ReplaySetup, type Round } from './setup.js';

const THREADS = '/proc/self/task';

/** The first figure of `schedstat` is the thread's time on a CPU, in nanoseconds. */
function busiestThreadSeconds(): number | undefined {
  if (!existsSync('/proc/self/schedstat')) return undefined;
  const times = readdirSync(THREADS).map((id) => parseInt(readFileSync(`${THREADS}/${id}/schedstat`, 'utf8')));
  return Math.max(...times) / 1e9;
}

const setup = JSON.parse(process.argv[2]) as ReplaySetup;
share(setup);
const jobs = setup.jobs.map((paths) => jobFromFiles(readTexts(paths)));
const rounds: Round[] = [];
let engine: Engine | undefined;
while (rounds.length < setup.rounds) {
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  engine ??= await createEngineWith(setup.engine, { cores: setup.engine.threads, gpuInWorkerScript: true });
  const results = await engine.proveAll(jobs, setup.options);
  const [seconds, { user, system }] = [(performance.now() - start) / 1000, process.cpuUsage(cpuBefore)];
  const counts = GPU_COUNTS.map((name, index) => [name, Atomics.exchange(shared().counts, index, 0)]);
  rounds.push({
    seconds,
    proofHashes: results.map(({ proof }) => createHash('sha256').update(proofToBytes(proof)).digest('hex')),
    counts: Object.fromEntries(counts),
    cpuSeconds: (user + system) / 1e6,
    busiestThreadSeconds: busiestThreadSeconds(),
  });
}
await engine?.close();
console.log(JSON.stringify(rounds));
