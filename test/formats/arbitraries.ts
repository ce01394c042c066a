import fc from 'fast-check';
import { digestAt } from '../../src/hash/digest.js';
import { assemble } from '../../src/isa/assembler.js';
import { argumentRange, INSTRUCTIONS } from '../../src/isa/instructions.js';
import { P } from '../../src/math/field.js';

export const felt = fc.oneof(
  fc.constantFrom(0n, 1n, 2n ** 32n, 2n ** 53n + 1n, P - 1n),
  fc.bigInt({ min: 0n, max: P - 1n }),
);
export const felts = fc.array(felt, { maxLength: 6 });
export const digest = fc.array(felt, { minLength: 5, maxLength: 5 }).map((words) => digestAt(words, 0));

export const claim = fc.record(
  { programDigest: digest, version: fc.nat(2 ** 31 - 1), input: felts, output: felts },
  { noNullPrototype: true },
);

export const nonDeterminism = fc.record(
  {
    individualTokens: felts,
    digests: fc.array(digest, { maxLength: 3 }),
    ram: fc.array(fc.tuple(felt, felt), { maxLength: 4 }).map((entries) => new Map(entries)),
  },
  { noNullPrototype: true },
);

const instruction = fc.constantFrom(...Object.entries(INSTRUCTIONS)).chain(([name, { argument }]) => {
  if (argument === 'none') return fc.constant(name);
  if (argument === 'address') return fc.constant(`${name} größe`);
  const [min, max] = argumentRange(argument);
  return fc.bigInt({ min, max }).map((value) => `${name} ${value}`);
});

const errorId = fc.bigInt({ min: -(2n ** 127n), max: 2n ** 127n - 1n }).map((id) => `assert error_id ${id}`);
const note = fc.constantFrom('break', 'hint a = stack[0]', 'hint b: Digest = stack[1..6]');
const lines = fc.array(fc.oneof({ arbitrary: instruction, weight: 4 }, errorId, note), { maxLength: 12 });

/** Assembly with any instruction, a label and all kinds of debug information. It need not halt. */
export const source = fc.tuple(lines, lines).map(([before, after]) => [...before, 'größe:', ...after].join('\n'));

const envVars = fc
  .tuple(fc.nat(255), fc.array(fc.tuple(fc.string(), fc.string({ unit: 'binary' })), { maxLength: 2 }))
  .map((entry) => new Map([entry]));

export const job = fc.record(
  { program: source.map((text) => assemble(text)), claim, nonDeterminism, maxLog2PaddedHeight: fc.nat(255), envVars },
  { requiredKeys: ['program', 'claim', 'nonDeterminism'], noNullPrototype: true },
);
