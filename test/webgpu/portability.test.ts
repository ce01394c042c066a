import { describe, expect, test } from 'vitest';
import { sizesFor } from '../../src/backend/webgpu/limits.js';
import { withSizes } from '../../src/backend/webgpu/shader.js';
import { SHADERS } from '../../src/generated/shaders.js';

/** What an implementation gets wrong, and a sample of it. docs/webgpu.md gives the sources. */
const HAZARDS: Record<string, [RegExp, string]> = {
  num_workgroups: [/\bnum_workgroups\b/, '@builtin(num_workgroups)grid:vec3u'],
  'an override, which might size an array': [/\boverride\b/, 'override N = 4u;'],
  'an alias of an array': [/\balias \w+ ?= ?array\b/, 'alias Row = array<u32,4>;'],
  'a barrier on storage': [/\bstorageBarrier\b/, 'storageBarrier();'],
  'an atomic': [/\batomic</, 'var<workgroup> sums:array<atomic<u32>,4>;'],
  'a directive left over': [/#/, '#if SOFTWARE'],
};

describe.each(Object.entries(HAZARDS))('%s', (_, [pattern, sample]) => {
  test('would be noticed', () => expect(sample).toMatch(pattern));

  test.each(['hardware', 'software'] as const)('is in no built kernel that is tuned for %s', (tuning) => {
    const guilty = Object.entries(SHADERS).filter(([, { source }]) =>
      pattern.test(withSizes(source, sizesFor(tuning))),
    );
    expect(guilty.map(([name]) => name)).toEqual([]);
  });
});

test.each(['absorb', 'merkle'] as const)('%s ends a round of Tip5 in a value that DXC cannot know', (name) => {
  const source = withSizes(SHADERS[name].source, sizesFor('hardware'));
  expect(source).toContain('let zero = params.firstGroup >> 31u;');
  expect(source.split('sponge[index] ^= Felt(zero);')).toHaveLength(16 + 1);
});
