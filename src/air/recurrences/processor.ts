import { DIGEST_WORDS } from '../../hash/digest.js';
import { RATE } from '../../hash/tip5-constants.js';
import { MAX_COUNT, STACK_REGISTERS } from '../../isa/instructions.js';
import { base } from '../../math/field.js';
import type { Wire } from '../circuit.js';
import { clockJumpTuple, instructionTuple, jumpTuple, ramTuple, u32Tuple, underflowTuple } from './tuples.js';
import {
  EMPTY_PRODUCT,
  EMPTY_SUM,
  overRows,
  overTransitions,
  type Cells,
  type Rules,
  type Step,
  type Vocabulary,
} from './vocabulary.js';

type Registers = Cells<'processor'>;

/** Padding rows repeat `halt`, so a rule that waits for another instruction need not ask for padding. */
export function processorRules(): Rules<'processor'> {
  return {
    InputTableEvalArg: overTransitions(EMPTY_PRODUCT, (v, row, next) => {
      const steps = wordsMoved(v, row, 'read_io').map((moved, depth) =>
        v.when(moved, v.append('StandardInputIndeterminate', next('ST0', depth))),
      );
      // The word that was read first lies deepest.
      return v.inTurn(steps.reverse());
    }),
    OutputTableEvalArg: overTransitions(EMPTY_PRODUCT, (v, row) =>
      v.inTurn(
        wordsMoved(v, row, 'write_io').map((moved, depth) =>
          v.when(moved, v.append('StandardOutputIndeterminate', row('ST0', depth))),
        ),
      ),
    ),
    InstructionLookupClientLogDerivative: overRows(EMPTY_SUM, (v, row) =>
      v.addFraction(v.not(row('IsPadding')), instructionTuple(v, row('IP'), row('CI'), row('NIA'))),
    ),
    OpStackTablePermArg: overTransitions(EMPTY_PRODUCT, underflowAccesses),
    RamTablePermArg: overTransitions(EMPTY_PRODUCT, ramAccesses),
    JumpStackTablePermArg: overRows(EMPTY_PRODUCT, (v, row) => v.multiplyBy(jumpTuple(v, row))),
    HashInputEvalArg: overRows(EMPTY_PRODUCT, hashInput),
    HashDigestEvalArg: overTransitions(EMPTY_PRODUCT, (v, row, next) =>
      v.when(hashes(v, row), v.append('HashDigestIndeterminate', v.compress(run(next, 'ST0', DIGEST_WORDS)))),
    ),
    SpongeEvalArg: overTransitions(EMPTY_PRODUCT, spongeOperation),
    U32LookupClientLogDerivative: overTransitions(EMPTY_SUM, u32Lookups),
    ClockJumpDifferenceLookupServerLogDerivative: overRows(EMPTY_SUM, (v, row) =>
      v.addFraction(row('ClockJumpDifferenceLookupMultiplicity'), clockJumpTuple(v, row('CLK'))),
    ),
  };
}

/** Adjacent registers. */
function run(row: Registers, first: 'ST0' | 'ST1' | 'HV0', count: number): Wire[] {
  return Array.from({ length: count }, (_, offset) => row(first, offset));
}

function wordsMoved(v: Vocabulary, row: Registers, instruction: 'read_io' | 'write_io'): Wire[] {
  return v.below(v.mul(v.isInstruction(row('CI'), instruction), row('NIA')), MAX_COUNT);
}

function hashes(v: Vocabulary, row: Registers): Wire {
  return v.isInstruction(row('CI'), 'hash', 'merkle_step', 'merkle_step_mem');
}

/** `sponge_absorb_mem` leaves the first four words on the stack, and has the other six in helper variables. */
function absorbedFromMemory(row: Registers, next: Registers): Wire[] {
  return [...run(next, 'ST1', 4), ...run(row, 'HV0', 6)];
}

/** The words that cross the bottom of the 16 registers are all in the row whose stack is the shorter. */
function underflowAccesses(v: Vocabulary, row: Registers, next: Registers): Step {
  const shrinks = row('IB1');
  const inShorter = (before: Wire, after: Wire): Wire => v.add(before, v.mul(shrinks, v.sub(after, before)));
  const [before, after] = [row('OpStackPointer'), next('OpStackPointer')];
  const bottom = inShorter(before, after);
  const count = v.sub(inShorter(after, before), bottom);
  return v.inTurn(
    v.below(count, RATE).map((crosses, index) => {
      const depth = STACK_REGISTERS - 1 - index;
      const value = inShorter(row('ST0', depth), next('ST0', depth));
      const tuple = underflowTuple(v, row('CLK'), shrinks, v.add(bottom, v.integer(index)), value);
      return v.when(crosses, v.multiplyBy(tuple));
    }),
  );
}

function ramAccesses(v: Vocabulary, row: Registers, next: Registers): Step {
  const span = (pointer: Wire, count: number): Wire[] =>
    Array.from({ length: count }, (_, offset) => v.add(pointer, v.integer(offset)));
  const [top, second] = run(row, 'ST0', 2);
  const helpers = run(row, 'HV0', 6);
  const uses = [
    ['read_mem', span(v.add(next('ST0'), v.one), MAX_COUNT), run(next, 'ST1', MAX_COUNT), row('NIA')],
    ['write_mem', span(top, MAX_COUNT), run(row, 'ST1', MAX_COUNT), row('NIA')],
    ['sponge_absorb_mem', span(top, RATE), absorbedFromMemory(row, next)],
    ['merkle_step_mem', span(row('ST7'), DIGEST_WORDS), helpers],
    ['xx_dot_step', [...span(top, 3), ...span(second, 3)], helpers],
    ['xb_dot_step', [top, ...span(second, 3)], helpers],
  ] as const;
  const cases = uses.map(([name, pointers, values, count = v.integer(pointers.length)]) => {
    return { flag: v.isInstruction(row('CI'), name), pointers, values, count };
  });

  const reads = v.not(v.isInstruction(row('CI'), 'write_mem'));
  const accesses = v.sum(cases.map(({ flag, count }) => v.mul(flag, count)));
  return v.inTurn(
    v.below(accesses, RATE).map((happens, index) => {
      const reaching = cases.filter(({ pointers }) => index < pointers.length);
      const pointer = v.sum(reaching.map(({ flag, pointers }) => v.mul(flag, pointers[index])));
      const value = v.sum(reaching.map(({ flag, values }) => v.mul(flag, values[index])));
      return v.when(happens, v.multiplyBy(ramTuple(v, row('CLK'), reads, pointer, value)));
    }),
  );
}

/** In a Merkle step the sibling is in HV0 to HV4, and HV5 is the parity of the node's index. */
function hashInput(v: Vocabulary, row: Registers): Step {
  const plain = v.isInstruction(row('CI'), 'hash');
  const climbs = v.not(plain);
  const siblingFirst = v.mul(climbs, row('HV5'));
  const siblingLast = v.sub(climbs, siblingFirst);
  const node = run(row, 'ST0', DIGEST_WORDS);
  const left = node.map((word, i) => v.choose([siblingFirst, row('HV0', i)], [v.not(siblingFirst), word]));
  const right = node.map((word, i) =>
    v.choose([plain, row('ST5', i)], [siblingLast, row('HV0', i)], [siblingFirst, word]),
  );
  return v.when(hashes(v, row), v.append('HashInputIndeterminate', v.compress([...left, ...right])));
}

/** The hash table knows `sponge_absorb_mem` as `sponge_absorb`. */
function spongeOperation(v: Vocabulary, row: Registers, next: Registers): Step {
  const [resets, absorbs, absorbsMemory, squeezes] = (
    ['sponge_init', 'sponge_absorb', 'sponge_absorb_mem', 'sponge_squeeze'] as const
  ).map((name) => v.isInstruction(row('CI'), name));
  const operation = v.choose([absorbsMemory, v.opcode('sponge_absorb')], [v.not(absorbsMemory), row('CI')]);
  const words = absorbedFromMemory(row, next).map((word, i) =>
    v.choose([absorbs, row('ST0', i)], [absorbsMemory, word], [squeezes, next('ST0', i)]),
  );
  const symbol = v.add(v.mul(v.named('HashCIWeight'), operation), v.compress(words));
  return v.when(v.sum([resets, absorbs, absorbsMemory, squeezes]), v.append('SpongeIndeterminate', symbol));
}

function u32Lookups(v: Vocabulary, row: Registers, next: Registers): Step {
  const opcode = row('CI');
  const [left, right] = run(row, 'ST0', 2);
  const [top, second] = run(next, 'ST0', 2);
  const split = v.opcode('split');
  const divides = v.isInstruction(opcode, 'div_mod');
  // a & b = (a + b − (a ^ b)) / 2
  const conjunction = v.mul(v.sub(v.add(left, right), top), v.constant(base.inverse(2n)));

  // The flag, then the operation, the operands and the result that are looked up.
  const cases = [
    [v.isInstruction(opcode, 'split'), split, top, second, v.zero],
    [v.isInstruction(opcode, 'lt', 'and', 'pow'), opcode, left, right, top],
    [v.isInstruction(opcode, 'xor'), v.opcode('and'), left, right, conjunction],
    [v.isInstruction(opcode, 'log_2_floor', 'pop_count'), opcode, left, v.zero, top],
    [v.isInstruction(opcode, 'merkle_step', 'merkle_step_mem'), split, row('ST5'), next('ST5'), v.zero],
    [divides, v.opcode('lt'), top, right, v.one],
  ];
  const field = (index: number): Wire => v.sum(cases.map((entry) => v.mul(entry[0], entry[index])));
  const looksUp = v.sum(cases.map(([flag]) => flag));
  // A division also shows that its numerator and its quotient are 32-bit numbers.
  return v.addFractions(
    [looksUp, u32Tuple(v, field(1), field(2), field(3), field(4))],
    [divides, u32Tuple(v, split, left, second, v.zero)],
  );
}
