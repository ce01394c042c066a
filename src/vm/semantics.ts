import { DIGEST_WORDS } from '../hash/digest.js';
import { RATE } from '../hash/tip5-constants.js';
import { INSTRUCTIONS, instructionWithOpcode, type InstructionName } from '../isa/instructions.js';
import { base, type Felt } from '../math/field.js';
import { arithmetic, type Operation } from '../math/packed/element-operations.js';
import { scratch } from '../runtime/host.js';
import { HELPER_WORDS, type Machine } from './machine.js';
import { bitCount, floorLog2 } from './u32-operations.js';

/** What an instruction does. `n` is its argument if that is a count or a register. The stack's depth has been checked. */
export type Effect = (vm: Machine, n: number) => void;

export const EFFECTS: Readonly<Record<InstructionName, Effect>> = {
  push: (vm) => vm.stack.push(argumentOf(vm)),
  pop: ({ stack }, n) => stack.drop(n),
  pick: ({ stack }, n) => stack.move(n, 0),
  place: ({ stack }, n) => stack.move(0, n),
  dup: ({ stack }, n) => stack.push(stack.get(n)),
  swap({ stack }, n) {
    const top = stack.get(0);
    stack.set(0, stack.get(n));
    stack.set(n, top);
  },

  divine(vm, n) {
    const tokens = vm.execution.nonDeterminism.individualTokens;
    if (vm.consumed.individualTokens + n > tokens.length) throw vm.crash('EmptySecretInput');
    for (let i = 0; i < n; i++) vm.stack.push(tokens[vm.consumed.individualTokens++]);
  },
  read_io(vm, n) {
    const input = vm.execution.publicInput;
    if (vm.consumed.publicInput + n > input.length) throw vm.crash('EmptyPublicInput');
    for (let i = 0; i < n; i++) vm.stack.push(input[vm.consumed.publicInput++]);
  },
  write_io(vm, n) {
    vm.checkSize('output', vm.output.length + n);
    for (let i = 0; i < n; i++) vm.output.push(vm.stack.pop());
  },

  halt(vm) {
    vm.halted = true;
  },
  nop() {},
  skiz(vm) {
    if (vm.stack.get(0) === 0n) {
      const skipped = instructionWithOpcode(vm.opcodeAt(vm.nextAddress));
      if (!skipped) throw vm.crash('InstructionPointerOverflow');
      vm.nextAddress += skipped.size;
    }
    vm.stack.drop(1);
  },
  call(vm) {
    vm.checkSize('jump stack', vm.jumpStack.length + 1);
    vm.jumpStack.push(vm.nextAddress);
    vm.nextAddress = vm.callDestination;
  },
  return: returnFromCall,
  recurse,
  recurse_or_return: (vm) => (vm.stack.get(5) === vm.stack.get(6) ? returnFromCall(vm) : recurse(vm)),
  assert(vm) {
    if (vm.stack.get(0) !== 1n) throw vm.crash('AssertionFailed');
    vm.stack.drop(1);
  },
  assert_vector(vm) {
    for (let i = 0; i < DIGEST_WORDS; i++) {
      if (vm.stack.get(i) !== vm.stack.get(DIGEST_WORDS + i)) throw vm.crash('VectorAssertionFailed');
    }
    vm.stack.drop(DIGEST_WORDS);
  },

  read_mem(vm, n) {
    let address = vm.stack.pop();
    for (let i = 0; i < n; i++, address = base.sub(address, 1n)) vm.stack.push(vm.readRam(address));
    vm.stack.push(address);
  },
  write_mem(vm, n) {
    let address = vm.stack.pop();
    for (let i = 0; i < n; i++, address = base.add(address, 1n)) vm.writeRam(address, vm.stack.pop());
    vm.stack.push(address);
  },

  hash(vm) {
    vm.stack.copyTo(vm.hasher, 0, RATE);
    vm.stack.drop(RATE - DIGEST_WORDS);
    hashOntoStack(vm);
  },
  sponge_init(vm) {
    vm.sponge.fill(0n);
    vm.hasSponge = true;
    vm.observer?.resetSponge();
  },
  sponge_absorb(vm) {
    vm.stack.copyTo(spongeOf(vm), 0, RATE);
    vm.stack.drop(RATE);
    vm.permute(vm.sponge, 'sponge_absorb');
  },
  sponge_absorb_mem(vm) {
    // The processor's row must show all ten words: four go to the stack, and six to the helper variables.
    const onStack = RATE - HELPER_WORDS;
    readThrough(vm, 0, spongeOf(vm), 0, RATE);
    for (let i = 0; i < onStack; i++) vm.stack.set(1 + i, vm.sponge[i]);
    for (let i = 0; i < HELPER_WORDS; i++) vm.helpers[i] = vm.sponge[onStack + i];
    vm.permute(vm.sponge, 'sponge_absorb');
  },
  sponge_squeeze(vm) {
    const sponge = spongeOf(vm);
    vm.stack.grow(RATE);
    vm.stack.copyFrom(sponge, RATE);
    vm.permute(sponge, 'sponge_squeeze');
  },
  merkle_step(vm) {
    const node = vm.u32(5);
    const sibling = vm.execution.nonDeterminism.digests.at(vm.consumed.digests++);
    if (!sibling) throw vm.crash('EmptySecretDigestInput');
    vm.helpers.set(sibling);
    climbMerkleTree(vm, node);
  },
  merkle_step_mem(vm) {
    const node = vm.u32(5);
    readThrough(vm, 7, vm.helpers, 0, DIGEST_WORDS);
    climbMerkleTree(vm, node);
  },

  add: ({ stack }) => stack.push(base.add(stack.pop(), stack.pop())),
  addi: (vm) => vm.stack.push(base.add(vm.stack.pop(), argumentOf(vm))),
  mul: (vm) => compute(vm, 2, 1, arithmetic().multiplyWords),
  eq: ({ stack }) => stack.push(stack.pop() === stack.pop() ? 1n : 0n),
  invert(vm) {
    if (vm.stack.isZero(1)) throw vm.crash('InverseOfZero');
    compute(vm, 1, 1, arithmetic().invertWord);
  },

  split({ stack, observer }) {
    const [low, high] = [stack.low(0), stack.high(0)];
    stack.grow(1);
    stack.setU32(1, high);
    stack.setU32(0, low);
    observer?.lookUpU32(INSTRUCTIONS.split.opcode, low, high);
  },
  lt: (vm) => combineU32(vm, INSTRUCTIONS.lt.opcode, (left, right) => Number(left < right)),
  and: (vm) => combineU32(vm, INSTRUCTIONS.and.opcode, (left, right) => left & right),
  // a xor b = a + b − 2·(a and b), so the table is asked for the `and`.
  xor: (vm) => combineU32(vm, INSTRUCTIONS.and.opcode, (left, right) => left ^ right),
  log_2_floor(vm) {
    const operand = vm.u32(0);
    if (operand === 0) throw vm.crash('LogarithmOfZero');
    vm.stack.setU32(0, floorLog2(operand));
    vm.observer?.lookUpU32(INSTRUCTIONS.log_2_floor.opcode, operand, 0);
  },
  pop_count(vm) {
    const operand = vm.u32(0);
    vm.stack.setU32(0, bitCount(operand));
    vm.observer?.lookUpU32(INSTRUCTIONS.pop_count.opcode, operand, 0);
  },
  pow(vm) {
    const { stack } = vm;
    const exponent = vm.u32(1);
    vm.observer?.lookUpU32(INSTRUCTIONS.pow.opcode, stack.low(0), exponent, stack.high(0));
    compute(vm, 2, 1, arithmetic().raiseWord);
  },
  div_mod(vm) {
    const [numerator, denominator] = [vm.u32(0), vm.u32(1)];
    if (denominator === 0) throw vm.crash('DivisionByZero');
    const remainder = numerator % denominator;
    const quotient = (numerator - remainder) / denominator;
    vm.stack.setU32(1, quotient);
    vm.stack.setU32(0, remainder);
    // Together these show that the remainder is below the divisor, and that all four numbers are u32.
    vm.observer?.lookUpU32(INSTRUCTIONS.lt.opcode, remainder, denominator);
    vm.observer?.lookUpU32(INSTRUCTIONS.split.opcode, numerator, quotient);
  },

  xx_add: (vm) => compute(vm, 6, 3, arithmetic().addExtensions),
  xx_mul: (vm) => compute(vm, 6, 3, arithmetic().multiplyExtensions),
  xb_mul: (vm) => compute(vm, 4, 3, arithmetic().scaleExtension),
  x_invert(vm) {
    if (vm.stack.isZero(3)) throw vm.crash('InverseOfZero');
    compute(vm, 3, 3, arithmetic().invertExtension);
  },
  xx_dot_step(vm) {
    readThrough(vm, 0, vm.helpers, 0, 3);
    readThrough(vm, 1, vm.helpers, 3, 3);
    accumulate(vm, arithmetic().multiplyExtensions);
  },
  xb_dot_step(vm) {
    vm.helpers[4] = vm.helpers[5] = 0n;
    readThrough(vm, 0, vm.helpers, 0, 1);
    readThrough(vm, 1, vm.helpers, 1, 3);
    accumulate(vm, arithmetic().scaleExtension);
  },
};

function argumentOf(vm: Machine): Felt {
  return vm.program.words[vm.address + 1];
}

function returnFromCall(vm: Machine): void {
  const origin = vm.jumpStack.pop();
  if (origin === undefined) throw vm.crash('JumpStackIsEmpty');
  vm.nextAddress = origin;
}

function recurse(vm: Machine): void {
  if (vm.jumpStack.length === 0) throw vm.crash('JumpStackIsEmpty');
  vm.nextAddress = vm.callDestination;
}

/** Reads `count` words of RAM from the address in a register, and moves that address past them. */
function readThrough(vm: Machine, register: number, target: BigUint64Array, offset: number, count: number): void {
  let address = vm.stack.get(register);
  for (let i = 0; i < count; i++, address = base.add(address, 1n)) target[offset + i] = vm.readRam(address);
  vm.stack.set(register, address);
}

function spongeOf(vm: Machine): BigUint64Array {
  if (!vm.hasSponge) throw vm.crash('SpongeNotInitialized');
  return vm.sponge;
}

/** Overwrites the top five registers with the hash of the ten words in `vm.hasher`. */
function hashOntoStack(vm: Machine): void {
  vm.hasher.fill(1n, RATE);
  vm.permute(vm.hasher, 'hash');
  vm.stack.copyFrom(vm.hasher, DIGEST_WORDS);
}

/** Replaces a node's digest and index by those of its parent. The sibling's digest is in `vm.helpers`. */
function climbMerkleTree(vm: Machine, node: number): void {
  const side = node & 1;
  vm.helpers[DIGEST_WORDS] = side ? 1n : 0n;
  vm.stack.copyTo(vm.hasher, side * DIGEST_WORDS, DIGEST_WORDS);
  for (let i = 0; i < DIGEST_WORDS; i++) vm.hasher[(1 - side) * DIGEST_WORDS + i] = vm.helpers[i];
  hashOntoStack(vm);
  vm.stack.setU32(5, node >>> 1);
  vm.observer?.lookUpU32(INSTRUCTIONS.split.opcode, node, node >>> 1);
}

function combineU32(vm: Machine, opcode: number, combine: (left: number, right: number) => number): void {
  const [left, right] = [vm.u32(0), vm.u32(1)];
  vm.stack.drop(1);
  vm.stack.setU32(0, combine(left, right));
  vm.observer?.lookUpU32(opcode, left, right);
}

/** Replaces the top `operands` registers by the `results` that an operation makes of them. */
function compute({ stack }: Machine, operands: number, results: number, operation: Operation): void {
  const { address, words } = scratch();
  stack.copyTo(words, 0, operands);
  operation(address);
  stack.drop(operands - results);
  stack.copyFrom(words, results);
}

/** Adds the product of the helper variables to the running sum of a dot product, which lies below its two pointers. */
function accumulate({ stack, helpers }: Machine, multiply: Operation): void {
  const { address, words } = scratch();
  words.set(helpers);
  multiply(address);
  for (let i = 0; i < 3; i++) words[3 + i] = stack.get(2 + i);
  arithmetic().addExtensions(address);
  for (let i = 0; i < 3; i++) stack.set(2 + i, words[i]);
}
