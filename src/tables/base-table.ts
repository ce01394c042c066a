import { BASE_COLUMNS, FIRST_MAIN_COLUMN } from '../air/layout.js';
import { argumentError, invalidArgument } from '../arguments.js';
import { TritonError } from '../errors.js';
import type { Steps } from '../steps.js';
import { log2PaddedHeightOf, TABLE_NAMES, type TableName } from '../vm/heights.js';
import { wipeTrace, type ExecutionTrace } from '../vm/trace.js';
import { wipeHostMemory } from '../runtime/host.js';
import { CascadeTable } from './base/cascade.js';
import { HashTable } from './base/hash.js';
import { JumpStackTable } from './base/jump-stack.js';
import { LookupTable } from './base/lookup.js';
import { OpStackTable } from './base/op-stack.js';
import { ProcessorTable } from './base/processor.js';
import { ProgramTable } from './base/program.js';
import { RamTable } from './base/ram.js';
import { RowBuffer, BUFFER_ROWS, type RowWriter } from './base/row-buffer.js';
import { U32Table } from './base/u32.js';

/** The 149 columns that the VM's trace fills, padded. They are computed when asked for, and never held whole. */
export interface BaseTable {
  readonly rows: number;
  /** Overwrites the first `rowCount` words of each column with the rows from `firstRow`. Any block, in any order. */
  fill(firstRow: number, rowCount: number, columns: readonly BigUint64Array[]): void;
  /** Zeroes all that held the witness, the trace included. Neither can be used afterwards. */
  wipe(): void;
}

/** The table of a trace, which it takes over. `rows` is the trace length: the padded height, or more. */
export function* createBaseTable(trace: ExecutionTrace, rows: number): Steps<BaseTable> {
  const paddedHeight = 2 ** log2PaddedHeightOf(trace.heights);
  if (!Number.isInteger(rows) || rows < paddedHeight) {
    throw invalidArgument('rows', `${paddedHeight} or more`, rows);
  }
  const tables = yield* createTables(trace, rows);
  const rowBuffer = new RowBuffer();
  let wiped = false;
  return {
    rows,
    fill(firstRow, rowCount, columns) {
      if (wiped) throw new TritonError('CLOSED', 'the table has been wiped');
      checkBlock(rows, firstRow, rowCount, columns);
      TABLE_NAMES.forEach((name, index) => {
        const own = columns.slice(FIRST_MAIN_COLUMN[name], FIRST_MAIN_COLUMN[TABLE_NAMES[index + 1]] ?? BASE_COLUMNS);
        for (let done = 0; done < rowCount; done += BUFFER_ROWS) {
          rowBuffer.fill(tables[name], firstRow + done, Math.min(BUFFER_ROWS, rowCount - done), own, done);
        }
      });
    },
    wipe() {
      wiped = true;
      for (const table of Object.values(tables)) table.wipe?.();
      rowBuffer.wipe();
      wipeTrace(trace);
      wipeHostMemory();
    },
  };
}

function* createTables(trace: ExecutionTrace, rows: number): Steps<Record<TableName, RowWriter>> {
  // The three memories are sorted by address, and the processor vouches for each step in time at one address.
  const clockJumps = new Uint32Array(trace.heights.processor + 1);
  const opStack = new OpStackTable(trace, clockJumps);
  yield;
  const ram = yield* RamTable.create(trace, clockJumps);
  const jumpStack = new JumpStackTable(trace, rows, clockJumps);
  yield;
  return {
    program: new ProgramTable(trace),
    processor: new ProcessorTable(trace, clockJumps),
    opStack,
    ram,
    jumpStack,
    hash: new HashTable(trace),
    cascade: new CascadeTable(trace),
    lookup: new LookupTable(trace),
    u32: new U32Table(trace),
  };
}

function checkBlock(rows: number, firstRow: number, rowCount: number, columns: readonly BigUint64Array[]): void {
  if (![firstRow, rowCount, rows - firstRow - rowCount].every((count) => Number.isInteger(count) && count >= 0)) {
    throw invalidArgument('block', `rows below ${rows}`, `${rowCount} from ${firstRow}`);
  }
  if (columns.length !== BASE_COLUMNS || columns.some((column) => column.length < rowCount)) {
    throw argumentError('columns', `expected ${BASE_COLUMNS} arrays of ${rowCount} words or more`);
  }
}
