// The processor's 16 stack registers and 6 helper words would take 176 bytes a cycle, but an instruction changes few of
// them. The stack's word at position i is kept in slot i mod 16, so that a push or a pop changes one slot and not all.
import { STACK_REGISTERS } from '../isa/instructions.js';
import { halvesOf } from '../math/packed/words.js';
import { HELPER_WORDS, type Machine } from './machine.js';

export const SLOTS = STACK_REGISTERS + HELPER_WORDS;

/** Every cycle that is a multiple of this logs all slots, so that reading can start there. */
export const SNAPSHOT_CYCLES = 256;

export interface RegisterLog {
  /** For each cycle, a bit for each slot that differs from the cycle before. */
  readonly changes: Uint32Array;
  /** The new words, by cycle and then by slot. */
  readonly words: BigUint64Array;
  /** Where each snapshot starts in `words`. */
  readonly snapshots: Uint32Array;
}

/** Follows a run, cycle by cycle. Without a log to write to, it only counts the words that one needs. */
export class RegisterWriter {
  wordCount = 0;
  readonly #slots = new Uint32Array(2 * SLOTS);
  #log: RegisterLog | undefined;
  #target: Uint32Array | undefined;
  #helpers: Uint32Array | undefined;

  /** The log must hold what has been written so far, and have room for the cycles that follow. */
  writeTo(log: RegisterLog | undefined): void {
    this.#log = log;
    this.#target = log && halvesOf(log.words);
  }

  append(vm: Machine): void {
    const slots = this.#slots;
    const target = this.#target;
    const log = this.#log;
    const { cycle, stack } = vm;
    const helpers = (this.#helpers ??= halvesOf(vm.helpers));
    const isSnapshot = cycle % SNAPSHOT_CYCLES === 0;
    if (log && isSnapshot) log.snapshots[cycle / SNAPSHOT_CYCLES] = this.wordCount;
    const deepest = stack.length - STACK_REGISTERS;
    let changes = 0;
    for (let slot = 0; slot < SLOTS; slot++) {
      const isHelper = slot >= STACK_REGISTERS;
      const source = isHelper ? helpers : stack.halves;
      const at = 2 * (isHelper ? slot - STACK_REGISTERS : deepest + ((slot - deepest) & (STACK_REGISTERS - 1)));
      if (!isSnapshot && slots[2 * slot] === source[at] && slots[2 * slot + 1] === source[at + 1]) continue;
      slots[2 * slot] = source[at];
      slots[2 * slot + 1] = source[at + 1];
      changes |= 1 << slot;
      if (target) {
        target[2 * this.wordCount] = source[at];
        target[2 * this.wordCount + 1] = source[at + 1];
      }
      this.wordCount++;
    }
    if (log) log.changes[cycle] = changes;
  }

  wipe(): void {
    this.#slots.fill(0);
  }
}

/** Replays a log. Going to the next cycle is cheap, and going anywhere takes at most 256 such steps. */
export class RegisterReader {
  /** The slots at the start of the cycle last sought. Its helper words are those of an earlier instruction. */
  readonly words = new BigUint64Array(SLOTS);
  readonly halves = halvesOf(this.words);
  readonly #source: Uint32Array;
  #cycle = -1;
  #offset = 0;
  readonly #log: RegisterLog;

  constructor(log: RegisterLog) {
    this.#log = log;
    this.#source = halvesOf(log.words);
  }

  static stackSlot(stackSize: number, register: number): number {
    return (stackSize - 1 - register) & (STACK_REGISTERS - 1);
  }

  static helperSlot(index: number): number {
    return STACK_REGISTERS + index;
  }

  seek(cycle: number): void {
    const log = this.#log;
    const halves = this.halves;
    const source = this.#source;
    const snapshot = cycle - (cycle % SNAPSHOT_CYCLES);
    if (cycle < this.#cycle || snapshot > this.#cycle) {
      this.#cycle = snapshot - 1;
      this.#offset = log.snapshots[snapshot / SNAPSHOT_CYCLES];
    }
    while (this.#cycle < cycle) {
      for (let changes = log.changes[++this.#cycle]; changes !== 0; changes &= changes - 1, this.#offset++) {
        const slot = 31 - Math.clz32(changes & -changes);
        halves[2 * slot] = source[2 * this.#offset];
        halves[2 * slot + 1] = source[2 * this.#offset + 1];
      }
    }
  }
}
