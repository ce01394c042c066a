import { sliceRows, type Region } from '../../backend/kernels.js';
import { columnJobs } from '../../streaming/column-jobs.js';
import { blockOf, fillBlock, liesOnDevice, readable, splitAtBuffers } from '../../streaming/in-place.js';
import type { Feeder } from '../../streaming/feeder.js';
import { range, runsOf, withGapsFilled, type Run } from '../../math/runs.js';
import type { Matrix } from '../../streaming/matrix.js';
import type { Workspace } from '../../streaming/workspace.js';
import { base, type Felt } from '../../math/field.js';

export interface PolynomialTableShape {
  readonly columns: number;
  /** N, the size of the trace domain and of each coset. */
  readonly traceLength: number;
  /** Random coefficients in each column; at most N. */
  readonly randomizers: number;
  /** Whether values take the place of the coefficients, which halves the memory and costs an interpolation. */
  readonly inPlace: boolean;
  /** How many columns stay in memory where there is a store. */
  readonly residentColumns?: number;
}

/**
 * Columns as polynomials: the interpolant of the trace, plus (X^N − 1) times a randomizer. The coefficients from N up
 * are thus the randomizer, and never change. With them, the values on any one coset determine the rest.
 */
export class PolynomialTable {
  /** N + h rows. Valid after `interpolate`, and, if values are in place, until `evaluateOn`. */
  readonly coefficients: Matrix;
  /** Its first N rows are each column's values on the coset last asked for. The trace is written here first. */
  readonly values: Matrix;
  readonly #shape: PolynomialTableShape;
  /** For each column, the offset of the coset in `values`. */
  readonly #offsets: (Felt | undefined)[];
  readonly #interpolated: boolean[];

  constructor(workspace: Workspace, label: string, shape: PolynomialTableShape) {
    const { columns, traceLength, randomizers, inPlace, residentColumns } = shape;
    this.#shape = shape;
    this.coefficients = workspace.wideMatrix(label, columns, traceLength + randomizers, residentColumns);
    this.values = inPlace ? this.coefficients : workspace.wideMatrix(`values of ${label}`, columns, traceLength);
    this.#offsets = range(columns).map(() => 1n);
    this.#interpolated = range(columns).map(() => false);
  }

  /** Takes one randomizer for each column, and zeroes them. */
  async setRandomizers(workspace: Workspace, randomizers: readonly BigUint64Array[]): Promise<void> {
    const tail = { column: 0, row: this.#shape.traceLength };
    await workspace.alone((feeder) => this.coefficients.write(feeder, tail, randomizers));
    for (const randomizer of randomizers) randomizer.fill(0n);
  }

  async interpolate(workspace: Workspace): Promise<void> {
    const stale = range(this.#shape.columns).filter((column) => !this.#interpolated[column]);
    await this.#eachChunk(workspace, stale, 'coefficients', async (chunk, feeder) => {
      const values = await this.#readValues(feeder, chunk);
      const block = blockOf(chunk, this.#shape.traceLength);
      await fillBlock(
        feeder,
        { matrix: this.coefficients, block, standIn: 'input', reading: values },
        async (lower) => {
          await this.#interpolateLower(feeder, chunk, values, lower);
        },
      );
    });
    this.#interpolated.fill(true);
    if (this.#shape.inPlace) this.#offsets.fill(undefined);
  }

  /** Brings the values of some columns, ascending, to the coset offset·⟨ω⟩. */
  async evaluateOn(workspace: Workspace, offset: Felt, columns: readonly number[]): Promise<void> {
    const { traceLength, inPlace } = this.#shape;
    const wanted = inPlace ? columns : withGapsFilled(columns, workspace.bridgeableColumns(4 * traceLength));
    const elsewhere = wanted.filter((column) => this.#offsets[column] !== offset);
    await this.#eachChunk(workspace, elsewhere, 'values', async (chunk, feeder) => {
      const source = await this.#readCoefficients(feeder, chunk);
      const block = blockOf(chunk, traceLength);
      await fillBlock(feeder, { matrix: this.values, block, standIn: 'output', reading: source }, (target) =>
        feeder.run({ kernel: 'evaluate', source, target, offset }),
      );
    });
    for (const column of elsewhere) {
      this.#offsets[column] = offset;
      if (this.#shape.inPlace) this.#interpolated[column] = false;
    }
  }

  /** Leaves the coefficients only. */
  async dropValues(workspace: Workspace): Promise<void> {
    await this.interpolate(workspace);
    if (!this.#shape.inPlace) this.values.free();
  }

  #eachChunk(
    workspace: Workspace,
    columns: readonly number[],
    goal: 'coefficients' | 'values',
    work: (chunk: Run, feeder: Feeder) => Promise<void>,
  ): Promise<void> {
    const { traceLength, randomizers, inPlace } = this.#shape;
    const oneStep = columns.every((column) => this.#interpolated[column] === (goal === 'values'));
    const separate = oneStep && !inPlace && liesOnDevice(this.coefficients) && liesOnDevice(this.values);
    // Between two matrices on the device, only the randomizers pass through a work buffer.
    const rows = separate ? randomizers : traceLength + randomizers;
    const shared = workspace.sharedColumns(columns.length);
    const width = Math.min(workspace.capacity('input', rows), workspace.capacity('output', rows), shared);
    const alike = (a: number, b: number): boolean =>
      this.#interpolated[a] === this.#interpolated[b] && this.#offsets[a] === this.#offsets[b];
    return workspace.each(
      columnJobs(this.coefficients, runsOf(columns, Infinity, alike), width),
      async (job, feeder) => {
        for (const chunk of job.flatMap((run) => splitAtBuffers(this.values, run))) await work(chunk, feeder);
      },
    );
  }

  /** The values of a chunk: where they lie, or else copied to the output buffer. */
  #readValues(feeder: Feeder, chunk: Run): Promise<Region> {
    return readable(feeder, this.values, blockOf(chunk, this.#shape.traceLength), 'output');
  }

  /** All N + h coefficients, outside the output buffer. */
  async #readCoefficients(feeder: Feeder, chunk: Run): Promise<Region> {
    const { traceLength, randomizers } = this.#shape;
    const block = blockOf(chunk, traceLength + randomizers);
    if (this.#interpolated[chunk.first]) return readable(feeder, this.coefficients, block, 'input');
    const coefficients = feeder.region('input', block.columns, block.rows);
    const lower = sliceRows(coefficients, 0, traceLength);
    const source = await this.#interpolateLower(feeder, chunk, await this.#readValues(feeder, chunk), lower);
    feeder.run({ kernel: 'copy', source, target: sliceRows(coefficients, traceLength, randomizers) });
    return coefficients;
  }

  /** Computes the first N coefficients. Returns the others, which it leaves in the output buffer. */
  async #interpolateLower(
    feeder: Feeder,
    { first: column, count }: Run,
    values: Region,
    lower: Region,
  ): Promise<Region> {
    const { traceLength, randomizers } = this.#shape;
    const offset = this.#offsets[column]!;
    feeder.run({ kernel: 'interpolate', source: values, target: lower, offset });

    // On the coset X^N = offset^N, so interpolation has added that multiple of the randomizer to the low coefficients.
    const source = feeder.region('output', count, randomizers);
    await this.coefficients.load(feeder, { column, row: traceLength }, source);
    const factor = base.neg(base.pow(offset, traceLength));
    feeder.run({ kernel: 'addScaled', source, target: sliceRows(lower, 0, randomizers), factor });
    return source;
  }
}
