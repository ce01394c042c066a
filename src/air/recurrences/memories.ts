import { RATE } from '../../hash/tip5-constants.js';
import type { Wire } from '../circuit.js';
import { clockJumpTuple, instructionTuple, jumpTuple, ramTuple, underflowTuple } from './tuples.js';
import {
  EMPTY_PRODUCT,
  EMPTY_SUM,
  overRows,
  overTransitions,
  type Cells,
  type Rule,
  type Rules,
  type Step,
  type Vocabulary,
} from './vocabulary.js';

/** Marks a padding row, in the column that otherwise tells reading from writing. */
const PADDING = 2;

export function programRules(): Rules<'program'> {
  return {
    InstructionLookupServerLogDerivative: overTransitions(EMPTY_SUM, (v, row, next) =>
      v.addFraction(
        v.mul(v.not(row('IsHashInputPadding')), row('LookupMultiplicity')),
        instructionTuple(v, row('Address'), row('Instruction'), next('Instruction')),
      ),
    ),
    PrepareChunkRunningEvaluation: overRows(EMPTY_PRODUCT, (v, row) => {
      const restart = v.when(v.is(row('IndexInChunk'), 0), { a: v.zero, b: v.integer(EMPTY_PRODUCT) });
      return v.inTurn([restart, v.append('ProgramAttestationPrepareChunkIndeterminate', row('Instruction'))]);
    }),
    SendChunkRunningEvaluation: overRows(EMPTY_PRODUCT, (v, row) =>
      v.when(
        v.mul(v.not(row('IsTablePadding')), v.is(row('IndexInChunk'), RATE - 1)),
        v.append('ProgramAttestationSendChunkIndeterminate', row.aux('PrepareChunkRunningEvaluation')),
      ),
    ),
  };
}

/** Where two adjacent rows concern the same cell, the cycles between them are looked up among the processor's. */
function clockJump(v: Vocabulary, sameCell: Wire, clock: Wire, nextClock: Wire): Step {
  return v.addFraction(sameCell, clockJumpTuple(v, v.sub(nextClock, clock)));
}

export function opStackRules(): Rules<'opStack'> {
  const isAccess = (v: Vocabulary, row: Cells<'opStack'>): Wire => v.not(v.is(row('IB1ShrinkStack'), PADDING));
  return {
    RunningProductPermArg: overRows(EMPTY_PRODUCT, (v, row) => {
      const tuple = underflowTuple(
        v,
        row('CLK'),
        row('IB1ShrinkStack'),
        row('StackPointer'),
        row('FirstUnderflowElement'),
      );
      return v.when(isAccess(v, row), v.multiplyBy(tuple));
    }),
    ClockJumpDifferenceLookupClientLogDerivative: overTransitions(EMPTY_SUM, (v, row, next) => {
      const sameCell = v.mul(isAccess(v, next), v.equal(row('StackPointer'), next('StackPointer')));
      return clockJump(v, sameCell, row('CLK'), next('CLK'));
    }),
  };
}

export function jumpStackRules(): Rules<'jumpStack'> {
  return {
    RunningProductPermArg: overRows(EMPTY_PRODUCT, (v, row) => v.multiplyBy(jumpTuple(v, row))),
    ClockJumpDifferenceLookupClientLogDerivative: overTransitions(EMPTY_SUM, (v, row, next) =>
      clockJump(v, v.equal(row('JSP'), next('JSP')), row('CLK'), next('CLK')),
    ),
  };
}

/**
 * The first four columns evaluate, at one challenge, the polynomial whose roots are the addresses, its derivative, and
 * the two Bézout coefficients that show these to be coprime. They move only where a new address starts, which no
 * padding row does.
 */
export function ramRules(): Rules<'ram'> {
  const point = 'RamTableBezoutRelationIndeterminate';
  const isAccess = (v: Vocabulary, row: Cells<'ram'>): Wire => v.not(v.is(row('InstructionType'), PADDING));
  const rootFactor = (v: Vocabulary, row: Cells<'ram'>): Wire => v.sub(v.named(point), row('RamPointer'));
  const sameAddress = (v: Vocabulary, row: Cells<'ram'>, next: Cells<'ram'>): Wire =>
    v.equal(row('RamPointer'), next('RamPointer'));
  const byAddress =
    (rule: Rule<'ram'>): Rule<'ram'> =>
    (v, row, next) => {
      const { initial, ...step } = rule(v, row, next);
      return { initial, ...v.when(v.not(sameAddress(v, row, next)), step) };
    };
  const coefficient = (index: 0 | 1): Rule<'ram'> =>
    byAddress(overRows(EMPTY_SUM, (v, row) => v.append(point, row('BezoutCoefficientPolynomialCoefficient0', index))));

  return {
    RunningProductOfRAMP: byAddress(overRows(EMPTY_PRODUCT, (v, row) => v.multiplyBy(rootFactor(v, row)))),
    // The product rule: ((x − r)·f)′ = (x − r)·f′ + f.
    FormalDerivative: byAddress(
      overTransitions(1, (v, row, next) => ({ a: rootFactor(v, next), b: row.aux('RunningProductOfRAMP') })),
    ),
    BezoutCoefficient0: coefficient(0),
    BezoutCoefficient1: coefficient(1),
    RunningProductPermArg: overRows(EMPTY_PRODUCT, (v, row) => {
      const tuple = ramTuple(v, row('CLK'), row('InstructionType'), row('RamPointer'), row('RamValue'));
      return v.when(isAccess(v, row), v.multiplyBy(tuple));
    }),
    ClockJumpDifferenceLookupClientLogDerivative: overTransitions(EMPTY_SUM, (v, row, next) =>
      clockJump(v, v.mul(isAccess(v, next), sameAddress(v, row, next)), row('CLK'), next('CLK')),
    ),
  };
}
