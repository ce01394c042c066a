import { RATE, STATE_WORDS } from '../hash/tip5-constants.js';
import { paddedWords, type Program } from '../isa/program.js';
import { limitExceeded, type Limits } from '../limits.js';
import { permutationTrace } from '../hash/permutation.js';
import { CascadeLookups } from './cascade-lookups.js';
import { log2PaddedHeightOf, LOOKUP_HEIGHT, tallestTable, type TableHeights } from './heights.js';
import { PERMUTATION_ROWS, type Machine, type Observer } from './machine.js';
import { U32Lookups } from './u32-lookups.js';

const CYCLES_BETWEEN_CHECKS = 1024;

/** Calls `visit` with the states of each permutation that hashing the program takes. */
export function hashProgram(program: Program, visit: (rounds: BigUint64Array) => void): void {
  const words = paddedWords(program);
  const sponge = new BigUint64Array(STATE_WORDS);
  const rounds = new BigUint64Array(PERMUTATION_ROWS * STATE_WORDS);
  for (let first = 0; first < words.length; first += RATE) {
    sponge.set(words.subarray(first, first + RATE));
    permutationTrace(sponge, rounds);
    visit(rounds);
  }
}

/** Counts the rows of the nine tables as a program runs. Its subclasses keep more. */
export class Tally implements Observer {
  readonly cascade = new CascadeLookups();
  readonly u32 = new U32Lookups();
  protected programRows = 0;
  protected cycles = 0;
  protected opStackRows = 0;
  protected ramRows = 0;
  protected hashRows = 0;

  constructor(program: Program) {
    hashProgram(program, (rounds) => {
      this.programRows += RATE;
      this.hashRows += PERMUTATION_ROWS;
      this.cascade.add(rounds);
    });
  }

  get heights(): TableHeights {
    return {
      program: this.programRows,
      processor: this.cycles,
      opStack: this.opStackRows,
      ram: this.ramRows,
      jumpStack: this.cycles,
      hash: this.hashRows,
      cascade: this.cascade.size,
      lookup: LOOKUP_HEIGHT,
      u32: this.u32.rows,
    };
  }

  checkHeight(limits: Limits): void {
    const { heights } = this;
    if (log2PaddedHeightOf(heights) <= limits.maxLog2PaddedHeight) return;
    const what = `the ${tallestTable(heights)} table has more than 2^${limits.maxLog2PaddedHeight} rows`;
    throw limitExceeded(limits, 'maxLog2PaddedHeight', what);
  }

  beginCycle(vm: Machine): void {
    if (++this.cycles % CYCLES_BETWEEN_CHECKS === 0) this.checkHeight(vm.limits);
  }

  resizeStack(_vm: Machine, growth: number): void {
    this.opStackRows += Math.abs(growth);
  }

  accessRam(_vm: Machine, _cell: number, _isRead: boolean): void {
    this.ramRows++;
  }

  resetSponge(): void {
    this.hashRows++;
  }

  permute(_opcode: number, rounds: BigUint64Array): void {
    this.hashRows += PERMUTATION_ROWS;
    this.cascade.add(rounds);
  }

  lookUpU32(opcode: number, left: number, right: number, leftHigh = 0): void {
    this.u32.add(opcode, left, right, leftHigh);
  }

  wipe(): void {
    this.cascade.wipe();
    this.u32.wipe();
  }
}
