// The prover's kernels on the caller's own columns, which pass through the device in bounded pieces.
import { invalidArgument } from '../../arguments.js';
import type { Device } from '../../backend/device.js';
import { sliceColumns, sliceRows, type Region } from '../../backend/kernels.js';
import { TritonError } from '../../errors.js';
import { DIGEST_WORDS } from '../../hash/digest.js';
import { RATE, STATE_WORDS } from '../../hash/tip5-constants.js';
import { copyRuns } from '../../math/packed/words.js';
import { checkArray, checkPowerOfTwo, MAX_ELEMENTS } from './arguments.js';
import { checkDomain, Domain } from './domain.js';
import { checkWords } from './fields.js';

const MOST_PIECE_WORDS = 2 ** 21;

/** A call holds two buffers, and staging for each. They may take half of a budget; the rest is the device's own. */
const PIECES_IN_BUDGET = 8;

/** The size of a buffer, unless one column is longer. */
function pieceWords(device: Device, budgetBytes = Infinity): number {
  return Math.min(MOST_PIECE_WORDS, device.maxBufferWords, budgetBytes / 8 / PIECES_IN_BUDGET);
}

/** Row hashing takes this many columns at a time; a multiple of the rate. */
const HASHED_COLUMNS = 4 * RATE;

/** The common length of at least one column. */
function checkColumns(columns: readonly BigUint64Array[]): number {
  if (checkArray(columns, 'columns').length === 0) throw invalidArgument('columns', 'a column', 'none');
  for (const [index, column] of columns.entries()) {
    if (checkWords(column, `columns[${index}]`).length === columns[0].length) continue;
    throw invalidArgument(`columns[${index}]`, `${columns[0].length} words like columns[0]`, String(column.length));
  }
  return columns[0].length;
}

function allocate(device: Device, columns: number, rows: number): Region {
  return { buffer: device.allocate(columns * rows, 'columns'), offset: 0, columns, rows, stride: rows };
}

/** Interpolates each column on `from`, if given, and then evaluates it on `to`, if given. */
async function transform(
  device: Device,
  columns: readonly BigUint64Array[],
  { from, to }: { from?: Domain; to?: Domain },
  budgetBytes?: number,
): Promise<BigUint64Array[]> {
  const rows = columns[0].length;
  const longest = Math.max(rows, to?.length ?? 0);
  if (longest > device.maxBufferWords) {
    const message = `a column of ${longest} words is above this device's limit of ${device.maxBufferWords}`;
    throw new TritonError('LIMIT_EXCEEDED', message, { words: longest, limit: device.maxBufferWords });
  }
  const fitting = Math.floor(pieceWords(device, budgetBytes) / longest);
  const width = Math.min(columns.length, Math.max(1, fitting));
  const given = allocate(device, width, rows);
  const coefficients = from ? allocate(device, width, rows) : given;
  const wanted = to ? allocate(device, width, to.length) : coefficients;

  const results = columns.map(() => new BigUint64Array(wanted.rows));
  for (let first = 0; first < columns.length; first += width) {
    const used = (region: Region): Region => sliceColumns(region, 0, Math.min(width, columns.length - first));
    device.write(used(given), columns.slice(first, first + width));
    if (from)
      device.run({ kernel: 'interpolate', source: used(given), target: used(coefficients), offset: from.offset });
    if (to) device.run({ kernel: 'evaluate', source: used(coefficients), target: used(wanted), offset: to.offset });
    await device.read(used(wanted), results.slice(first, first + width));
  }
  return results;
}

function subgroupOf(rows: number): Domain {
  return new Domain(checkPowerOfTwo(rows, 'the length of the columns', MAX_ELEMENTS));
}

/** The domain that columns of this length hold values on. */
function sourceDomain(rows: number, domain: Domain | undefined, place: string): Domain {
  if (domain === undefined) return subgroupOf(rows);
  if (checkDomain(domain, place).length === rows) return domain;
  throw invalidArgument(place, `a domain as long as the columns, ${rows}`, String(domain.length));
}

export function evaluateColumns(
  device: Device,
  columns: readonly BigUint64Array[],
  domain?: Domain,
  budgetBytes?: number,
): Promise<BigUint64Array[]> {
  const rows = checkColumns(columns);
  if (rows === 0) throw invalidArgument('columns[0]', 'a coefficient', 'none');
  return transform(
    device,
    columns,
    { to: domain === undefined ? subgroupOf(rows) : checkDomain(domain, 'domain') },
    budgetBytes,
  );
}

export function interpolateColumns(
  device: Device,
  columns: readonly BigUint64Array[],
  domain?: Domain,
): Promise<BigUint64Array[]> {
  return transform(device, columns, { from: sourceDomain(checkColumns(columns), domain, 'domain') });
}

export function extendColumns(
  device: Device,
  columns: readonly BigUint64Array[],
  target: Domain,
  source?: Domain,
): Promise<BigUint64Array[]> {
  const from = sourceDomain(checkColumns(columns), source, 'source');
  return transform(device, columns, { from, to: checkDomain(target, 'target') });
}

export async function hashRowsOf(
  device: Device,
  columns: readonly BigUint64Array[],
  budgetBytes?: number,
): Promise<BigUint64Array> {
  const rows = checkColumns(columns);
  const digests = new BigUint64Array(DIGEST_WORDS * rows);
  if (rows === 0) return digests;
  const blockRows = Math.min(rows, Math.floor(pieceWords(device, budgetBytes) / HASHED_COLUMNS));
  const cells = allocate(device, Math.min(columns.length, HASHED_COLUMNS), blockRows);
  const states = allocate(device, STATE_WORDS - RATE, blockRows);

  for (let row = 0; row < rows; row += blockRows) {
    const count = Math.min(blockRows, rows - row);
    const state = sliceRows(states, 0, count);
    for (let column = 0; column < columns.length; column += HASHED_COLUMNS) {
      const piece = columns.slice(column, column + HASHED_COLUMNS).map((words) => words.subarray(row, row + count));
      const source = sliceRows(sliceColumns(cells, 0, piece.length), 0, count);
      const last = column + piece.length === columns.length;
      device.write(source, piece);
      device.run({ kernel: 'absorb', source, state, first: column === 0, last });
      if (!last) await device.finish();
    }
    const planes = Array.from({ length: DIGEST_WORDS }, () => new BigUint64Array(count));
    await device.read(sliceColumns(state, 0, DIGEST_WORDS), planes);
    planes.forEach((words, word) =>
      copyRuns(count, 1, { words }, { words: digests, first: DIGEST_WORDS * row + word, step: DIGEST_WORDS }),
    );
  }
  return digests;
}
