import type { Device } from '../../src/backend/device.js';
import type { KernelCall, Region } from '../../src/backend/kernels.js';
import { ReferenceDevice } from '../../src/backend/reference/device.js';
import { P } from '../../src/math/field.js';

const EDGES = [0n, 1n, 2n, 2n ** 32n - 1n, 2n ** 32n, 2n ** 32n + 1n, 2n ** 63n, P - 2n ** 32n, P - 2n, P - 1n];

/** Seeded operands on one device. Every region lies at an odd offset among guard words, which are compared too. */
export class KernelFixture {
  #state = 1n;
  readonly #buffers: Region[] = [];

  constructor(
    readonly device: Device,
    readonly values: 'mixed' | 'largest' = 'mixed',
  ) {}

  #next() {
    this.#state = BigInt.asUintN(64, this.#state * 6364136223846793005n + 1442695040888963407n);
    return this.#state ^ (this.#state >> 29n);
  }

  below(bound: number) {
    return Number((this.#next() >> 16n) % BigInt(bound));
  }

  /** Uniform, and so not zero. */
  generic() {
    return this.#next() % P;
  }

  /** One in four is an edge value. */
  felt() {
    if (this.values === 'largest') return P - 1n;
    return this.below(4) === 0 ? EDGES[this.below(EDGES.length)] : this.generic();
  }

  felts(count: number) {
    return Array.from({ length: count }, () => this.felt());
  }

  /** A region of random field elements. */
  region(columns: number, rows: number): Region {
    const stride = rows + this.below(3);
    const words = 3 + columns * stride + 2;
    const whole = { buffer: this.device.allocate(words, 'fixture'), offset: 0, columns: 1, rows: words, stride: words };
    this.device.write(whole, [BigUint64Array.from(this.felts(words))]);
    this.#buffers.push(whole);
    return { buffer: whole.buffer, offset: 3, columns, rows, stride };
  }

  column(words: BigUint64Array) {
    const region = this.region(1, words.length);
    this.device.write(region, [words]);
    return region;
  }

  run(call: KernelCall) {
    this.device.run(call);
  }

  /** Reads and frees every buffer. */
  async contents() {
    const contents = this.#buffers.map(({ rows }) => new BigUint64Array(rows));
    await Promise.all(this.#buffers.map((whole, index) => this.device.read(whole, [contents[index]])));
    for (const { buffer } of this.#buffers) this.device.free(buffer);
    return contents;
  }
}

export interface KernelCase {
  name: string;
  values?: 'mixed' | 'largest';
  run(fixture: KernelFixture): void;
}

const expectations = new WeakMap<KernelCase, BigUint64Array[]>();

function outcome(kernelCase: KernelCase, device: Device) {
  const fixture = new KernelFixture(device, kernelCase.values);
  kernelCase.run(fixture);
  return fixture.contents();
}

/** Describes the first word in which the device differs from the BigInt reference, or returns null. */
export async function firstDifference(kernelCase: KernelCase, device: Device) {
  const expected = expectations.get(kernelCase) ?? (await outcome(kernelCase, new ReferenceDevice()));
  expectations.set(kernelCase, expected);
  const actual = await outcome(kernelCase, device);
  for (const [buffer, words] of expected.entries()) {
    const at = words.findIndex((word, index) => word !== actual[buffer][index]);
    if (at >= 0) return `${kernelCase.name}: buffer ${buffer}, word ${at} is ${actual[buffer][at]}, not ${words[at]}`;
  }
  return null;
}
