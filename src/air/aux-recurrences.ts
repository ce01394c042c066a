import type { TableName } from '../vm/heights.js';
import { Gate, type Wire } from './circuit.js';
import { compile, type CompiledCircuit } from './compile.js';
import { AUX_COLUMN_NAMES } from './generated/names.js';
import { FIRST_AUX_COLUMN, MAIN_COLUMNS } from './layout.js';
import { cascadeRules, hashRules, lookupRules, u32Rules } from './recurrences/coprocessors.js';
import { jumpStackRules, opStackRules, programRules, ramRules } from './recurrences/memories.js';
import { processorRules } from './recurrences/processor.js';
import { Vocabulary, type AuxColumnName, type Recurrence, type Rules } from './recurrences/vocabulary.js';

/** Aux columns of the form s[r + 1] = a·s[r] + b, which one pass over the rows fills. */
export interface AuxRecurrences {
  /** Ascending. */
  readonly columns: readonly number[];
  /** From row 0, the three words of each s[0]. */
  readonly initial: CompiledCircuit;
  /** From the rows r and r + 1, the six words of each a and b. */
  readonly step: CompiledCircuit;
}

interface Statement {
  readonly column: number;
  readonly recurrence: Recurrence;
}

let groups: readonly AuxRecurrences[] | undefined;

/**
 * Aux columns 0 to 48, in three groups: the processor with its program and memories; the coprocessors; and the columns
 * that read one of the first group. No group's steps take more than 240 words.
 */
export function auxRecurrences(): readonly AuxRecurrences[] {
  if (groups) return groups;
  const v = new Vocabulary();
  const all = [
    ...state(v, 'program', programRules()),
    ...state(v, 'processor', processorRules()),
    ...state(v, 'opStack', opStackRules()),
    ...state(v, 'ram', ramRules()),
    ...state(v, 'jumpStack', jumpStackRules()),
    ...state(v, 'hash', hashRules()),
    ...state(v, 'cascade', cascadeRules()),
    ...state(v, 'lookup', lookupRules()),
    ...state(v, 'u32', u32Rules()),
  ];
  const late = all.filter(({ recurrence }) => readsAuxColumn(v, recurrence));
  const early = all.filter((statement) => !late.includes(statement));
  const ofMachine = early.filter(({ column }) => column < FIRST_AUX_COLUMN.hash);
  return (groups = [ofMachine, early.slice(ofMachine.length), late].map((group) => compileGroup(v, group)));
}

function state<Table extends TableName>(v: Vocabulary, table: Table, rules: Rules<Table>): Statement[] {
  const names: readonly AuxColumnName<Table>[] = AUX_COLUMN_NAMES[table];
  return names.map((name, index) => ({
    column: FIRST_AUX_COLUMN[table] + index,
    recurrence: rules[name](v, v.cells(table, 'current'), v.cells(table, 'next')),
  }));
}

function readsAuxColumn(v: Vocabulary, { initial, a, b }: Recurrence): boolean {
  const isInput = (wire: Wire): boolean => v.gates[wire] === Gate.currentRow || v.gates[wire] === Gate.nextRow;
  return v.cone([initial, a, b]).some((wire) => isInput(wire) && v.lefts[wire] >= MAIN_COLUMNS);
}

function compileGroup(v: Vocabulary, group: readonly Statement[]): AuxRecurrences {
  const initials = group.map(({ recurrence }) => v.lift(recurrence.initial));
  const steps = group.flatMap(({ recurrence }) => [v.lift(recurrence.a), v.lift(recurrence.b)]);
  return { columns: group.map(({ column }) => column), initial: compile(v, initials), step: compile(v, steps) };
}
