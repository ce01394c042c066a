import { AUX_COLUMNS, CHALLENGES, CONSTRAINT_COUNT, MAIN_COLUMNS } from '../../../src/air/layout.js';
import { extensionElements } from '../../../src/math/extension.js';
import { seededWords } from '../../../src/hash/seeded-stream.js';
import { assemble } from '../../../src/isa/assembler.js';
import { CELLS } from '../../../src/recursion/verifier/memory.js';
import { describeTrace, evaluateQuotients } from '../../../src/recursion/verifier/out-of-domain.js';
import { deriveParameters } from '../../../src/stark/parameters.js';
import { quotientFromConstraints } from '../../../src/stark/verifier/quotient.js';
import { asm, link } from '../../../src/tasm/code.js';
import { run } from '../../../src/vm/run.js';

const parameters = deriveParameters({}, 12);
const program = assemble(
  link(asm`${describeTrace(parameters.traceLength)} call ${evaluateQuotients()} pop 3 write_io 3 halt`),
);

const ELEMENTS = {
  main: MAIN_COLUMNS,
  aux: AUX_COLUMNS,
  nextMain: MAIN_COLUMNS,
  nextAux: AUX_COLUMNS,
  lowSegments: 4,
  highSegments: 4,
  challenges: CHALLENGES,
  quotientWeights: CONSTRAINT_COUNT,
  point: 1,
};
type Cells = Record<keyof typeof ELEMENTS, BigUint64Array>;

export const randomCells = () =>
  Object.fromEntries(
    Object.entries(ELEMENTS).map(([name, count], seed) => [
      name,
      seededWords(new Uint8Array(32).fill(seed), 0, 3 * count),
    ]),
  ) as Cells;

export function vmQuotient(cells: Cells) {
  const ram = new Map<bigint, bigint>();
  for (const name of Object.keys(cells) as (keyof Cells)[]) {
    cells[name].forEach((word, at) => ram.set(CELLS[name] + BigInt(at), word));
  }
  return run({ program, publicInput: [], nonDeterminism: { individualTokens: [], digests: [], ram } }).output;
}

export function hostQuotient(rows: Cells) {
  const [challenges, weights, [point]] = [rows.challenges, rows.quotientWeights, rows.point].map(extensionElements);
  return quotientFromConstraints({ parameters, challenges, weights, point, rows });
}
