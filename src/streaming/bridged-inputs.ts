import { OPERAND_KIND_BITS, operandCount, OperandKind } from '../air/bytecode.js';
import { withGapsFilled } from '../math/runs.js';

interface ReadsColumns {
  readonly code: Uint32Array;
  readonly inputs: readonly number[];
}

const KIND_MASK = (1 << OPERAND_KIND_BITS) - 1;

/**
 * Code that has been readdressed, by the original and the number of inputs. Longer gaps only add inputs, so that is a
 * key.
 */
const versions = new WeakMap<Uint32Array, Map<number, Uint32Array>>();

/** The same circuit, with the columns in short gaps among its inputs, so that fewer calls load them. */
export function withBridgedInputs<Circuit extends ReadsColumns>(circuit: Circuit, longestGap: number): Circuit {
  const inputs = withGapsFilled(circuit.inputs, longestGap);
  if (inputs.length === circuit.inputs.length) return circuit;
  const known = versions.get(circuit.code) ?? new Map<number, Uint32Array>();
  versions.set(circuit.code, known);
  const code = known.get(inputs.length) ?? readdressed(circuit, inputs);
  known.set(inputs.length, code);
  return { ...circuit, code, inputs };
}

function readdressed(circuit: ReadsColumns, inputs: readonly number[]): Uint32Array {
  const positions = circuit.inputs.map((column) => inputs.indexOf(column));
  const code = circuit.code.slice();
  for (let at = 0, end = 0; at < code.length; at = end) {
    end = at + 2 + operandCount(code[at]);
    for (let place = at + 2; place < end; place++) {
      const kind = code[place] & KIND_MASK;
      if (kind === OperandKind.register || kind === OperandKind.constant) continue;
      code[place] = (positions[code[place] >>> OPERAND_KIND_BITS] << OPERAND_KIND_BITS) | kind;
    }
  }
  return code;
}
