import { INSTRUCTIONS } from '../isa/instructions.js';
import { labelAt } from '../isa/program.js';
import { limitExceeded } from '../limits.js';
import { requireGlobals } from '../realm.js';
import { complete, type Steps } from '../steps.js';
import type { Execution, RunOptions } from './execution.js';
import { log2PaddedHeightOf, TABLE_NAMES, tallestTable, type TableHeights, type TableName } from './heights.js';
import { KeyIndex } from './key-index.js';
import type { Machine } from './machine.js';
import { execute, type RunResult } from './run.js';
import { Tally } from './tally.js';

const PROFILED_TABLES = ['processor', 'opStack', 'ram', 'hash', 'u32'] as const;
const CELL_WIDTH = 20;
const INDENT = '··';

/** The rows that all calls of one label at one depth added, with those of the calls that they made. */
export interface ProfileLine {
  readonly label: string;
  readonly depth: number;
  readonly rows: Record<(typeof PROFILED_TABLES)[number], number>;
}

export interface Profile extends RunResult {
  /** In the order of their first calls. */
  readonly lines: readonly ProfileLine[];
  readonly heights: TableHeights;
}

/** Runs a program, and says which subroutines make its tables tall. Throws as `measure` does. */
export function profile(execution: Execution, options: RunOptions = {}): Profile {
  return complete(profileInSteps(execution, options));
}

export function* profileInSteps(execution: Execution, options: RunOptions): Steps<Profile> {
  const profiler = new Profiler(execution.program);
  try {
    return yield* execute(execution, options, profiler, (vm) => {
      profiler.closeCallsFrom(0);
      const lines = [...profiler.lines.values()];
      return { output: vm.output.toArray(), cycles: vm.cycle, lines, heights: profiler.heights };
    });
  } finally {
    profiler.wipe();
  }
}

class Profiler extends Tally {
  readonly lines = new Map<string, ProfileLine>();
  /** The line of each depth and destination so far. Several destinations can have one label. */
  readonly #places = new KeyIndex(1);
  readonly #lineOfPlace: ProfileLine[] = [];
  readonly #place = new Uint32Array(2);
  readonly #openCalls: ProfileLine[] = [];
  #widestLabel = 0;

  override beginCycle(vm: Machine): void {
    this.closeCallsFrom(vm.jumpStack.length);
    super.beginCycle(vm);
    if (vm.opcodes[vm.address] !== INSTRUCTIONS.call.opcode) return;
    const destination = vm.program.words[vm.address + 1];
    this.#place[0] = destination < vm.opcodes.length ? Number(destination) : vm.opcodes.length;
    this.#place[1] = vm.jumpStack.length;
    const place = this.#places.numberOf(this.#place);
    const line = (this.#lineOfPlace[place] ??= this.#lineFor(
      vm,
      labelAt(vm.program, destination),
      vm.jumpStack.length,
    ));
    this.#addHeights(line, -1);
    this.#openCalls.push(line);
  }

  closeCallsFrom(depth: number): void {
    if (this.#openCalls.length > depth) for (const line of this.#openCalls.splice(depth)) this.#addHeights(line, 1);
  }

  /** A call adds the heights at its end, less those at its start. */
  #addHeights(line: ProfileLine, sign: 1 | -1): void {
    const { heights } = this;
    for (const table of PROFILED_TABLES) line.rows[table] += sign * heights[table];
  }

  #lineFor(vm: Machine, label: string, depth: number): ProfileLine {
    const key = `${depth} ${label}`;
    let line = this.lines.get(key);
    if (line) return line;
    line = { label, depth, rows: { processor: 0, opStack: 0, ram: 0, hash: 0, u32: 0 } };
    this.lines.set(key, line);
    // The text grows with the square of the depth of calls.
    this.#widestLabel = Math.max(this.#widestLabel, utf8Length(indentedLabel(line)));
    if (this.lines.size * (this.#widestLabel + CELL_WIDTH * PROFILED_TABLES.length) > vm.limits.maxFileBytes) {
      throw limitExceeded(vm.limits, 'maxFileBytes', `the profile is too large, with calls ${depth} deep`);
    }
    return line;
  }
}

/** The profile as Markdown tables, in the layout of `triton-cli --profile run`. It ends with a newline. */
export function formatProfile({ lines, heights }: Profile): string {
  const footer = `Padded height: 2^${log2PaddedHeightOf(heights)}`;
  return [...subroutineTable(lines, heights), '', ...heightTable(heights), '', footer, ''].join('\n');
}

function subroutineTable(lines: readonly ProfileLine[], total: TableHeights): string[] {
  const all = [...lines, { label: 'Total', depth: 0, rows: total }];
  // That layout sizes the column in bytes, and pads its cells in characters.
  const width = all.reduce((widest, line) => Math.max(widest, utf8Length(indentedLabel(line))), CELL_WIDTH);
  const row = (label: string, cells: string[]): string =>
    `| ${label}${' '.repeat(width - Array.from(label).length)} | ${cells.join(' | ')} |`;
  const titles = PROFILED_TABLES.map((table) => titleOf(table).padStart(CELL_WIDTH));
  const shares = ({ rows }: ProfileLine): string[] => PROFILED_TABLES.map((table) => share(rows[table], total[table]));
  return [
    row('Subroutine', titles),
    `|:${'-'.repeat(width + 1)}${`|${'-'.repeat(CELL_WIDTH + 1)}:`.repeat(titles.length)}|`,
    ...all.map((line) => row(indentedLabel(line), shares(line))),
  ];
}

function heightTable(heights: TableHeights): string[] {
  const tallest = heights[tallestTable(heights)];
  const width = Math.max(String(tallest).length, 'Height'.length);
  const row = (table: string, height: string, dominates: string): string =>
    `| ${table.padEnd(9)} | ${height.padStart(width)} | ${dominates.padStart(9)} |`;
  return [
    row('Table', 'Height', 'Dominates'),
    `|:----------|${'-'.repeat(width + 1)}:|----------:|`,
    ...TABLE_NAMES.map((table) => row(titleOf(table), `${heights[table]}`, heights[table] === tallest ? 'yes' : 'no')),
  ];
}

function share(rows: number, total: number): string {
  const percent = (100 * rows) / total;
  // Rust rounds ties to even, and `toFixed` rounds them up. The only ties in binary are .25 and .75.
  const rounded = (percent % 1 === 0.25 ? percent - 0.05 : percent).toFixed(1);
  return `${rows} (${rounded.padStart(5)}%)`.padStart(CELL_WIDTH);
}

function indentedLabel({ label, depth }: ProfileLine): string {
  return INDENT.repeat(depth) + label;
}

function titleOf(table: TableName): string {
  return table[0].toUpperCase() + table.slice(1);
}

function utf8Length(text: string): number {
  requireGlobals('TextEncoder');
  return new TextEncoder().encode(text).length;
}
