type Column = Uint8Array | Uint32Array | BigUint64Array;

interface ColumnType {
  new (length: number): Column;
  readonly BYTES_PER_ELEMENT: number;
}

/** For each column, its type and how many elements an entry takes. */
type Layout = Readonly<Record<string, readonly [type: ColumnType, elements: number]>>;

type Columns<Of extends Layout> = { readonly [Name in keyof Of]: InstanceType<Of[Name][0]> };

/** Columns that are resized together, and leave no copy behind. */
export class GrowingLog<Of extends Layout> {
  capacity = 0;
  columns: Columns<Of>;
  readonly #layout: Of;

  constructor(layout: Of) {
    this.#layout = layout;
    this.columns = this.#allocate(0);
  }

  bytesAt(capacity: number): number {
    const columns = Object.values(this.#layout);
    return columns.reduce((sum, [type, elements]) => sum + type.BYTES_PER_ELEMENT * Math.ceil(capacity * elements), 0);
  }

  /** Keeps the entries that fit. */
  resize(capacity: number): void {
    const resized = this.#allocate(capacity);
    for (const [name, column] of Object.entries<Column>(this.columns)) {
      const [from, to] = [bytesOf(column), bytesOf(resized[name])];
      to.set(from.subarray(0, to.length));
      from.fill(0);
    }
    this.columns = resized;
    this.capacity = capacity;
  }

  #allocate(capacity: number): Columns<Of> {
    const columns = Object.entries(this.#layout).map(([name, [type, elements]]) => [
      name,
      new type(Math.ceil(capacity * elements)),
    ]);
    return Object.fromEntries(columns) as Columns<Of>;
  }
}

function bytesOf({ buffer }: Column): Uint8Array {
  return new Uint8Array(buffer);
}
