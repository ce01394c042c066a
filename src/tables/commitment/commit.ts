import { DIGEST_WORDS } from '../../hash/digest.js';
import type { ColumnSource } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { hashRowsThroughCache } from './cached-row-hashes.js';
import { allocateCosetCache, type CosetCache } from './coset-cache.js';
import { MatrixMerkleTree } from './merkle-tree.js';
import { hashExtendedRows, type CosetLayout } from './row-hashes.js';

/**
 * Evaluates polynomials, given by their coefficients, on the FRI domain, hashes each row, and builds the Merkle tree
 * over the hashes. The cache has the values of `polynomials[0]` on `cachedCosets` cosets.
 */
export async function commitToPolynomials(
  workspace: Workspace,
  polynomials: readonly ColumnSource[],
  layout: CosetLayout,
  { bundle, cachedCosets }: { readonly bundle: number; readonly cachedCosets: number },
): Promise<{ tree: MatrixMerkleTree; cache: CosetCache }> {
  const cache = allocateCosetCache(workspace, layout, polynomials[0].columns, cachedCosets);
  const rowHashes = await (workspace.tileRows && cache.size > 0
    ? hashRowsThroughCache(workspace, polynomials, layout, cache)
    : hashExtendedRows(workspace, polynomials, layout, { bundle, cache }));
  return { tree: await MatrixMerkleTree.build(workspace, rowHashes, DIGEST_WORDS), cache };
}
