// What a seeded proof of the crate shows of its master tables, and the same from ours.
import { createHash } from 'node:crypto';
import { evaluateConstraints } from '../../src/air/evaluate.js';
import { createMainTable, type Job, type MasterTable, type TableOptions } from '../../src/entries/tables.js';
import { extension, extensionAt } from '../../src/math/extension.js';

export const SEED = Uint8Array.from({ length: 32 }, (_, index) => 255 - index);

/** The cases of `tableCases` that `test/fixtures/master-tables.json` covers. Their FRI domains are 4N, 8N and 16N. */
export const FIXTURE_CASES = [
  { name: 'every instruction', securityLevel: 8, log2ExpansionFactor: 1 },
  { name: 'one cycle, with empty stack, RAM and u32 tables', securityLevel: 160, log2ExpansionFactor: 2 },
  { name: 'RAM addresses around 2^32 and p - 1', securityLevel: 12, log2ExpansionFactor: 3 },
];

/** Where the crate's transcript chose to look. */
export interface Queries {
  point: string[];
  indices: number[];
}

export function fingerprints(results: Record<string, readonly unknown[]>) {
  const hash = (words: readonly unknown[]) => createHash('sha256').update(words.join()).digest('hex').slice(0, 32);
  return Object.fromEntries(Object.entries(results).map(([name, words]) => [name, hash(words)]));
}

/** Lists of words, under the names that the binary `tables` gives them. */
export async function ourResults(job: Job, options: TableOptions, { point, indices }: Queries) {
  const main = await createMainTable(job, { insecureSeed: SEED, ...options });
  const challenges = await main.sampleChallenges();
  const aux = await main.extend(challenges.slice(0, 59));
  const z = extensionAt(point.map(BigInt), 0);
  const inspect = async <T>(table: MasterTable<T>) => {
    const tree = await table.merkleTree();
    return {
      Root: tree.root,
      AtPoint: await table.outOfDomainRow(z),
      AtNextPoint: await table.outOfDomainRow(extension.scale(z, table.domains.trace.generator)),
      Revealed: await table.revealRows(indices),
      Authentication: tree.open(indices).authenticationStructure,
    };
  };
  const [m, a] = [await inspect(main), await inspect(aux)];
  const prefixed = (prefix: string, lists: typeof m | typeof a) =>
    Object.fromEntries(Object.entries(lists).map(([name, list]) => [prefix + name, list.flat(2)]));
  return {
    friLength: [main.domains.fri.length],
    quotientLength: [main.domains.quotient.length],
    ...prefixed('main', m),
    challenges: aux.challenges.flat(),
    ...prefixed('aux', a),
    constraints: Object.values(
      evaluateConstraints(m.AtPoint, a.AtPoint, m.AtNextPoint, a.AtNextPoint, challenges),
    ).flat(2),
  };
}
