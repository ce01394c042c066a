import type { Machine } from '../vm/machine.js';
import type { WordList } from '../math/packed/word-list.js';
import type { StackNames } from './stack-names.js';

const FIRST_INTERVAL = 256;
const MOST_SNAPSHOTS = 128;
const MOST_BYTES = 2 ** 26;

/** All that a run changes, before one cycle. */
export class Snapshot {
  readonly cycle: number;
  readonly bytes: number;
  readonly #registers: Pick<Machine, 'cycle' | 'address' | 'hasSponge'>;
  readonly #consumed: Machine['consumed'];
  readonly #jumpStack: Uint32Array;
  readonly #words: Record<'stack' | 'output' | 'addresses' | 'values' | 'sponge', BigUint64Array>;
  readonly #names: StackNames;

  constructor(vm: Machine, names: StackNames) {
    const copy = ({ words, length }: WordList): BigUint64Array => words.slice(0, length);
    this.cycle = vm.cycle;
    this.bytes = Snapshot.bytesOf(vm);
    this.#registers = { cycle: vm.cycle, address: vm.address, hasSponge: vm.hasSponge };
    this.#consumed = { ...vm.consumed };
    this.#jumpStack = new Uint32Array(vm.jumpStack);
    this.#words = {
      stack: copy(vm.stack),
      output: copy(vm.output),
      addresses: vm.ram.addresses.slice(),
      values: copy(vm.ram.values),
      sponge: vm.sponge.slice(),
    };
    this.#names = names.slice();
  }

  /** A word of the stack comes with a reference to its name, which takes up to 56 bytes more. */
  static bytesOf({ stack, ram, output, jumpStack }: Machine): number {
    return 72 * stack.length + 16 * ram.values.length + 8 * output.length + 4 * jumpStack.length;
  }

  /** Takes a new machine to this cycle, and returns the names of its stack. */
  restore(vm: Machine): StackNames {
    const { stack, output, addresses, values, sponge } = this.#words;
    Object.assign(vm, this.#registers);
    Object.assign(vm.consumed, this.#consumed);
    for (const origin of this.#jumpStack) vm.jumpStack.push(origin);
    for (const address of addresses) vm.ram.cellAt(address, false);
    overwrite(vm.ram.values, values);
    overwrite(vm.stack, stack);
    overwrite(vm.output, output);
    vm.sponge.set(sponge);
    return this.#names.slice();
  }
}

function overwrite(list: WordList, words: BigUint64Array): void {
  list.reserve(words.length - list.length);
  list.words.set(words);
  list.length = words.length;
}

/** Evenly spaced snapshots of a run. When they grow too many or too large, every other one goes. */
export class History {
  #snapshots: Snapshot[] = [];
  #interval = FIRST_INTERVAL;

  get bytes(): number {
    return this.#snapshots.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** To be called before each cycle. */
  record(vm: Machine, names: StackNames): void {
    if (vm.cycle % this.#interval !== 0 || vm.cycle <= (this.#snapshots.at(-1)?.cycle ?? 0)) return;
    const bytes = Snapshot.bytesOf(vm);
    if (bytes > MOST_BYTES) return;
    while (this.#snapshots.length === MOST_SNAPSHOTS || this.bytes + bytes > MOST_BYTES) {
      this.#interval *= 2;
      this.#snapshots = this.#snapshots.filter(({ cycle }) => cycle % this.#interval === 0);
      if (vm.cycle % this.#interval !== 0) return;
    }
    this.#snapshots.push(new Snapshot(vm, names));
  }

  /** The last snapshot that is not after `cycle`. */
  upTo(cycle: number): Snapshot | undefined {
    return this.#snapshots.findLast((snapshot) => snapshot.cycle <= cycle);
  }
}
