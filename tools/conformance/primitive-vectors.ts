import { bytesFromHex, digestFromHex, digestToHex } from '../../src/formats/hex.js';
import { DIGEST_WORDS, digestAt } from '../../src/hash/digest.js';
import { MerkleTree } from '../../src/hash/merkle.js';
import { SEED_BYTES, seededWords } from '../../src/hash/seeded-stream.js';
import { Sponge } from '../../src/hash/sponge.js';
import { referencePermutation } from '../../src/hash/tip5-reference.js';
import { hashPair, hashVarlen } from '../../src/hash/tip5.js';
import { extension, extensionAt } from '../../src/math/extension.js';
import { base, GENERATOR, P, rootOfUnity } from '../../src/math/field.js';
import { permute } from '../../src/hash/permutation.js';
import { addEach, inverseNtt, multiplyEach, ntt, scaleByPowers, subtractEach } from '../../src/math/packed/vector.js';
import { Findings, type VectorReport } from './findings.js';

type Decimals = readonly string[];

interface Primitives {
  field: { columns: string[]; rows: Decimals[] };
  extensionField: { x: Decimals; y: Decimals; product: Decimals; xInverse: Decimals }[];
  rootOfUnityByLog2Order: Decimals;
  transforms: { coefficients: Decimals; ntt: Decimals; onCosetOf7FourTimesLonger: Decimals }[];
  tip5Permutation: { input: Decimals; output: Decimals }[];
  tip5Varlen: { input: Decimals; digest: string }[];
  tip5Pair: { left: string; right: string; digest: string };
  sponge: { padAndAbsorb: Decimals; thenFourScalars: Decimals[]; thenIndicesBelow4096: number[] };
  merkle: { leaves: string[]; root: string; opened: number[]; authenticationStructure: string[] };
  rng: { seed: string; u64: Decimals; baseElements: Decimals; extensionElements: Decimals[] };
}

type Compare = Findings['compare'];

const FIELD_OPERATIONS = [
  ['x+y', base.add, addEach],
  ['x-y', base.sub, subtractEach],
  ['x*y', base.mul, multiplyEach],
] as const;

function words(decimals: Decimals): BigUint64Array {
  return BigUint64Array.from(decimals, (decimal) => BigInt(decimal));
}

/** Where the project has a BigInt form and a Wasm form, both are checked. */
const CHECKS: { [Section in keyof Primitives]: (vectors: Primitives[Section], compare: Compare) => void } = {
  field({ columns, rows }, compare) {
    const column = (name: string): BigUint64Array => words(rows.map((row) => row[columns.indexOf(name)]));
    const [x, y] = [column('x'), column('y')];
    for (const [name, plain, inWasm] of FIELD_OPERATIONS) {
      const results = x.slice();
      inWasm(results, y);
      column(name).forEach((expected, row) => {
        compare(`${name}, row ${row}`, plain(x[row], y[row]), expected);
        compare(`${name} in Wasm, row ${row}`, results[row], expected);
      });
    }
  },
  extensionField(vectors, compare) {
    vectors.forEach((vector, index) => {
      const [x, y] = [vector.x, vector.y].map((element) => extensionAt(words(element), 0));
      compare(`product ${index}`, extension.mul(x, y), vector.product);
      compare(`inverse ${index}`, extension.inverse(x), vector.xInverse);
    });
  },
  rootOfUnityByLog2Order(roots, compare) {
    roots.forEach((root, log2Order) => compare(`order 2^${log2Order}`, rootOfUnity(2 ** log2Order), root));
  },
  transforms(vectors, compare) {
    for (const vector of vectors) {
      const values = words(vector.coefficients);
      const onCoset = new BigUint64Array(4 * values.length);
      onCoset.set(values);
      ntt(values);
      compare(`NTT of length ${values.length}`, values, vector.ntt);
      inverseNtt(values);
      compare(`inverse NTT of length ${values.length}`, values, vector.coefficients);
      scaleByPowers(onCoset, GENERATOR);
      ntt(onCoset);
      compare(`extension of length ${values.length}`, onCoset, vector.onCosetOf7FourTimesLonger);
    }
  },
  tip5Permutation(vectors, compare) {
    vectors.forEach(({ input, output }, index) => {
      const state = words(input);
      compare(`state ${index}`, referencePermutation([...state]), output);
      permute(state);
      compare(`state ${index} in Wasm`, state, output);
    });
  },
  tip5Varlen(vectors, compare) {
    for (const { input, digest } of vectors)
      compare(`${input.length} words`, digestToHex(hashVarlen(words(input))), digest);
  },
  tip5Pair({ left, right, digest }, compare) {
    compare('digest', digestToHex(hashPair(digestFromHex(left), digestFromHex(right))), digest);
  },
  sponge({ padAndAbsorb, thenFourScalars, thenIndicesBelow4096 }, compare) {
    const sponge = new Sponge();
    sponge.padAndAbsorb(words(padAndAbsorb));
    compare('scalars', sponge.sampleScalars(4), thenFourScalars);
    compare('indices', sponge.sampleIndices(4096, thenIndicesBelow4096.length), thenIndicesBelow4096);
  },
  merkle({ leaves, root, opened, authenticationStructure }, compare) {
    const tree = new MerkleTree(BigUint64Array.from(leaves.flatMap((leaf) => digestFromHex(leaf))));
    compare('root', digestToHex(tree.root), root);
    const nodes = tree.authenticationStructure(opened);
    const digests = Array.from({ length: nodes.length / DIGEST_WORDS }, (_, index) =>
      digestAt(nodes, DIGEST_WORDS * index),
    );
    compare('authentication structure', digests.map(digestToHex), authenticationStructure);
  },
  rng({ seed, u64, baseElements, extensionElements }, compare) {
    const draw = (count: number): BigUint64Array => seededWords(bytesFromHex(seed, SEED_BYTES, 'seed'), 0, count);
    compare('base elements', draw(baseElements.length), baseElements);
    compare('extension elements', draw(3 * extensionElements.length), extensionElements);
    // The raw words never leave Wasm. But for one draw in 2^32, an element is p times the fraction that two words spell.
    const raw = words(u64);
    const elements = Array.from(
      { length: raw.length >> 1 },
      (_, at) => (((raw[2 * at] << 64n) + raw[2 * at + 1]) * P) >> 128n,
    );
    compare('words', draw(elements.length), elements);
  },
};

/** Checks every section of `primitives.json`. One that it does not know is a failure. */
export function checkPrimitives(json: string): VectorReport {
  const findings = new Findings();
  for (const [section, vectors] of Object.entries(JSON.parse(json) as Primitives)) {
    const compare: Compare = (what, actual, expected) => findings.compare(`${section}, ${what}`, actual, expected);
    if (Object.hasOwn(CHECKS, section)) CHECKS[section as keyof Primitives](vectors, compare);
    else findings.add(`${section}: there is no check for this section`);
  }
  return { ...findings };
}
