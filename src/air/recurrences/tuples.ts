import type { Wire } from '../circuit.js';
import type { Cells, Vocabulary } from './vocabulary.js';

// The fingerprints of the tuples that two tables must agree on. Both sides of each argument use these.

export function instructionTuple(v: Vocabulary, address: Wire, instruction: Wire, following: Wire): Wire {
  return v.fingerprint('InstructionLookupIndeterminate', {
    ProgramAddressWeight: address,
    ProgramInstructionWeight: instruction,
    ProgramNextInstructionWeight: following,
  });
}

export function underflowTuple(v: Vocabulary, clock: Wire, shrinks: Wire, pointer: Wire, value: Wire): Wire {
  return v.fingerprint('OpStackIndeterminate', {
    OpStackClkWeight: clock,
    OpStackIb1Weight: shrinks,
    OpStackPointerWeight: pointer,
    OpStackFirstUnderflowElementWeight: value,
  });
}

export function ramTuple(v: Vocabulary, clock: Wire, reads: Wire, pointer: Wire, value: Wire): Wire {
  return v.fingerprint('RamIndeterminate', {
    RamClkWeight: clock,
    RamInstructionTypeWeight: reads,
    RamPointerWeight: pointer,
    RamValueWeight: value,
  });
}

/** The processor and the jump stack give these columns the same names. */
export function jumpTuple(v: Vocabulary, row: Cells<'processor'> | Cells<'jumpStack'>): Wire {
  return v.fingerprint('JumpStackIndeterminate', {
    JumpStackClkWeight: row('CLK'),
    JumpStackCiWeight: row('CI'),
    JumpStackJspWeight: row('JSP'),
    JumpStackJsoWeight: row('JSO'),
    JumpStackJsdWeight: row('JSD'),
  });
}

export function clockJumpTuple(v: Vocabulary, cycles: Wire): Wire {
  return v.sub(v.named('ClockJumpDifferenceLookupIndeterminate'), cycles);
}

export function u32Tuple(v: Vocabulary, operation: Wire, left: Wire, right: Wire, result: Wire): Wire {
  return v.fingerprint('U32Indeterminate', {
    U32CiWeight: operation,
    U32LhsWeight: left,
    U32RhsWeight: right,
    U32ResultWeight: result,
  });
}

/** A 16-bit limb and its image under Tip5's byte substitution. */
export function limbTuple(v: Vocabulary, limb: Wire, image: Wire): Wire {
  return v.fingerprint('HashCascadeLookupIndeterminate', {
    HashCascadeLookInWeight: limb,
    HashCascadeLookOutWeight: image,
  });
}

export function byteTuple(v: Vocabulary, byte: Wire, image: Wire): Wire {
  return v.fingerprint('CascadeLookupIndeterminate', { LookupTableInputWeight: byte, LookupTableOutputWeight: image });
}
