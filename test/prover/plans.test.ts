import { beforeAll, describe, expect, test } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openFileStore } from '../../src/store/file-store.js';
import { openMemoryStore } from '../../src/store/memory-store.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { TritonError } from '../../src/errors.js';
import { assemble } from '../../src/isa/assembler.js';
import { deriveParameters } from '../../src/stark/parameters.js';
import { memoryNeeds, planMemory, planOf } from '../../src/planning/plan.js';
import { quotientSizes } from '../../src/stark/prover/quotient/domain.js';
import { verifyProof } from '../../src/stark/verifier/verify.js';
import { measure } from '../../src/vm/measure.js';
import { IN_MEMORY, STORED } from '../support/idle-proof.js';
import { proveLocally } from '../support/proving.js';

const execution = {
  program: assemble('read_io 1 divine 1 dup 1 dup 1 and push 9 write_mem 1 pop 1 mul write_io 1 halt'),
  publicInput: [6n],
  nonDeterminism: { individualTokens: [7n], digests: [], ram: new Map() },
};
const security = { securityLevel: 16, log2ExpansionFactor: 2 };

const roomy = { ...IN_MEMORY, blockRows: 256 };

function proveWith(changes, options = {}) {
  const choices = { ...roomy, ...changes };
  return proveLocally(execution, { security, workers: choices.workers, plan: (r) => planOf(r, choices), ...options });
}

/** Wasm kernels behind the traits of a GPU, so that matrices stay in the device's buffers. It charges the proof's ledger. */
function posingAsGpu(maxBufferWords) {
  const ledger = new MemoryLedger();
  return { ledger, devices: [Object.assign(openLocalWasmDevice(ledger), { holdsMatrices: true, maxBufferWords })] };
}

let expected;
beforeAll(async () => {
  expected = await proveWith({});
});

test('the proof verifies, and the devices give everything back', async () => {
  expect(expected.claim.output).toEqual([42n]);
  expect(() => verifyProof(expected.claim, expected.proof, security)).not.toThrow();
  await expected.devices[0].reset();
  expect(expected.ledger.usedBytes).toBe(0);
});

describe('every kind of plan gives the same proof within its own peak', () => {
  test.each([
    ['values in place', { inPlace: true }],
    ['short blocks and split cosets', { blockRows: 4, cosets: 64 }],
    ['all four cosets cached', { cachedCosets: 4 }],
    ['one coset cached, the others in place', { cachedCosets: 1, inPlace: true, workers: 2 }],
    ['three workers', { workers: 3, cosets: 16 }],
    ['all matrices in the store', { ...STORED, blockRows: 32 }],
    ['part of the main table in memory', { ...STORED, residentMain: 123, workers: 2, cosets: 32 }],
    ['part of each table in memory', { ...STORED, residentMain: 200, residentAux: 1 }],
    ['cosets in bundles', { ...STORED, bundle: 4, blockRows: 16, workers: 2 }],
  ])('%s', async (_, changes) => {
    expect((await proveWith(changes)).proof).toEqual(expected.proof);
  });

  test('the least budget, on temporary files', async () => {
    const plan = (request) => planOf(request, { ...roomy, ...STORED });
    const onFiles = await proveLocally(execution, { security, plan, openStore: openFileStore });
    expect(onFiles.proof).toEqual(expected.proof);
    expect(onFiles.storageBytes).toBeLessThanOrEqual(onFiles.plan.storageBytes);
    expect(onFiles.storageBytes).toBeGreaterThan(0.9 * onFiles.plan.storageBytes);
    const tightest = (request) =>
      planMemory({ ...request, budgetBytes: memoryNeeds(request).leastBytes, allowStorage: true });
    expect((await proveLocally(execution, { security, plan: tightest })).proof).toEqual(expected.proof);
  });

  test('matrices in many small buffers of the device', async () => {
    const { proof, devices } = await proveLocally(execution, { security, ...posingAsGpu(2 ** 15) });
    expect(proof).toEqual(expected.proof);
    expect(devices[0].counters.bytesDownloaded).toBeLessThan(3 * expected.proof.words.byteLength);
  });

  test('sixteen workers, each of which hashes rows and evaluates constraints', async () => {
    const { proof, devices, plan } = await proveLocally(execution, { security, workers: 16 });
    expect(proof).toEqual(expected.proof);
    expect(plan.workers).toBe(16);
    for (const { counters } of devices) {
      expect(Object.keys(counters.kernelSeconds)).toEqual(expect.arrayContaining(['absorb', 'evaluate', 'circuit']));
    }
  });

  test('more cosets than the last codeword has points', async () => {
    const options = { security: { securityLevel: 1, log2ExpansionFactor: 1 } };
    const [whole, split] = [await proveWith({ cosets: 4 }, options), await proveWith({ cosets: 32 }, options)];
    expect(split.proof).toEqual(whole.proof);
    expect(() => verifyProof(split.claim, split.proof, options.security)).not.toThrow();
  });
});

describe('the quotient is the same on every kind of domain', () => {
  const loop = assemble('push 200 call loop halt loop: dup 0 push 0 eq skiz return addi -1 recurse');
  const longer = { ...execution, program: loop, publicInput: [] };
  const options = { security: { securityLevel: 2, log2ExpansionFactor: 1 } };
  let untiled;
  const proveLonger = (changes) =>
    proveLocally(longer, { ...options, plan: (request) => planOf(request, { ...roomy, cosets: 4, ...changes }) });

  test('a small coset, whose rows lie in memory, in whole segments of the store or in parts of one', async () => {
    const { claim, proof } = await proveLonger({ cachedCosets: 3 });
    const parameters = deriveParameters(options.security, measure(longer).log2PaddedHeight);
    expect(quotientSizes(parameters)).toEqual({ cosets: [3, 4], smallPoints: 128 });
    expect(parameters.traceLength).toBe(2048);
    expect(() => verifyProof(claim, proof, options.security)).not.toThrow();
    expect((await proveLonger({ ...STORED, blockRows: 128 })).proof).toEqual(proof);
    expect((await proveLonger({ ...STORED, blockRows: 512 })).proof).toEqual(proof);
  });

  test.each([
    ['through a cache, on two workers', { cachedCosets: 3, workers: 2 }],
    ['through a cache of one coset, in place', { cachedCosets: 1, inPlace: true }],
    ['by split cosets that share the tiles', { cosets: 8, workers: 2, inPlace: true }],
  ])('matrices in tiles that workers borrow, hashed %s', async (_, changes) => {
    const plan = (request) => planOf(request, { ...roomy, cosets: 4, blockRows: 512, tiled: true, ...changes });
    const tiled = await proveLocally(longer, { ...options, workers: changes.workers, plan });
    expect(tiled.plan.tileRows).toBe(512);
    expect(tiled.proof).toEqual((await (untiled ??= proveLonger({}))).proof);
  });

  test.each([
    ['in one buffer each', 2 ** 24, {}],
    ['across buffers', 2 ** 18, {}],
    ['with values in place', 2 ** 18, { inPlace: true }],
  ])('matrices that kernels work on where they lie, %s', async (_, maxBufferWords, changes) => {
    const plan = (request) => planOf(request, { ...roomy, cosets: 4, ...changes });
    const { proof } = await proveLocally(longer, { ...options, plan, ...posingAsGpu(maxBufferWords) });
    expect(proof).toEqual((await (untiled ??= proveLonger({}))).proof);
  });

  test('two more whole cosets, where the randomizers are longer than a quarter of the trace', async () => {
    const security = { securityLevel: 152, log2ExpansionFactor: 1 };
    expect(quotientSizes(deriveParameters(security, 8))).toEqual({ cosets: [5, 6], smallPoints: 0 });
    const { claim, proof } = await proveWith({ cosets: 4, cachedCosets: 4 }, { security });
    expect(() => verifyProof(claim, proof, security)).not.toThrow();
  });
});

test.each([1, 500, 4000])('a store that fails at write %i is deleted, and no memory stays charged', async (failAt) => {
  let [writes, closed] = [0, false];
  const openStore = async (shape) => {
    const store = await openMemoryStore(shape);
    const [setMany, close] = [store.setMany.bind(store), store.close.bind(store)];
    return Object.assign(store, {
      async setMany(entries) {
        if ((writes += entries.length) >= failAt) throw new TritonError('STORAGE_FULL', 'the disk is full');
        await setMany(entries);
      },
      close: () => ((closed = true), close()),
    });
  };
  const ledger = new MemoryLedger();
  const devices = [openLocalWasmDevice(ledger), openLocalWasmDevice(ledger)];
  await expect(proveWith({ ...STORED, workers: 2 }, { openStore, ledger, devices })).rejects.toMatchObject({
    code: 'STORAGE_FULL',
  });
  await Promise.all(devices.map((device) => device.reset()));
  expect({ closed, used: ledger.usedBytes }).toEqual({ closed: true, used: 0 });
});
