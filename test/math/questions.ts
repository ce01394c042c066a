// Questions that both this package and the binary `math` of tools/reference answer, as lists of words.
import { createHash } from 'node:crypto';
import * as math from '../../src/entries/math.js';
import { seededWords } from '../../src/hash/seeded-stream.js';
import { bezoutCoefficients } from '../../src/math/bezout.js';
import { complete } from '../../src/steps.js';

export interface Question {
  readonly field: 'base' | 'extension';
  readonly operation: string;
  readonly lists: readonly BigUint64Array[];
  readonly numbers: readonly number[];
}

const FIELDS = { base: math.base, extension: math.extension };

/** The sizes whose answers are kept in test/fixtures/math.json. */
export const FIXTURE_SIZES = [1, 2, 33, 130];

/** Every operation, on lists of about `size` elements. */
export function questionsOfSize(size: number): Question[] {
  const seed = new Uint8Array(32).fill(size % 256);
  let stream = 0;
  const questions: Question[] = [];
  const asker =
    (field: Question['field']) =>
    (operation: string, counts: number[], numbers: number[] = []) => {
      const lists = counts.map((count) => seededWords(seed, stream++, count * FIELDS[field].words));
      questions.push({ field, operation, lists, numbers });
    };
  const [third, order] = [Math.floor(size / 3), 2 ** Math.floor(Math.log2(size))];

  for (const ask of [asker('base'), asker('extension')]) {
    for (const operation of ['mul', 'div', 'interpolate']) ask(operation, [size, size]);
    for (const operation of ['inverseMany', 'square', 'derivative', 'zerofier']) ask(operation, [size]);
    for (const operation of ['scalarMultiply', 'scale']) ask(operation, [size, 1]);
    for (const operation of ['shift', 'truncate', 'modXToThe']) ask(operation, [size], [third]);
    for (const operation of ['add', 'subtract', 'multiply', 'evaluateMany', 'divide']) {
      ask(operation, [size, size]);
      ask(operation, [size, third + 1]);
      ask(operation, [third, size]);
    }
    ask('pow', [third + 1], [5]);
    ask('extendedGcd', [size, size, 1]);
    ask('extendedGcd', [third, size, third + 1]);
    ask('evaluateOnCoset', [size], [4 * order, 7]);
    ask('evaluateOnCoset', [3 * size], [order, 3]);
    ask('interpolateOnCoset', [order], [order, 7]);
    ask('extend', [order], [order, 1, 4 * order, 7]);
    ask('areCollinear', [size, size]);
    ask('collinearY', [2, 2, 1]);
  }

  const ask = asker('base');
  ask('bezout', [size]);
  ask('hashVarlen', [size]);
  ask('hashPair', [10]);
  ask('sponge', [size], [size]);
  ask('merkle', [5 * order], [order - 1, third, 0, third]);
  return questions;
}

export function nameOf({ field, operation, lists, numbers }: Question): string {
  return `${field} ${operation}(${[...lists.map((list) => `${list.length} words`), ...numbers].join(', ')})`;
}

/** A short digest of an answer. */
export function fingerprint(lists: readonly (readonly string[] | BigUint64Array)[]): string {
  const text = lists.map((list) => list.join(',')).join(';');
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

export function ourAnswer({ field: name, operation, lists, numbers }: Question): BigUint64Array[] {
  const { Domain, Polynomial } = math;
  const field = FIELDS[name] as math.Field<bigint>;
  const list = (index: number) => field.unpack(lists[index]);
  const poly = (index: number) => Polynomial.from(field, lists[index]);
  const domain = (index: number) => new Domain(numbers[index], numbers[index + 1]);
  const pairs = () => {
    const ys = list(1);
    return list(0).map((x, index) => [x, ys[index]] as const);
  };
  const of = (...polynomials: math.Polynomial[]) => polynomials.map((f) => f.toWords());
  const words = (...values: (readonly (bigint | number)[])[]) => values.map((value) => math.base.pack(value));

  switch (operation) {
    case 'mul':
    case 'div':
      return [field.pack(pairs().map(([a, b]) => field[operation](a, b)))];
    case 'inverseMany':
      return [field.pack(field.inverseMany(lists[0]))];
    case 'add':
    case 'subtract':
    case 'multiply':
      return of(poly(0)[operation](poly(1)));
    case 'square':
    case 'derivative':
      return of(poly(0)[operation]());
    case 'pow':
    case 'shift':
    case 'truncate':
    case 'modXToThe':
      return of(poly(0)[operation](numbers[0]));
    case 'scalarMultiply':
    case 'scale':
      return of(poly(0)[operation](list(1)[0]));
    case 'divide':
      return of(...Object.values(poly(0).divide(poly(1))));
    case 'extendedGcd':
      return of(
        ...Object.values(
          poly(0)
            .multiply(poly(2))
            .extendedGcd(poly(1).multiply(poly(2))),
        ),
      );
    case 'zerofier':
      return of(Polynomial.zerofier(field, lists[0]));
    case 'interpolate':
      return of(Polynomial.interpolate(field, lists[0], lists[1]));
    case 'evaluateMany':
      return [field.pack(poly(0).evaluateMany(lists[1]))];
    case 'evaluateOnCoset':
      return [field.pack(poly(0).evaluateOnCoset(domain(0)))];
    case 'interpolateOnCoset':
      return of(Polynomial.interpolateOnCoset(field, domain(0), lists[0]));
    case 'extend':
      return [field.pack(domain(0).extend(field, lists[0], domain(2)))];
    case 'areCollinear':
      return [field.pack([Number(math.areCollinear(field, pairs()))])];
    case 'collinearY':
      return [field.pack([math.collinearY(field, pairs()[0], pairs()[1], list(2)[0])])];
    case 'bezout':
      return Object.values(complete(bezoutCoefficients(lists[0])));
    case 'hashVarlen':
      return words(math.hashVarlen(lists[0]));
    case 'hashPair':
      return words(math.hashPair(list(0).slice(0, 5), list(0).slice(5)));
    case 'sponge': {
      const sponge = new math.Sponge();
      sponge.padAndAbsorb(lists[0]);
      return words(
        sponge.squeeze(),
        sponge.sampleScalars(numbers[0]).flat(),
        sponge.sampleIndices(2 ** 20, numbers[0]),
      );
    }
    case 'merkle': {
      const tree = new math.MerkleTree(lists[0]);
      return words(tree.root, tree.open(numbers).authenticationStructure.flat());
    }
    default:
      throw new Error(`unknown operation ${operation}`);
  }
}
