// Thousands of runs. Host and generator get one constraint of each kind, which makes a run five times shorter, and leaves
// fewer checks to notice a change.
import { expect, it, vi } from 'vitest';
import type { Digest } from '../../src/hash/digest.js';
import { assemble } from '../../src/isa/assembler.js';
import { base } from '../../src/math/field.js';
import { forge, FORGEABLE } from './support/forger.js';
import { claimOf, verdictInVm, verifierSource, witnessOf } from './support/running.js';

vi.mock('../../src/air/constraints.js', async (original) => {
  const module = await original<typeof import('../../src/air/constraints.js')>();
  const readConstraints = () => {
    const { builder, constraints } = module.readConstraints();
    const firsts = Object.entries(constraints).map(([kind, wires]) => [kind, wires.slice(0, 1)]);
    return { builder, constraints: Object.fromEntries(firsts) };
  };
  return { ...module, readConstraints };
});

it('crashes when any one word of the witness is changed', () => {
  const program = assemble(verifierSource(FORGEABLE, 8));
  const claim = claimOf([1n, 2n], [3n]);
  const witness = witnessOf(claim, forge(claim).expanded);
  const { individualTokens: tokens, digests, ram } = witness;
  expect(verdictInVm(program, witness)).toBe('accepted');

  const unnoticed: string[] = [];
  let runs = 0;
  const check = (place: string, change: Partial<typeof witness>) => {
    runs++;
    if (verdictInVm(program, { ...witness, ...change }) === 'accepted') unnoticed.push(place);
  };
  tokens.forEach((word, at) => check(`token ${at}`, { individualTokens: tokens.with(at, base.add(word, 1n)) }));
  ram.forEach((word, at) => check(`address ${at}`, { ram: new Map(ram).set(at, base.add(word, 1n)) }));
  digests.forEach((digest, at) =>
    digest.forEach((word, index) => {
      const changed = digest.with(index, base.add(word, 1n)) as unknown as Digest;
      check(`digest ${at}, word ${index}`, { digests: digests.with(at, changed) });
    }),
  );
  expect(unnoticed).toEqual([]);
  expect(runs).toBeGreaterThan(5000);
});
