// Programs for fuzzing: most halt, some crash, and their mangled texts probe the edges of the grammar.
import fc from 'fast-check';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { P } from '../../src/math/field.js';

const EDGES = [0n, 1n, 2n, 2n ** 31n, 2n ** 32n - 1n];
const u32 = fc.oneof(fc.constantFrom(...EDGES), fc.bigInt(0n, 40n), fc.bigInt(0n, 2n ** 32n - 1n));
const felt = fc.oneof(u32, fc.constantFrom(2n ** 32n, P - 2n ** 32n, P - 2n, P - 1n), fc.bigInt(0n, P - 1n));
const address = fc.tuple(fc.constantFrom(0n, 2n ** 32n, 2n ** 48n), fc.bigInt(-6n, 6n)).map(([near, by]) => near + by);
const count = fc.integer({ min: 1, max: 5 });
const register = fc.integer({ min: 0, max: 15 });

/** A template whose holes are arbitraries. */
function text(parts: TemplateStringsArray, ...holes: fc.Arbitrary<unknown>[]) {
  return fc.tuple(...holes).map((values) => String.raw(parts, ...values));
}

const ARGUMENTS = { none: fc.constant(''), element: felt, count, register, address: fc.constant('leaf') };

/** Any instruction, whatever the stack holds. */
const anyInstruction = fc
  .constantFrom(...Object.entries(INSTRUCTIONS))
  .chain(([name, { argument }]) => text`${fc.constant(name)} ${ARGUMENTS[argument]}`);

const errorId = fc.oneof(fc.constant(''), text`error_id ${fc.bigInt(-(2n ** 127n), 2n ** 127n - 1n)}`);

/** Instructions with operands that suit them. None leaves the stack shallower. */
const safeStep = fc.oneof(
  text`push ${felt}`,
  text`${fc.constantFrom('dup', 'swap', 'pick', 'place')} ${register}`,
  text`addi ${felt}`,
  text`push ${felt} ${fc.constantFrom('add', 'mul', 'eq', 'split', 'xb_mul', 'dup 0 eq', 'write_io 1', 'pop 1')}`,
  text`push ${u32} push ${u32} ${fc.constantFrom('lt', 'and', 'xor', 'pop_count', 'dup 0 lt')}`,
  text`push ${fc.bigInt(1n, 2n ** 32n - 1n)} ${fc.oneof(fc.constantFrom('log_2_floor', 'invert', 'x_invert'), text`push ${u32} div_mod`)}`,
  text`push ${u32} push ${felt} pow`,
  text`dup ${register} dup ${register} push ${felt} ${fc.constantFrom('xx_add', 'xx_mul')}`,
  text`${fc.constantFrom('read_io', 'divine')} ${count}`,
  text`push ${address} read_mem ${count} ${fc.constantFrom('', 'read_mem 4 hash', 'write_io 2')}`,
  text`divine 5 push ${address} write_mem ${count}`,
  text`push ${address} push ${address} ${fc.constantFrom('xx_dot_step', 'xb_dot_step')}`,
  text`push ${address} sponge_absorb_mem`,
  fc.constantFrom('sponge_init', 'sponge_squeeze', 'divine 5 read_io 5 sponge_absorb', 'nop', 'call leaf'),
  text`push ${u32} place 5 merkle_step`,
  text`push ${address} push 0 push ${u32} divine 5 merkle_step_mem`,
  text`push ${fc.constantFrom(0, 1, -1)} skiz ${fc.constantFrom('nop', 'push 3', 'call leaf', 'dup 15', 'x_invert')}`,
  text`push 1 assert ${errorId} dup 4 dup 4 dup 4 dup 4 dup 4 assert_vector ${errorId}`,
  fc.constantFrom(
    'break',
    'hint x = stack[0]',
    'hint pair: *Map<A, Vec<u32>> = stack[1..3]',
    '// note\n',
    '/* note */',
  ),
);

const riskyStep = fc.oneof(
  anyInstruction,
  anyInstruction,
  text`push ${u32} ${fc.constantFrom('assert', 'assert_vector')} ${errorId}`,
  fc.constantFrom(
    'push 0 invert',
    'push 0 log_2_floor',
    'push 0 push 1 div_mod',
    'push 0 dup 0 dup 0 x_invert',
    'halt',
  ),
);

const block = fc
  .array(fc.oneof({ arbitrary: safeStep, weight: 24 }, { arbitrary: riskyStep, weight: 1 }), { maxLength: 8 })
  .map((steps) => steps.join('\n'));

/** `outer` repeats, with its counter kept in RAM, and calls `inner`. */
export const randomSource = text`${fc.constantFrom('sponge_init', 'sponge_init', 'sponge_init', '')}
${block}
call outer
${block}
call inner
${fc.constantFrom('halt', 'halt', 'halt', 'halt', 'halt', 'call stop', '')}
outer:
${block}
call inner
push 1000 read_mem 1 pop 1 addi 1 dup 0 push 1000 write_mem 1 pop 1
place 5 push ${count} place 6
recurse_or_return
inner: ${block} return
leaf: return
stop: halt
`;

const digest = fc.tuple(felt, felt, felt, felt, felt);

/** Input that is nearly always enough: a few random words, over and over. */
function supply<T>(element: fc.Arbitrary<T>) {
  return fc
    .tuple(fc.array(element, { minLength: 1, maxLength: 7 }), fc.constantFrom(1, ...Array<number>(15).fill(150)))
    .map(([elements, length]) => Array.from({ length }, (_, index) => elements[index % elements.length]));
}

export const randomJob = fc.record({
  source: randomSource,
  publicInput: supply(felt),
  nonDeterminism: fc.record({
    individualTokens: supply(felt),
    digests: supply(digest),
    ram: fc.array(fc.tuple(address, felt)).map((cells) => new Map(cells.map(([at, word]) => [(at + P) % P, word]))),
  }),
});

// prettier-ignore
const FRAGMENTS = [
  ' ', ' ', '\n', '\r', '\t', '\u00a0', '\u0085', '\u200b', '//', '/*', '*/', '/**/', '*', ':', ',', '<', '>', '< >', '=', '[', ']',
  '.', '..', '-', '+', '_', '0', '1', '9', 'x', 'X', 'é', 'Ⅷ', '²', '𝔞', 'hint', 'break', 'error_id', 'error_message', 'stack',
  'call', 'push', 'assert', 'f', 'f:', `${P}`, `${2n ** 64n}`, `${2n ** 127n}`,
];

const SPECIMENS = [
  'push -12 push +007 dup 15 pop 2 addi 18446744069414584320 halt',
  'call f halt // done\nf : /* body */ return g-1:_h:',
  'push 1 assert error_id -170141183460469231731687303715884105728 assert_vector error_id 3 break halt',
  'hint a_1: **Map<K, Vec<u8>, > = stack[0..18446744073709551615] halt',
  'hint é : T< > = stack[ 1 .. 2 ]hint b=stack[3]halt',
];

const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 3), fc.constantFrom('', ...FRAGMENTS));

/** A valid text after a few small edits. */
export const mangledSource = fc
  .tuple(fc.constantFrom(...SPECIMENS), fc.array(edit, { minLength: 1, maxLength: 3 }))
  .map(([specimen, edits]) => {
    const characters = Array.from(specimen);
    for (const [at, removed, inserted] of edits) characters.splice(at % (characters.length + 1), removed, inserted);
    return characters.join('');
  });
