import { AUX_COLUMNS, MAIN_COLUMNS } from '../../air/layout.js';
import type { ColumnSource } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { concatWords } from '../../codec/words.js';
import type { XFelt } from '../../math/extension.js';
import { cachedRow, type CosetCache } from '../../tables/commitment/coset-cache.js';
import { evaluateAtBasePoints, evaluateAtExtensionPoints, joinWordValues } from '../../tables/master/point-values.js';
import type { CosetLayout } from '../../tables/commitment/row-hashes.js';
import type { MatrixMerkleTree } from '../../tables/commitment/merkle-tree.js';
import { friDomain, pointOf } from '../fri-shape.js';
import type { OutOfDomainPoints, OutOfDomainRows } from '../out-of-domain.js';
import type { Parameters } from '../parameters.js';
import type { ProofItem } from '../proof-items.js';
import { answerQueries } from './fri.js';

/** The coefficients of every committed word column, in the order main, aux, quotient segments. */
export interface CommittedPolynomials {
  /** N + h rows: the main columns and the constrained aux columns. */
  readonly short: ColumnSource;
  /** 2N rows: the batch randomizer and the segments. */
  readonly long: ColumnSource;
}

const SEGMENTS_START = MAIN_COLUMNS + 3 * AUX_COLUMNS;

export async function evaluateOutOfDomain(
  workspace: Workspace,
  { short, long }: CommittedPolynomials,
  points: OutOfDomainPoints,
): Promise<OutOfDomainRows> {
  const pending = [
    await evaluateAtExtensionPoints(workspace, short, points.slice(0, 2)),
    await evaluateAtExtensionPoints(workspace, long, points),
  ];
  const [shortRows, longRows] = await Promise.all(pending.map((values) => values.read()));
  const pack = (values: readonly XFelt[]): BigUint64Array => BigUint64Array.from(values.flat());
  const main = (point: number): BigUint64Array => pack(shortRows[point].slice(0, MAIN_COLUMNS));
  const aux = (point: number): BigUint64Array =>
    pack(joinWordValues([...shortRows[point].slice(MAIN_COLUMNS), ...longRows[point].slice(0, 3)]));
  const segments = (point: number): XFelt[] => joinWordValues(longRows[point].slice(3));
  return {
    main: main(0),
    aux: aux(0),
    nextMain: main(1),
    nextAux: aux(1),
    lowSegments: pack(segments(2).slice(0, -1)),
    highSegments: pack(segments(3).slice(1)),
  };
}

export interface Commitments {
  readonly polynomials: CommittedPolynomials;
  readonly layout: CosetLayout;
  /** Side by side, they have the columns of `polynomials.short`. */
  readonly caches: readonly CosetCache[];
  readonly trees: readonly [main: MatrixMerkleTree, aux: MatrixMerkleTree, quotient: MatrixMerkleTree];
  readonly friCodewords: readonly MatrixMerkleTree[];
}

/** The rest of the proof: FRI's responses, then the queried rows of each table. All of it takes one readback. */
export async function openQueries(
  workspace: Workspace,
  parameters: Parameters,
  { polynomials, layout, caches, trees, friCodewords }: Commitments,
  indices: readonly number[],
): Promise<ProofItem[]> {
  const domain = friDomain(parameters, 0);
  const points = indices.map((index) => pointOf(domain, index));
  const cached = indices.map((index) => caches.flatMap((cache) => cachedRow(cache, layout, index) ?? []));
  const uncached = points.filter((_, query) => cached[query].length === 0);
  const short = await evaluateAtBasePoints(workspace, polynomials.short, uncached);
  const long = await evaluateAtBasePoints(workspace, polynomials.long, points);

  const [cachedRows, computedRows, longRows, structures, responses] = await Promise.all([
    Promise.all(cached.map((parts) => Promise.all(parts))),
    short.read(),
    long.read(),
    Promise.all(trees.map((tree) => tree.authenticationStructure(indices))),
    answerQueries(parameters, friCodewords, indices),
  ]);

  const rows = cachedRows.map((parts, query) =>
    concatWords(...(parts.length > 0 ? parts : computedRows.splice(0, 1)), longRows[query]),
  );
  const bounds = [0, MAIN_COLUMNS, SEGMENTS_START, rows[0].length];
  const openings = (['mainRows', 'auxRows', 'quotientRows'] as const).flatMap((kind, table): ProofItem[] => [
    { kind, words: concatWords(...rows.map((row) => row.subarray(bounds[table], bounds[table + 1]))) },
    { kind: 'authenticationStructure', words: structures[table] },
  ]);
  return [...responses, ...openings];
}
