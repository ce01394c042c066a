import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { MDS_CENTRE, MDS_LIMB_BITS, MDS_LIMBS } from '../../src/backend/webgpu/geometry.js';
import { UPLOAD_WINDOW_BYTES, RESIDENT_BYTES } from '../../src/backend/webgpu/footprint.js';
import { Health } from '../../src/backend/webgpu/health.js';
import { chooseLimits, sizesFor } from '../../src/backend/webgpu/limits.js';
import { MemoryAccount } from '../../src/backend/webgpu/memory-account.js';
import { findAdapter } from '../../src/backend/webgpu/open.js';
import { Pacer } from '../../src/backend/webgpu/pacer.js';
import { DOT_PART_ROWS, Planner } from '../../src/backend/webgpu/planner.js';
import { Prompter } from '../../src/backend/webgpu/prompter.js';
import { layOut } from '../../src/backend/webgpu/submitter.js';
import { LIMB_OFFSET } from '../../src/backend/webgpu/tip5-tables.js';
import { passLayers } from '../../src/backend/webgpu/transform.js';
import { MDS_FIRST_COLUMN, STATE_WORDS } from '../../src/hash/tip5-constants.js';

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

describe('a buffer that follows a freed one', () => {
  function afterFree(budget: number, bytes: number, stagedBytes = 0) {
    const ledger = new MemoryLedger();
    ledger.begin(budget);
    const account = new MemoryAccount(ledger);
    account.chargeStaging(RESIDENT_BYTES + stagedBytes, 'staging');
    account.promise(bytes, 'first');
    account.created(bytes);
    account.withdraw(bytes);
    account.promise(bytes, 'second');
    return { account, atOnce: account.makeRoom(bytes, 'second'), held: () => ledger.usedBytes - RESIDENT_BYTES };
  }

  test('exists beside it where there is room, and both are charged until the device has passed them', () => {
    const { account, atOnce, held } = afterFree(Infinity, 100);
    expect([atOnce, held()]).toEqual([true, 200]);
    account.created(100);
    const passed = account.mark();
    account.destroyed(100);
    passed();
    expect(held()).toBe(100);
  });

  test.each([
    ['near the budget', 2 * RESIDENT_BYTES, 100, 0],
    ['if it is larger than the upload window', Infinity, UPLOAD_WINDOW_BYTES + 8, 0],
    ['if uploads fill that window', Infinity, 100, UPLOAD_WINDOW_BYTES],
  ])('waits %s', (_, budget, bytes, staged) => {
    const { atOnce, held } = afterFree(budget, bytes, staged);
    expect([atOnce, held()]).toEqual([false, bytes + staged]);
  });
});

test('empty lists are submitted soon and often while something is awaited, and never after', async () => {
  vi.useFakeTimers();
  const start = performance.now();
  const times = [0];
  const submit = vi.fn(() => times.push(performance.now() - start));
  const prompter = new Prompter({ queue: { submit } } as unknown as GPUDevice);
  const waits = [30, 1000].map((time) => prompter.during(new Promise((resolve) => setTimeout(resolve, time))));
  await vi.advanceTimersByTimeAsync(1000);
  await Promise.all(waits);
  const pauses = times.slice(1).map((time, index) => time - times[index]);
  expect(submit).toHaveBeenLastCalledWith([]);
  expect([pauses[0], Math.max(...pauses)]).toEqual([2, 16]);
  expect(times.at(-1)).toBeGreaterThanOrEqual(1000 - 16);
  expect(vi.getTimerCount()).toBe(0);
});

test('a grid holds some of the workgroups, within the limit, and all of them if one row could', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2 ** 22 }), fc.constantFrom(1, 3, 40, 65_535), (most, limit) => {
      for (const groups of [most, 32 * most, 1 + (most % limit)]) {
        const [width, height] = layOut(groups, limit);
        expect(Math.max(width, height)).toBeLessThanOrEqual(limit);
        expect(width * height).toBeLessThanOrEqual(groups);
        expect(width * height).toBeGreaterThanOrEqual(Math.min(groups, limit));
      }
    }),
  );
});

test('a dot product whose parts overflow the scratch takes every row once', () => {
  const allocate = vi.fn((_words: number) => 9);
  const planner = new Planner({ allocate, free() {}, write() {}, maxBufferWords: 100 }, sizesFor('hardware'));
  const region = (columns: number, rows: number) => ({ buffer: 1, offset: 0, columns, rows, stride: rows });
  const rows = 4 * DOT_PART_ROWS.most + 1;
  const plan = [
    ...planner.plan({ kernel: 'dot', left: region(8, rows), right: region(6, rows), target: region(6, 8) }),
  ];
  const piece = (offset: number, length: number, adds: boolean) => ({ args: { left: { offset, rows: length }, adds } });
  const two = 2 * DOT_PART_ROWS.most;
  const sum = { shader: 'sum', args: { parts: { columns: 12 } } };
  expect(plan).toMatchObject([piece(0, two, false), sum, piece(two, two, false), sum, piece(2 * two, 1, true)]);
  expect(allocate.mock.calls.map(([words]) => words)).toEqual([96]);
});

test("twice a row of Tip5's centred matrix fits 32 bits, with all that is added to it", () => {
  const limb = 2 ** MDS_LIMB_BITS - 1;
  const above = MDS_FIRST_COLUMN.reduce((sum, entry) => sum + Math.max(0, entry - MDS_CENTRE), 0);
  const inherited = STATE_WORDS * limb * (MDS_CENTRE / 2 ** MDS_LIMB_BITS);
  const carry = 2 ** (32 - MDS_LIMB_BITS);
  expect(2 * (above * limb + LIMB_OFFSET + limb + inherited) + carry).toBeLessThan(2 ** 32);
  expect(MDS_LIMBS * MDS_LIMB_BITS).toBe(65);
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
