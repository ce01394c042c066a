import { describe, expect, test } from 'vitest';
import { shapeOf } from '../../tools/bench/shaders/machine-code.js';
import { hardwareSource, unroll } from '../../tools/build/wgsl/preprocess.js';
import { reflect } from '../../tools/build/wgsl/reflect.js';
import { withSizes } from '../../src/backend/webgpu/shader.js';

const squeezed = (text: string) => text.replace(/\s+/g, '');

describe('the preprocessor', () => {
  test('imports a file once, declares the constants in use and drops comments', () => {
    const source = hardwareSource('merkle');
    expect(source.match(/fn canonical/g)).toHaveLength(1);
    expect(source).toContain('const RATE = 10u;');
    expect(source).not.toMatch(/OP_ADD|\/\/|#/);
  });

  test('unrolls nested loops, up to a constant', () => {
    const loops = '#unroll\nfor (var i = 1u; i < N; i++) { #unroll\nfor (var j = 0u; j < 1u; j++) { f(i, j); } }';
    const copy = (i: number) => `{consti=${i}u;{constj=0u;f(i,j);}}`;
    expect(squeezed(unroll(loops, 'const N = 6u / M;\nconst M = 2u;'))).toBe(copy(1) + copy(2));
  });

  test('keeps the loop under a condition', () => {
    const unrolled = unroll('#unroll unless A\nfor (var i = 0u; i < 1u; i++) { f(i); }', '');
    expect(squeezed(withSizes(unrolled, { A: 1 } as never))).toBe('constA=1u;for(vari=0u;i<1u;i++){f(i);}');
    expect(squeezed(withSizes(unrolled, { A: 0 } as never))).toBe('constA=0u;{consti=0u;f(i);}');
  });

  test('refuses a loop that it cannot unroll', () => {
    expect(() => unroll('#unroll\nfor (var i = 0u; i < rows; i++) {}', '')).toThrow(/the bound rows/);
    expect(() => unroll('#unroll\nfor (var i = 0u; i < 4u; i += 2u) {}', '')).toThrow(/malformed/);
  });
});

describe('reflection', () => {
  test('finds the buffers and the offsets of the parameters', () => {
    const source = `struct Params { rows: Region, x: XFelt, y: Felt, firstGroup: u32, }
      @group(0) @binding(2) var<storage, read_write> rows: array<Felt>;`;
    const { buffers, params } = reflect(source);
    expect(buffers).toEqual({ rows: { binding: 2, writable: true } });
    expect(Object.values(params).map(({ offset }) => offset)).toEqual([0, 16, 48, 56]);
  });

  test('refuses parameters that WGSL would pad', () => {
    expect(() => reflect('struct Params { firstGroup: u32, rows: Region, }')).toThrow(/rows would need padding/);
  });
});

test('loops in machine code are the branches that go back', () => {
  const lines = ['BB0:', '\ta', '\ts_barrier', 'BB1:', '\ts_cbranch_scc1 BB3', 'BB2:', '\tb', '\ts_cbranch_scc0 BB2'];
  const listing = [...lines, '\ts_branch BB1', 'BB3:', '\ts_endpgm', ''].join('\n');
  expect(shapeOf(listing)).toEqual({ instructions: 7, loops: [2, 4], beforeFirstBarrier: 1 });
});
