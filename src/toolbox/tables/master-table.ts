import { invalidArgument } from '../../arguments.js';
import { range, splitEvenly } from '../../math/runs.js';
import type { Workspace } from '../../streaming/workspace.js';
import { TritonError } from '../../errors.js';
import { extension as arithmetic, type XFelt } from '../../math/extension.js';
import { wipe } from '../../math/packed/words.js';
import { quote, typeName } from '../../quote.js';
import { joinWordValues } from '../../tables/master/point-values.js';
import { joinWordColumns, toXFelts } from '../air/columns.js';
import { indexIn } from '../air/names.js';
import { withWorkspace } from '../air/running.js';
import { withDevice } from '../backend.js';
import { checkArray, checkCount } from '../math/arguments.js';
import { evaluateColumns, hashRowsOf } from '../math/columns.js';
import type { Domain } from '../math/domain.js';
import { extension, type ElementsLike, type Field, type XFeltLike } from '../math/fields.js';
import { MerkleTree } from '../math/merkle.js';
import { Polynomial } from '../math/polynomial.js';
import { byLength, extensionRowAt, hashRows, rowsAt, weigh, type WordColumns } from './passes.js';
import type { Domains, TablePlan } from './table-plan.js';

export type ExtensionDomain = 'fri' | 'quotient';

/** The word columns that are transformed at a time; a multiple of 3. */
const CHUNK_WORDS = 12;

/** 1, x and x²: what the words of an extension element are multiples of. */
const BASIS: readonly XFelt[] = [
  [1n, 0n, 0n],
  [0n, 1n, 0n],
  [0n, 0n, 1n],
];

/**
 * Columns over the field of `T`, each held as a polynomial. A column is named by its index or by one of `columnNames`,
 * and comes as a new `BigUint64Array`, which `field.unpack` turns into elements.
 */
export class MasterTable<T> {
  readonly field: Field<T>;
  readonly columnNames: readonly string[];
  readonly domains: Domains;
  /** Whether the extended table is kept once it has been computed. If not, each use streams it. */
  readonly cachesExtension: boolean;

  /** @internal */
  protected readonly tablePlan: TablePlan;
  readonly #polynomials: WordColumns;
  #cache: Promise<WordColumns> | undefined;
  #wiped = false;

  /** @internal */
  constructor(tablePlan: TablePlan, field: Field<T>, columnNames: readonly string[], polynomials: WordColumns) {
    this.field = field;
    this.columnNames = columnNames;
    this.domains = tablePlan.domains;
    this.cachesExtension = tablePlan.caches;
    this.tablePlan = tablePlan;
    this.#polynomials = polynomials;
  }

  get width(): number {
    return this.columnNames.length;
  }

  /** The column's cells, padding included: its values on the trace domain. */
  async traceColumn(column: number | string): Promise<BigUint64Array> {
    return this.#valuesOf(column, this.domains.trace);
  }

  async traceColumns(): Promise<BigUint64Array[]> {
    const columns: BigUint64Array[] = [];
    for await (const column of this.#stream(this.domains.trace)) columns.push(column);
    return columns;
  }

  /** The random polynomial that hides the column outside the trace domain. */
  randomizer(column: number | string): Polynomial<T> {
    const rows = this.domains.trace.length;
    return polynomialOf(
      this.field,
      this.#wordsOf(this.#polynomials, column).map((words) => words.subarray(rows)),
    );
  }

  /** The polynomial of least degree through the column, plus (X^N − 1) times its randomizer. */
  randomizedInterpolant(column: number | string): Polynomial<T> {
    return polynomialOf(this.field, this.#wordsOf(this.#polynomials, column));
  }

  /** The values of the column's randomized interpolant. */
  async extendedColumn(column: number | string, domain: ExtensionDomain = 'fri'): Promise<BigUint64Array> {
    const { length } = this.#domainNamed(domain);
    if (!this.cachesExtension) return this.#valuesOf(column, this.domains[domain]);
    const index = indexIn(this.columnNames, column, 'column');
    return joinWordColumns(this.#wordsOf(await this.#extension(), index), this.tablePlan.widest.length / length);
  }

  /** Every extended column in turn. Without the cache, only a few exist at a time. */
  async *extendedColumns(domain: ExtensionDomain = 'fri'): AsyncGenerator<BigUint64Array, void, undefined> {
    if (!this.cachesExtension) return yield* this.#stream(this.#domainNamed(domain));
    for (const column of range(this.width)) yield this.extendedColumn(column, domain);
  }

  /** The Tip5 hash of each row on the FRI domain, five words for each. */
  async rowHashes(): Promise<BigUint64Array> {
    const { backend, domains, widest, memory, callBudgetBytes } = this.tablePlan;
    if (this.cachesExtension && widest.length === domains.fri.length) {
      return this.#unlessWiped(async () => {
        const columns = await this.#extension();
        return withDevice(backend, (device) => hashRowsOf(device, columns, callBudgetBytes), callBudgetBytes);
      });
    }
    const layout = { length: domains.fri.length, cosets: memory.cosets };
    return this.pass((workspace, polynomials) => hashRows(workspace, polynomials, layout));
  }

  /** The tree over `rowHashes`. A proof commits to its root. */
  async merkleTree(): Promise<MerkleTree> {
    return new MerkleTree(await this.rowHashes());
  }

  /** The value of each randomized interpolant at one point. */
  async outOfDomainRow(point: XFeltLike): Promise<XFelt[]> {
    const x = extension.from(point, 'point');
    const values = await this.pass((workspace, polynomials) => extensionRowAt(workspace, polynomials, x));
    return this.field.words === 1 ? values : joinWordValues(values);
  }

  /** Σ weights[i] · randomizedInterpolant(i) */
  async weightedSum(weights: ElementsLike<XFelt>): Promise<Polynomial<XFelt>> {
    const given = toXFelts(weights, 'weights');
    if (given.length !== this.width) {
      throw invalidArgument('weights', `one for each of the ${this.width} columns`, String(given.length));
    }
    const byWord = given.flatMap((weight) => BASIS.slice(0, this.field.words).map((x) => arithmetic.mul(weight, x)));
    return polynomialOf(extension, await this.pass((workspace, polynomials) => weigh(workspace, polynomials, byWord)));
  }

  /** The rows at these indices of the FRI domain, which may come in any order and may repeat. */
  async revealRows(indices: readonly number[]): Promise<T[][]> {
    const { domains, widest } = this.tablePlan;
    const { fri } = domains;
    const rows = Array.from(checkArray(indices, 'indices'), (row, at) => checkCount(row, `indices[${at}]`, fri.length));
    if (this.#cache || rows.length === 0) {
      const columns = await this.#unlessWiped(async () => (await this.#cache) ?? []);
      const step = widest.length / fri.length;
      return rows.map((row) => this.field.unpack(BigUint64Array.from(columns, (words) => words[step * row])));
    }
    const points = rows.map((row) => fri.point(row));
    const revealed = await this.pass((workspace, polynomials) => rowsAt(workspace, polynomials, points));
    return revealed.map((words) => this.field.unpack(words));
  }

  /** Zeroes what the table holds, which includes secret input. Calls under way, and later ones, fail with `CLOSED`. */
  wipe(): void {
    this.#wiped = true;
    wipe(...this.#polynomials);
    this.#cache?.then((columns) => wipe(...columns)).catch(() => {});
    this.#cache = undefined;
  }

  /** @internal */
  protected pass<R>(task: (workspace: Workspace, polynomials: WordColumns) => Promise<R>): Promise<R> {
    const { backend, memory, callBudgetBytes } = this.tablePlan;
    return this.#unlessWiped(() =>
      withWorkspace(backend, memory, (workspace) => task(workspace, this.#polynomials), callBudgetBytes),
    );
  }

  async #unlessWiped<R>(task: () => Promise<R>): Promise<R> {
    this.#checkOpen();
    const result = await task();
    this.#checkOpen();
    return result;
  }

  #checkOpen(): void {
    if (this.#wiped) throw new TritonError('CLOSED', 'the table has been wiped');
  }

  #domainNamed(name: ExtensionDomain): Domain {
    if (name === 'fri' || name === 'quotient') return this.domains[name];
    throw invalidArgument('domain', '"fri" or "quotient"', typeof name === 'string' ? quote(name) : typeName(name));
  }

  #wordsOf(columns: WordColumns, column: number | string): WordColumns {
    this.#checkOpen();
    const first = this.field.words * indexIn(this.columnNames, column, 'column');
    return columns.slice(first, first + this.field.words);
  }

  #evaluate(polynomials: WordColumns, domain: Domain): Promise<BigUint64Array[]> {
    const { backend, callBudgetBytes } = this.tablePlan;
    return this.#unlessWiped(() =>
      withDevice(backend, (device) => evaluateColumns(device, polynomials, domain, callBudgetBytes), callBudgetBytes),
    );
  }

  async #valuesOf(column: number | string, domain: Domain): Promise<BigUint64Array> {
    return takeColumn(await this.#evaluate(this.#wordsOf(this.#polynomials, column), domain));
  }

  #chunks(): WordColumns[] {
    return byLength(this.#polynomials).flatMap((part) =>
      splitEvenly(part.length, CHUNK_WORDS).map(({ first, count }) => part.slice(first, first + count)),
    );
  }

  async *#stream(domain: Domain): AsyncGenerator<BigUint64Array, void, undefined> {
    for (const chunk of this.#chunks()) {
      const values = await this.#evaluate(chunk, domain);
      while (values.length > 0) yield takeColumn(values.splice(0, this.field.words));
    }
  }

  /** All word columns on the widest domain. A failure is not kept. */
  async #extension(): Promise<WordColumns> {
    const extend = async (): Promise<WordColumns> => {
      const columns: BigUint64Array[] = [];
      for (const chunk of this.#chunks()) columns.push(...(await this.#evaluate(chunk, this.tablePlan.widest)));
      return columns;
    };
    try {
      return await (this.#cache ??= extend());
    } catch (error) {
      this.#cache = undefined;
      throw error;
    }
  }
}

/** Joins word columns, and leaves no other copy. */
function takeColumn(wordColumns: WordColumns): BigUint64Array {
  const column = joinWordColumns(wordColumns);
  wipe(...wordColumns);
  return column;
}

function polynomialOf<T>(field: Field<T>, wordColumns: WordColumns): Polynomial<T> {
  const words = joinWordColumns(wordColumns);
  const polynomial = Polynomial.from(field, words);
  wipe(words);
  return polynomial;
}
