import type { TableName } from '../vm/heights.js';
import { compile, type CompiledCircuit } from './compile.js';
import { AUX_COLUMN_NAMES } from './generated/names.js';
import { FIRST_AUX_COLUMN, MAIN_COLUMNS } from './layout.js';
import { cascadeRules, hashRules, lookupRules, u32Rules } from './recurrences/coprocessors.js';
import { jumpStackRules, opStackRules, programRules, ramRules } from './recurrences/memories.js';
import { processorRules } from './recurrences/processor.js';
import { Vocabulary, type AuxColumnName, type Rules } from './recurrences/vocabulary.js';

/** An aux column as s[r + 1] = a·s[r] + b. */
export interface AuxRecurrence {
  readonly column: number;
  /** Phase 0 reads base columns only. Phase 1 also reads aux columns of phase 0. */
  readonly phase: 0 | 1;
  /** From row 0, the three words of s[0]. Where that is a constant, the circuit has no inputs. */
  readonly initial: CompiledCircuit;
  /** From the rows r and r + 1, the six words of a and b. */
  readonly step: CompiledCircuit;
}

let recurrences: readonly AuxRecurrence[] | undefined;

/** Aux columns 0 to 48, in order. */
export function auxRecurrences(): readonly AuxRecurrence[] {
  return (recurrences ??= [
    ...compileRules('program', programRules()),
    ...compileRules('processor', processorRules()),
    ...compileRules('opStack', opStackRules()),
    ...compileRules('ram', ramRules()),
    ...compileRules('jumpStack', jumpStackRules()),
    ...compileRules('hash', hashRules()),
    ...compileRules('cascade', cascadeRules()),
    ...compileRules('lookup', lookupRules()),
    ...compileRules('u32', u32Rules()),
  ]);
}

function compileRules<Table extends TableName>(table: Table, rules: Rules<Table>): AuxRecurrence[] {
  const names: readonly AuxColumnName<Table>[] = AUX_COLUMN_NAMES[table];
  return names.map((name, index) => {
    const v = new Vocabulary();
    const recurrence = rules[name](v, v.cells(table, 'current'), v.cells(table, 'next'));
    const initial = compile(v, [v.lift(recurrence.initial)]);
    const step = compile(v, [v.lift(recurrence.a), v.lift(recurrence.b)]);
    const readsAux = [...initial.inputs, ...step.inputs].some((column) => column >= MAIN_COLUMNS);
    return { column: FIRST_AUX_COLUMN[table] + index, phase: readsAux ? 1 : 0, initial, step };
  });
}
