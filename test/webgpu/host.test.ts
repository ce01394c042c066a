import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { Health } from '../../src/backend/webgpu/health.js';
import { chooseLimits, sizesFor } from '../../src/backend/webgpu/limits.js';
import { MemoryAccount } from '../../src/backend/webgpu/memory-account.js';
import { findAdapter } from '../../src/backend/webgpu/open.js';
import { Pacer } from '../../src/backend/webgpu/pacer.js';
import { passLayers } from '../../src/backend/webgpu/transform.js';

const never = new Promise<never>(() => {});

afterEach(() => vi.useRealTimers());

describe('the pacer', () => {
  test.each([1e9, 1e11, 1e13])('finds the work of 100 ms at %d instructions a second', (rate) => {
    const pacer = new Pacer();
    for (let submission = 0; submission < 15; submission++) pacer.record(pacer.allowance, pacer.allowance / rate);
    expect(pacer.allowance / rate).toBeCloseTo(0.1, 3);
  });

  test('learns nothing from the latency of small submissions', () => {
    const pacer = new Pacer();
    const first = pacer.allowance;
    pacer.record(first / 100, 0.1);
    expect(pacer.allowance).toBe(first);
  });

  test('does not trust a submission that seems to take no time', () => {
    const pacer = new Pacer();
    const first = pacer.allowance;
    pacer.record(first, 0);
    expect(pacer.allowance).toBe(2 * first);
  });
});

describe('passes of a transform', () => {
  const { NTT_THREADS } = sizesFor('hardware');

  test.each([
    [0, [0]],
    [8, [8]],
    [9, [9]],
    [11, [11]],
    [12, [8, 4]],
    [13, [5, 8]],
    [16, [8, 8]],
    [22, [6, 8, 8]],
  ])('2^%i takes the layers %j', (log2Rows, layers) => expect(passLayers(log2Rows, NTT_THREADS)).toEqual(layers));

  test('a small tile takes one stage a pass', () => expect(passLayers(10, 8)).toEqual([2, 4, 4]));
});

describe('limits', () => {
  const offered = { maxStorageBufferBindingSize: 2 ** 32, maxBufferSize: 2 ** 29 } as GPUSupportedLimits;

  test('the best binding is no larger than a buffer', () => {
    expect(chooseLimits('best', offered).maxStorageBufferBindingSize).toBe(2 ** 29);
    expect(chooseLimits('default', offered).maxStorageBufferBindingSize).toBe(2 ** 27);
  });

  test.each([512, 2 ** 15, 1024.5])('workgroup memory of %d is refused', (maxComputeWorkgroupStorageSize) => {
    expect(() => chooseLimits({ maxComputeWorkgroupStorageSize }, offered)).toThrow(/from 1024 to 16384/);
  });

  test('the kernels fit any workgroup memory that is allowed', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1024, max: 16384 }), (bytes) => {
        const sizes = sizesFor('hardware', chooseLimits({ maxComputeWorkgroupStorageSize: bytes }, offered));
        expect(sizes.NTT_THREADS * 16 * 8).toBeLessThanOrEqual(bytes);
        expect(sizes.FAST_REGISTERS * 64 * 8).toBeLessThanOrEqual(bytes);
      }),
    );
  });
});

test('a wait does not release the charge of a buffer that was allocated and freed after it', () => {
  const ledger = new MemoryLedger();
  const account = new MemoryAccount(ledger);
  account.promise(100, 'first');
  account.withdraw(100);
  const passedFirst = account.mark();
  account.promise(60, 'second');
  account.withdraw(60);
  const passedSecond = account.mark();
  expect(ledger.usedBytes).toBe(100);
  passedFirst();
  expect(ledger.usedBytes).toBe(60);
  passedSecond();
  expect(ledger.usedBytes).toBe(0);
});

test('a driver that never answers fails the device, and ends every other wait', async () => {
  vi.useFakeTimers();
  const health = new Health({ lost: never, pushErrorScope() {} } as unknown as GPUDevice);
  const waits = Promise.allSettled([health.watch(never, 'DEVICE_LOST', 'a wait'), health.unlessFailed(never)]);
  await vi.runAllTimersAsync();
  expect(await waits).toMatchObject(Array(2).fill({ reason: { code: 'DEVICE_LOST' } }));
  expect(vi.getTimerCount()).toBe(0);
});

describe('finding an adapter', () => {
  const find = (answer: unknown) => findAdapter({ requestAdapter: async () => answer } as GPU);

  test.each([
    [{ info: { vendor: 'amd', architecture: 'rdna-2', device: '' } }, 'amd rdna-2', false],
    [{ info: { vendor: 'mesa', description: 'llvmpipe (LLVM 15)' } }, 'mesa llvmpipe (LLVM 15)', true],
    [{ info: { isFallbackAdapter: true } }, 'an unnamed GPU', true],
    [{ isFallbackAdapter: true }, 'an unnamed GPU', true],
  ])('describes %j', async (adapter, description, software) => {
    expect(await find(adapter)).toEqual({ adapter, description, software });
  });

  test('may find none', async () => expect(await find(null)).toBeUndefined());

  test('does not wait for ever', async () => {
    vi.useFakeTimers();
    const outcome = find(never).catch((error) => error.code);
    await vi.runAllTimersAsync();
    expect(await outcome).toBe('BACKEND_UNAVAILABLE');
  });
});
