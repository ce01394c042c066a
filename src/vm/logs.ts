import type { Program } from '../isa/program.js';
import type { TableHeights } from './heights.js';
import type { RegisterLog } from './register-log.js';

/** The processor at the start of each cycle. */
export interface CycleLog {
  readonly addresses: Uint32Array;
  readonly stackSizes: Uint32Array;
  readonly callDepths: Uint32Array;
  /** Of the innermost call, or 0. */
  readonly returnAddresses: Uint32Array;
}

/** Each word that left the registers for the stack's depths, or came back, in the order of time. */
export interface UnderflowLog {
  readonly cycles: Uint32Array;
  /** The size of the stack without the word that caused the move. */
  readonly pointers: Uint32Array;
  readonly words: BigUint64Array;
}

/** Each access to RAM, in the order of time. */
export interface RamLog {
  readonly cycles: Uint32Array;
  readonly cells: Uint32Array;
  readonly isRead: Uint8Array;
  readonly words: BigUint64Array;
  /** One entry for each cell, however often it is accessed. */
  readonly addresses: BigUint64Array;
}

/** The steps of the hash table, in its order: hashing the program, then the sponge, then the fixed-length hashes. */
export interface HashLog {
  readonly opcodes: Uint8Array;
  /** The 16 words that each step starts from. Its other rows are computed again when they are filled. */
  readonly inputs: BigUint64Array;
}

/** All that the nine tables are made from. It holds the witness: see `wipeTrace`. */
export interface ExecutionTrace {
  readonly program: Program;
  readonly heights: TableHeights;
  readonly cycles: CycleLog;
  readonly registers: RegisterLog;
  readonly underflow: UnderflowLog;
  readonly ram: RamLog;
  readonly hash: HashLog;
  /** The limbs by row, and their multiplicities by limb. */
  readonly cascade: { readonly limbs: Uint16Array; readonly multiplicities: Uint32Array };
  /** By section; see `U32_OPERATION`. */
  readonly u32: { readonly operations: Uint32Array; readonly multiplicities: BigUint64Array };
}
