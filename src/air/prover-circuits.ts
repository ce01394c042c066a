// The circuits that every proof runs. They are compiled when the package is built, and unpacked at their first use.
import { AUX_LOWERING, AUX_RECURRENCES, MAIN_LOWERING, QUOTIENT_PARTS } from '../generated/circuits.js';
import type { AuxRecurrences } from './aux-recurrences.js';
import type { CompiledCircuit } from './compile.js';
import type { Lowering } from './lowering.js';
import { unpackCircuit } from './packed-circuit.js';

export interface ProverCircuits {
  readonly mainLowering: Lowering;
  readonly auxRecurrences: readonly AuxRecurrences[];
  readonly auxLowering: Lowering;
  readonly quotientParts: readonly CompiledCircuit[];
}

let circuits: ProverCircuits | undefined;

export function proverCircuits(): ProverCircuits {
  return (circuits ??= {
    mainLowering: { ...MAIN_LOWERING, circuit: unpackCircuit(MAIN_LOWERING.circuit) },
    auxRecurrences: AUX_RECURRENCES.map(({ columns, initial, step }) => ({
      columns,
      initial: unpackCircuit(initial),
      step: unpackCircuit(step),
    })),
    auxLowering: { ...AUX_LOWERING, circuit: unpackCircuit(AUX_LOWERING.circuit) },
    quotientParts: QUOTIENT_PARTS.map(unpackCircuit),
  });
}
