// The prover here is honest about everything but its trace, or its claim.
import { expect, test } from 'vitest';
import { MAIN_COLUMN_NAMES } from '../../src/air/generated/names.js';
import { FIRST_MAIN_COLUMN } from '../../src/air/layout.js';
import { base } from '../../src/math/field.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { complete } from '../../src/steps.js';
import { createBaseTable, type BaseTable } from '../../src/tables/base-table.js';
import { measure } from '../../src/vm/measure.js';
import { trace } from '../../src/vm/trace.js';
import { proveLocally, type LocalProofOptions } from '../support/proving.js';
import { readClaim, readExecution, verdictOf } from './support/fixtures.js';

const execution = readExecution();
const measurement = measure(execution);
const security = { securityLevel: 8, log2ExpansionFactor: 1 };

function tableWithCellRaised(column: number, row: number, by: bigint): BaseTable {
  const table = complete(createBaseTable(complete(trace(execution, measurement)), 2 ** measurement.log2PaddedHeight));
  return {
    ...table,
    fill(firstRow, rowCount, columns) {
      table.fill(firstRow, rowCount, columns);
      const at = row - firstRow;
      if (at >= 0 && at < rowCount) columns[column][at] = base.add(columns[column][at], by);
    },
  };
}

async function verdictOn(options: LocalProofOptions, claim = readClaim()) {
  const { proof } = await proveLocally(execution, { security, claim, ...options });
  return verdictOf(() => verifyProof(claim, proof, security));
}

test('a trace whose cell is raised by nothing is accepted', async () => {
  expect(await verdictOn({ createTable: () => tableWithCellRaised(1, 1, 0n) })).toBe('accepted');
});

test.each([
  ['program', 'Instruction', 3],
  ['processor', 'ST0', 8],
  ['opStack', 'FirstUnderflowElement', 5],
  ['ram', 'RamValue', 1],
  ['jumpStack', 'JSD', 23],
  ['hash', 'State7', 33],
  ['cascade', 'LookOutLo', 400],
  ['lookup', 'LookOut', 255],
  ['u32', 'Result', 0],
] as const)('a false cell in the %s table is rejected (%s, row %i)', async (table, name, row) => {
  const column = (MAIN_COLUMN_NAMES[table] as readonly string[]).indexOf(name);
  expect(column).toBeGreaterThanOrEqual(0);
  expect(row).toBeLessThan(measurement.heights[table]);
  const createTable = () => tableWithCellRaised(FIRST_MAIN_COLUMN[table] + column, row, 1n);
  expect(await verdictOn({ createTable })).toBe('constraints-unsatisfied');
});

test('a true trace does not prove a false output', async () => {
  const claim = readClaim();
  expect(await verdictOn({}, { ...claim, output: claim.output.toReversed() })).toBe('constraints-unsatisfied');
});
