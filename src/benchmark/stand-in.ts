// Seven programs with the heights of a Neptune payment's proofs. They stand in for one, and check nothing of value.
import type { Job } from '../engine/types.js';

export interface StandInJob {
  readonly name: string;
  readonly job: Job;
  /** The Tip5 hash of the words of the crate's proof under `STAND_IN_SEED`. `npm run differential -- benchmark` checks it. */
  readonly proofHash: string;
}

/** The programs have no real secret to lose by a fixed seed. */
export const STAND_IN_SEED = '01'.repeat(32);

/** The short form is the first of the jobs. */
export const SHORT_FORM_JOBS = 3;

const HASH_LOCK = 'divine 5 divine 5 hash write_io 5 halt';

const FACTOR_LOCK = 'divine 2 mul read_io 1 eq assert halt';

/** Runs `body` as often as the public input says. Below the count, the stack holds what `before` left there. */
function repeating(before: string, body: string, after: string): string {
  return `${before} read_io 1 call turn pop 1 ${after} halt
    turn: dup 0 push 0 eq skiz return ${body} addi -1 recurse`;
}

const FIVE_ZEROS = 'push 0 push 0 push 0 push 0 push 0';

const HASH_CHAIN = repeating('divine 5', `place 5 ${FIVE_ZEROS} hash pick 5`, 'write_io 5');

const SPONGE_OVER_RAM = repeating(
  'sponge_init',
  'push 0 push 0 push 0 push 0 dup 4 push 10 mul sponge_absorb_mem pop 5',
  'sponge_squeeze write_io 5 pop 5',
);

const RECORDS_IN_RAM = repeating(
  '',
  `${FIVE_ZEROS} push 0 push 0 push 0 push 0 dup 9 hash dup 5 push 5 mul write_mem 5 pop 1`,
  '',
);

const SUM_OF_AMOUNTS = repeating(
  'push 0',
  `${FIVE_ZEROS} push 0 push 0 push 0 push 0 dup 9 hash pop 4 split and pick 2 add place 1`,
  'write_io 1',
);

/** Like the largest proof of a payment, it reads tens of thousands of words of RAM into a sponge. */
const LONG_SPONGE = repeating(
  'sponge_init',
  'push 0 push 0 push 0 push 0 dup 4 push 10 mul sponge_absorb_mem pop 4 push 1023 and pop 1',
  'sponge_squeeze write_io 5 pop 5',
);

function standIn(name: string, program: string, input: number[], tokens: number[], proofHash: string): StandInJob {
  const job = { program, publicInput: input, nonDeterminism: { individualTokens: tokens } };
  return { name, job, proofHash };
}

/** Of the heights 2^8, 2^8, 2^12, 2^13, 2^13, 2^14 and 2^16. */
export const STAND_IN_PAYMENT: readonly StandInJob[] = [
  standIn(
    'hash lock',
    HASH_LOCK,
    [],
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
    '432b5f5f78a99d1516922943c71ef0a9de7a584375c0689a8ccc7eeb96e247da88489b671e7b3d27',
  ),
  standIn(
    'factor lock',
    FACTOR_LOCK,
    [391],
    [17, 23],
    '87adf39b345147ff9f2df3e3e363284f7c52e2042eae1aa10f83f48d7f15926038314d33f436c49d',
  ),
  standIn(
    'hash chain',
    HASH_CHAIN,
    [40],
    [1, 2, 3, 4, 5],
    'f5a14348782aacbd19abb98d2ecab125fa3e8041e631462c8b26306a59e6fb000cb0bc8c58faa530',
  ),
  standIn(
    'sponge over RAM',
    SPONGE_OVER_RAM,
    [90],
    [],
    'a1081c217dd2ea9689fc5798d46559ff8fe58841d997edf657c6b16771f5e952695638202875cd79',
  ),
  standIn(
    'records in RAM',
    RECORDS_IN_RAM,
    [90],
    [],
    '0bf4c240a30c3e2881cdcecd2f29d321e380899b7c38778db9f2579be169092e0de3766e12a5d0ef',
  ),
  standIn(
    'sum of amounts',
    SUM_OF_AMOUNTS,
    [170],
    [],
    '8a0673be722a8d5292d45d33d6ed1c7b8a5e940bffbaccfebb79d28692b785274c436668f6a8e5f4',
  ),
  standIn(
    'long sponge',
    LONG_SPONGE,
    [3200],
    [],
    'd1417ecdbe46fb213840e3f663a7f4858c80cfa2449298a286b52ea3097d94bc38109f0363cf5c1c',
  ),
];
