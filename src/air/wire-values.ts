import { extension, type XFelt } from '../math/extension.js';
import type { Felt } from '../math/field.js';
import { applyGate, Gate, type CircuitBuilder, type Row, type Wire, type Words } from './circuit.js';

/** The values of a circuit's challenges and inputs. An input of one word may be given an extension value. */
export interface Assignment {
  readonly challenges: readonly (XFelt | Felt)[];
  input(wordColumn: number, words: Words, row: Row): XFelt;
}

/** Evaluates a cone (see `CircuitBuilder.cone`) on the host. The result is indexed by wire. */
export function wireValues(builder: CircuitBuilder, cone: readonly Wire[], assignment: Assignment): XFelt[] {
  const { gates, lefts, rights } = builder;
  const values = Array<XFelt>((cone.at(-1) ?? -1) + 1).fill(extension.zero);
  for (const wire of cone) {
    const gate = gates[wire];
    const left = lefts[wire];
    if (gate >= Gate.add) {
      values[wire] = applyGate(gate, values[left], values[rights[wire]]);
    } else if (gate === Gate.constant) {
      values[wire] = builder.constants[left];
    } else if (gate === Gate.challenge) {
      const challenge = assignment.challenges[left];
      values[wire] = typeof challenge === 'bigint' ? extension.lift(challenge) : challenge;
    } else {
      values[wire] = assignment.input(left, builder.words[wire], gate === Gate.nextRow ? 'next' : 'current');
    }
  }
  return values;
}
