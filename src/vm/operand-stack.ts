import type { Felt } from '../math/field.js';
import { WordList } from '../math/packed/word-list.js';

/** Register 0 is the top of the stack. The machine checks depth, so nothing here does. */
export class OperandStack extends WordList {
  get(register: number): Felt {
    return this.words[this.length - 1 - register];
  }

  set(register: number, word: Felt): void {
    this.words[this.length - 1 - register] = word;
  }

  pop(): Felt {
    return this.words[--this.length];
  }

  drop(count: number): void {
    this.length -= count;
  }

  low(register: number): number {
    return this.halves[2 * (this.length - 1 - register)];
  }

  high(register: number): number {
    return this.halves[2 * (this.length - 1 - register) + 1];
  }

  setU32(register: number, value: number): void {
    const at = 2 * (this.length - 1 - register);
    this.halves[at] = value;
    this.halves[at + 1] = 0;
  }

  /** Copies register i to `target[offset + i]`, for the top `count` registers. */
  copyTo(target: BigUint64Array, offset: number, count: number): void {
    const { words, length } = this;
    for (let register = 0; register < count; register++) target[offset + register] = words[length - 1 - register];
  }

  /** Overwrites register i with `source[i]`, for the top `count` registers. */
  copyFrom(source: BigUint64Array, count: number): void {
    const { words, length } = this;
    for (let register = 0; register < count; register++) words[length - 1 - register] = source[register];
  }

  /** Whether the top `count` registers all hold 0. */
  isZero(count: number): boolean {
    let bits = 0;
    for (let half = 2 * (this.length - count); half < 2 * this.length; half++) bits |= this.halves[half];
    return bits === 0;
  }

  /** Adds `count` registers, for the caller to overwrite. */
  grow(count: number): void {
    this.reserve(count);
    this.length += count;
  }

  /** Takes a word out of register `from` and inserts it as register `to`. */
  move(from: number, to: number): void {
    const word = this.get(from);
    const step = Math.sign(to - from);
    for (let register = from; register !== to; register += step) this.set(register, this.get(register + step));
    this.set(to, word);
  }
}
