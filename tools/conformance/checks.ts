import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ProofStats } from '../../src/engine/types.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { findCases, readExpected } from './case.js';
import { checkCase, type CheckSettings } from './check-case.js';
import type { Driver } from './hosts.js';
import { checkRecursion, hasRecursionCases } from './recursion.js';

const VECTOR_CHECKS = { 'primitives.json': 'checkPrimitives', 'assembly.json': 'checkAssembly' } as const;

export interface Outcome {
  readonly problems: readonly string[];
  readonly notes: readonly string[];
}

export interface Check {
  readonly name: string;
  /** Of the padded height; 0 for vectors. */
  readonly log2Height: number;
  run(driver: Driver, settings: CheckSettings): Promise<Outcome>;
}

/** All that can be checked in or below a folder, from the shortest proof up. */
export function findChecks(root: string): Check[] {
  return [...vectorChecks(root), ...caseChecks(root), ...recursionChecks(root)].sort(
    (a, b) => a.log2Height - b.log2Height,
  );
}

function vectorChecks(root: string): Check[] {
  return readdirSync(root, { recursive: true, encoding: 'utf8' }).flatMap((path) => {
    const check = Object.entries(VECTOR_CHECKS).find(([file]) => file === basename(path))?.[1];
    if (!check) return [];
    const run = async (driver: Driver): Promise<Outcome> => {
      const { problems, comparisons } = await driver[check](readFileSync(join(root, path), 'utf8'));
      return {
        problems: comparisons ? problems : ['the file holds no vectors'],
        notes: [`${comparisons} comparisons`],
      };
    };
    return [{ name: `vectors/${basename(path)}`, log2Height: 0, run }];
  });
}

function caseChecks(root: string): Check[] {
  return findCases(root).map(({ name, folder }) => ({
    name,
    log2Height: heightOf(folder),
    async run(driver, settings) {
      const { problems, stats } = await checkCase(driver, folder, settings);
      return { problems, notes: stats ? describeStats(stats) : [] };
    },
  }));
}

function recursionChecks(root: string): Check[] {
  return findCases(root)
    .filter(({ name, folder }) => name.endsWith('fibonacci') && folder !== root && hasRecursionCases(dirname(folder)))
    .map(({ folder }) => ({
      name: 'recursion-input',
      log2Height: heightOf(folder),
      run: (driver) => checkRecursion(driver, dirname(folder)).then(() => ({ problems: [], notes: [] })),
    }));
}

/** A case whose `expected.json` cannot be read is never left out: it fails when its turn comes. */
function heightOf(folder: string): number {
  try {
    return readExpected(folder).log2PaddedHeight;
  } catch {
    return 0;
  }
}

function describeStats(stats: ProofStats): string[] {
  const stages = Object.entries(stats.stages).map(([stage, seconds]) => `${stage} ${seconds.toFixed(2)}`);
  const sizes = {
    peak: stats.peakBytes,
    budget: stats.budgetBytes,
    storage: stats.storageBytes,
    uploaded: stats.bytesUploaded,
    downloaded: stats.bytesDownloaded,
  };
  const counts = Object.entries(sizes).map(([name, bytes]) => `${name} ${formatByteSize(bytes)}`);
  return [
    `2^${stats.log2PaddedHeight} on ${stats.backend} in ${stats.seconds.toFixed(2)} s (host ${stats.hostSeconds.toFixed(2)} s)`,
    `seconds: ${stages.join(', ')}`,
    `${counts.join(', ')}, ${stats.readbacks} readbacks, ${stats.submissions} submissions`,
  ];
}
