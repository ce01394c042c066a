import { expect, onTestFinished, test, vi } from 'vitest';
import { extension } from '../../src/math/extension.js';
import { base, GENERATOR } from '../../src/math/field.js';
import { ZETA } from '../../src/stark/out-of-domain.js';
import { ProverTranscript } from '../../src/stark/transcript.js';
import { idleWasmDevice, proveIdly } from '../support/idle-proof.js';

const forced = vi.hoisted(() => ({ zToTheFourth: 0n }));

// No seed is known under which the transcript gives such a point, so the test puts it there.
vi.mock(import('../../src/stark/out-of-domain.js'), async (original) => {
  const module = await original();
  return {
    ...module,
    sampleOutOfDomainPoints(...args) {
      const [current, next, , high] = module.sampleOutOfDomainPoints(...args);
      return [current, next, extension.lift(forced.zToTheFourth), high] as const;
    },
  };
});

/** Every query is for the first point of the FRI domain, which is the generator. */
function proveWith(zToTheFourth: bigint) {
  forced.zToTheFourth = zToTheFourth;
  const sampling = vi.spyOn(ProverTranscript.prototype, 'sampleIndices');
  sampling.mockImplementation((_, count) => Array(count).fill(0));
  const send = vi.spyOn(ProverTranscript.prototype, 'send');
  onTestFinished(() => void vi.restoreAllMocks());
  return {
    proving: proveIdly(8, { blockRows: 512 }, idleWasmDevice),
    sent: () => send.mock.calls.map(([{ kind }]) => kind),
  };
}

test('the prover stops before it opens a row that would unmask a segment', async () => {
  const { proving, sent } = proveWith(base.mul(GENERATOR, base.pow(ZETA, 4)));
  await expect(proving).rejects.toMatchObject({ code: 'ZERO_KNOWLEDGE_VIOLATED' });
  expect(sent().at(-1)).toBe('friPolynomial');
});

test('it goes on where no opened row meets the out-of-domain point', async () => {
  const { proving, sent } = proveWith(base.mul(GENERATOR, ZETA));
  await proving;
  expect(sent()).toContain('quotientRows');
});
