import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS, resolveLimits } from '../../src/limits.js';
import { measure } from '../../src/vm/measure.js';
import { profile } from '../../src/vm/profile.js';
import { run } from '../../src/vm/run.js';
import { errorOf, executionOf } from './support.js';

const forever = (body: string) => executionOf(`push 0 call f halt f: ${body} recurse`);

describe('limits', () => {
  it.each([
    ['', 'maxCycles'],
    ['push 1', 'maxVmWords'],
  ])('end a loop of `%s` at their defaults', (body, limit) => {
    expect(errorOf(() => run(forever(body)))).toMatchObject({ code: 'LIMIT_EXCEEDED', details: { limit } });
  });

  it.each([
    ['push 1', 'operand stack'],
    ['call f', 'jump stack'],
    ['dup 0 write_mem 1', 'RAM'],
    ['read_mem 1 swap 1 pop 1', 'RAM'],
    ['dup 0 write_io 1', 'output'],
  ])('bound what a loop of `%s` holds', (body, what) => {
    for (const execute of [run, measure]) {
      const error = errorOf(() => execute(forever(body), { limits: { maxVmWords: 1000 } }));
      expect(error).toMatchObject({
        details: { limit: 'maxVmWords', value: 1000 },
        message: expect.stringContaining(what),
      });
    }
  });

  it('are met exactly', () => {
    const execution = executionOf('push 0 pop 1 halt');
    expect(run(execution, { limits: { maxCycles: 3, maxVmWords: 17 } }).cycles).toBe(3);
    expect(errorOf(() => run(execution, { limits: { maxCycles: 2 } })).details.limit).toBe('maxCycles');
    expect(errorOf(() => run(execution, { limits: { maxVmWords: 16 } })).details.limit).toBe('maxVmWords');
    expect(measure(execution, { limits: { maxLog2PaddedHeight: 8 } }).log2PaddedHeight).toBe(8);
    expect(errorOf(() => measure(execution, { limits: { maxLog2PaddedHeight: 7 } })).message).toContain('lookup table');
  });

  it('let a program go on using a RAM that is full', () => {
    const reads = (addresses: number[]) =>
      executionOf(`${addresses.map((at) => `push ${at} read_mem 1 pop 2`).join(' ')} halt`);
    const full = Array.from({ length: 40 }, (_, index) => 16 * index);
    const limits = { maxVmWords: full.length };
    expect(measure(reads([...full, ...full]), { limits }).sizes.ramCells).toBe(full.length);
    expect(errorOf(() => run(reads([...full, 1]), { limits })).message).toContain('RAM');
  });

  it('stop measuring as soon as a table is too tall', () => {
    const error = errorOf(() => measure(forever('read_mem 5 pop 5'), { limits: { maxLog2PaddedHeight: 12 } }));
    expect(error).toMatchObject({
      details: { limit: 'maxLog2PaddedHeight' },
      message: expect.stringContaining('opStack'),
    });
  });

  it('refuse a profile of endlessly deep calls', () => {
    expect(errorOf(() => profile(forever('call f'), { limits: { maxFileBytes: 2 ** 20 } })).details.limit).toBe(
      'maxFileBytes',
    );
  });

  it('can be raised, and are checked', () => {
    expect(resolveLimits({ maxCycles: 2 ** 32, maxVmWords: undefined })).toEqual({
      ...DEFAULT_LIMITS,
      maxCycles: 2 ** 32,
    });
    for (const bad of [
      null,
      { maxCycles: 0 },
      { maxCycles: 1.5 },
      { maxCycles: '9' },
      { maxcycles: 1 },
      { maxLog2PaddedHeight: 30 },
    ]) {
      expect(errorOf(() => resolveLimits(bad as never)).code).toBe('INVALID_ARGUMENT');
    }
  });
});
