/**
 * Lists the indices of `keys` by key: a counting sort, for keys below about their number. Equal keys keep the order that
 * they have in `within`, which is by default that of the indices.
 */
export function orderByKey(keys: Uint32Array, within?: Uint32Array): Uint32Array {
  let greatest = 0;
  for (let i = 0; i < keys.length; i++) greatest = Math.max(greatest, keys[i]);
  const next = new Uint32Array(greatest + 2);
  for (let i = 0; i < keys.length; i++) next[keys[i] + 1]++;
  for (let key = 0; key < greatest; key++) next[key + 1] += next[key];
  const order = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) {
    const index = within ? within[i] : i;
    order[next[keys[index]]++] = index;
  }
  next.fill(0);
  return order;
}

/**
 * Orders a memory's accesses, given in the order of time, by their place. Counts in `clockJumps` the cycles that pass
 * between two accesses of one place. Without `cycles`, there is one access in each cycle.
 */
export function orderAccesses(places: Uint32Array, clockJumps: Uint32Array, cycles?: Uint32Array): Uint32Array {
  const order = orderByKey(places);
  for (let row = 1; row < order.length; row++) {
    const earlier = order[row - 1];
    const later = order[row];
    if (places[earlier] === places[later]) clockJumps[cycles ? cycles[later] - cycles[earlier] : later - earlier]++;
  }
  return order;
}

/** Consecutive runs of rows, and the one that was last asked about. */
export class Sections {
  /** −1 before the first `seek`. */
  current = -1;
  firstRow = 0;
  #endRow = 0;
  readonly #starts: Uint32Array;

  constructor(count: number, rowsOf: (section: number) => number) {
    this.#starts = new Uint32Array(count + 1);
    for (let section = 0; section < count; section++)
      this.#starts[section + 1] = this.#starts[section] + rowsOf(section);
  }

  /** Goes to the section that holds a row, and says whether that is another than before. */
  seek(row: number): boolean {
    if (row >= this.firstRow && row < this.#endRow) return false;
    let low = 0;
    for (let high = this.#starts.length - 1; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle] <= row) low = middle;
      else high = middle;
    }
    this.current = low;
    this.firstRow = this.#starts[low];
    this.#endRow = this.#starts[low + 1];
    return true;
  }

  wipe(): void {
    this.#starts.fill(0);
  }
}
