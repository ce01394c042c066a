import type { Digest } from '../hash/digest.js';
import { INSTRUCTIONS } from '../isa/instructions.js';
import { complete, type Steps } from '../steps.js';
import type { Execution, RunOptions } from './execution.js';
import { traceBytesOf, type TraceSizes } from './footprint.js';
import { log2PaddedHeightOf, type TableHeights } from './heights.js';
import type { Machine } from './machine.js';
import { RegisterWriter } from './register-log.js';
import { execute, type RunResult } from './run.js';
import { Tally } from './tally.js';

/** What a proof of an execution will claim and how large it will be. */
export interface Measurement extends RunResult {
  readonly programDigest: Digest;
  /** How many words of public input the program read. A claim with more input than that has no proof. */
  readonly inputRead: number;
  readonly heights: TableHeights;
  readonly log2PaddedHeight: number;
  /** A bound on the memory that `trace`, `createBaseTable` and filling take together. */
  readonly traceBytes: number;
  /** For `trace`, which allocates each array once. */
  readonly sizes: TraceSizes;
}

/** Runs a program and counts the rows of its tables, without keeping them. Throws as `run` does. */
export function measure(execution: Execution, options: RunOptions = {}): Measurement {
  return complete(measureInSteps(execution, options));
}

export function* measureInSteps(execution: Execution, options: RunOptions): Steps<Measurement> {
  const sizer = new Sizer(execution.program);
  try {
    return yield* execute(execution, options, sizer, (vm) => sizer.measurementOf(vm));
  } finally {
    sizer.wipe();
  }
}

export class Sizer extends Tally {
  protected readonly registers = new RegisterWriter();
  #spongeSteps = 0;
  #hashSteps = 0;
  #stackSize = 0;
  #callDepth = 0;

  override beginCycle(vm: Machine): void {
    super.beginCycle(vm);
    this.registers.append(vm);
    this.#stackSize = Math.max(this.#stackSize, vm.stack.length);
    this.#callDepth = Math.max(this.#callDepth, vm.jumpStack.length);
  }

  override resetSponge(): void {
    super.resetSponge();
    this.#spongeSteps++;
  }

  override permute(opcode: number, rounds: BigUint64Array): void {
    super.permute(opcode, rounds);
    if (opcode === INSTRUCTIONS.hash.opcode) this.#hashSteps++;
    else this.#spongeSteps++;
  }

  measurementOf(vm: Machine): Measurement {
    this.checkHeight(vm.limits);
    const { heights } = this;
    const sizes = this.#sizesAfter(vm);
    return {
      output: vm.output.toArray(),
      cycles: vm.cycle,
      programDigest: vm.programDigest,
      inputRead: vm.consumed.publicInput,
      heights,
      log2PaddedHeight: log2PaddedHeightOf(heights),
      traceBytes: traceBytesOf(heights, sizes),
      sizes,
    };
  }

  #sizesAfter(vm: Machine): TraceSizes {
    const spongeSteps = this.#spongeSteps;
    const hashSteps = this.#hashSteps;
    const stackSize = this.#stackSize;
    const callDepth = this.#callDepth;
    return {
      registerWords: this.registers.wordCount,
      spongeSteps,
      hashSteps,
      ramCells: vm.ram.addresses.length,
      u32Sections: this.u32.size,
      stackSize,
      callDepth,
      runBytes: vm.allocatedBytes + this.u32.allocatedBytes,
    };
  }

  override wipe(): void {
    super.wipe();
    this.registers.wipe();
  }
}
