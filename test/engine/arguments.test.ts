import { afterAll, describe, expect, it } from 'vitest';
import {
  assemble,
  CLAIM_VERSION,
  createEngine,
  digestToHex,
  jobFromJson,
  jobToJson,
  programDigest,
} from '../../src/entries/index.js';
import { P } from '../../src/math/field.js';
import { ENDLESS, FACTORS, failureOf, openEngine } from './support.js';

const engine = await createEngine({ backend: 'wasm' });
afterAll(() => engine.close());

const outputOf = async (job) => (await engine.run(job)).output;
const SECRET = 7_777_777_777;

describe('a job', () => {
  const echo = 'read_io 1 write_io 1 read_io 1 write_io 1 halt';
  const readAt5 = 'push 5 read_mem 1 pop 1 write_io 1 halt';

  it.each([[[3n, P - 1n]], [[3, -1]], [['3', '18446744069414584320']], ['3, -1,\n'], [BigUint64Array.of(3n, P - 1n)]])(
    'takes public input as %o',
    async (publicInput) => expect(await outputOf({ program: echo, publicInput })).toEqual([3n, P - 1n]),
  );

  it.each([
    [new Map([[5n, 9n]])],
    [
      new Map<unknown, unknown>([
        [4n, 1n],
        [5, '9'],
      ]),
    ],
    [{ 5: 9 }],
    [new Map([[5n - P, 9n]])],
  ])('takes RAM as %o', async (ram) =>
    expect(await outputOf({ program: readAt5, nonDeterminism: { ram } })).toEqual([9n]),
  );

  it('takes a digest in hexadecimal or as words', async () => {
    const program = `${'push 0 '.repeat(5)} merkle_step write_io 5 halt`;
    const withDigest = (digest) => outputOf({ program, nonDeterminism: { digests: [digest] } });
    const expected = await withDigest([1, 2, 3, 4, 255]);
    expect(await withDigest(digestToHex([1n, 2n, 3n, 4n, 255n]).toUpperCase())).toEqual(expected);
    expect(await withDigest([1n, 2n, 3n, 4n, 255n])).toEqual(expected);
    expect((await failureOf(withDigest([1n, 2n, 3n, 4n]))).message).toContain('digests[0]: expected a digest of 5');
    expect(await withDigest([1, 2, 3, 4, 254])).not.toEqual(expected);
  });

  it('may be read from JSON, or give its input in its claim', async () => {
    const program = assemble(echo);
    const claim = { programDigest: programDigest(program), version: CLAIM_VERSION, input: [1n, 2n], output: [1n, 2n] };
    const text = jobToJson({ program, claim, envVars: new Map([[8, [['NAME', 'value']]]]) });
    expect(await outputOf(jobFromJson(text))).toEqual([1n, 2n]);
    expect(await outputOf({ program, claim })).toEqual([1n, 2n]);
  });

  it('may be wrapped in proxies, as UI frameworks do', async () => {
    const program = new Proxy(assemble(`hint x = stack[0] ${echo}`), {});
    expect(await outputOf(new Proxy({ program, publicInput: new Proxy([1, 2], {}) }, {}))).toEqual([1n, 2n]);
  });

  it('is copied when the call is made, and left as it was', async () => {
    const individualTokens = BigUint64Array.of(4n);
    const calls = [0, 1].map(() =>
      outputOf({ program: 'divine 1 write_io 1 halt', nonDeterminism: { individualTokens } }),
    );
    individualTokens[0] = 5n;
    expect(await Promise.all(calls)).toEqual([[4n], [4n]]);
    expect(individualTokens[0]).toBe(5n);
  });

  it.each([
    ['halt', /^job: expected \{ program/],
    [{}, /^job\.program: expected assembly/],
    [{ program: 'halt', publicInputs: [] }, /"publicInputs".*did you mean publicInput/],
    [{ program: 'halt', nonDeterminism: { individual_tokens: [], ram: new Map() } }, /did you mean "individualTokens"/],
    [{ program: 'halt', publicInput: [1, 2 ** 53] }, /^job\.publicInput\[1\]: .*not a safe integer/],
    [
      { program: 'halt', nonDeterminism: { ram: new Map([[1n, P]]) } },
      /ram, value of entry 0: the value is out of range/,
    ],
    [{ program: 'halt', maxLog2PaddedHeight: '8' }, /maxLog2PaddedHeight: expected an integer/],
  ])('is refused as %o', async (job, message) => {
    expect(await failureOf(engine.prove(job))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(message),
    });
  });
});

describe('an option', () => {
  it.each([
    [{ backend: 'gpu' }, /^backend: expected 'auto', 'webgpu' or 'wasm', got "gpu"/],
    [{ threads: 0 }, /^threads: expected an integer from 1/],
    [{ thread: 2 }, /did you mean threads/],
    [{ memoryBudget: 'lots' }, /^memoryBudget: expected/],
    [{ limits: { maxCycle: 5 } }, /^limits: expected one of/],
    [null, /^options: expected an object/],
  ])('of createEngine is refused as %o', async (options, message) => {
    expect(await failureOf(createEngine(options))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(message),
    });
  });

  it.each([
    [{ securitylevel: 80 }, /did you mean securityLevel/],
    [{ securityLevel: 0 }, /^securityLevel: expected/],
    [{ insecureSeed: new Uint8Array(16) }, /^insecureSeed: expected 32 bytes.*got 16 bytes/],
    [{ signal: new AbortController() }, /^signal: expected an AbortSignal/],
    [{ storage: 'no' }, /^storage: expected true or false/],
    [{ onProgress: 1 }, /^onProgress: expected a function/],
  ])('of prove is refused as %o', async (options, message) => {
    expect(await failureOf(engine.prove(FACTORS, options))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(message),
    });
  });

  it('can lower a limit', async () => {
    const limited = await openEngine({ limits: { maxCycles: 100 } });
    expect(await failureOf(limited.run(ENDLESS))).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      details: { limit: 'maxCycles', value: 100 },
    });
  });
});

describe('an error from the worker', () => {
  const crashing = { program: 'divine 1\nassert error_id 5 halt', nonDeterminism: { individualTokens: [SECRET] } };

  it('keeps its code and details', async () => {
    expect(await failureOf(engine.run({ program: 'nop\n  pusch 1' }))).toMatchObject({
      code: 'SYNTAX_ERROR',
      details: { line: 2, column: 3 },
    });
    expect(await failureOf(engine.prove(crashing))).toMatchObject({
      code: 'VM_CRASH',
      details: { cause: 'AssertionFailed', cycle: 1, errorId: 5n, line: 2 },
    });
  });

  it.each(['run', 'estimate', 'prove'])('of %s shows a secret only on request', async (call) => {
    const { stack, details } = await failureOf(engine[call](crashing));
    expect(`${stack} ${Object.values(details)}`).not.toContain(String(SECRET));
    expect(details.state).toBeUndefined();
    const exposed = await failureOf(engine[call](crashing, { exposeState: true }));
    expect(exposed.details.state.stack[0]).toBe(BigInt(SECRET));
  });
});

describe('before proving', () => {
  const job = {
    program: 'read_io 1 divine 1 write_io 1 halt',
    publicInput: [1],
    nonDeterminism: { individualTokens: [SECRET] },
  };
  const claim = {
    programDigest: programDigest(assemble(job.program)),
    version: CLAIM_VERSION,
    input: [1n],
    output: [BigInt(SECRET)],
  };

  async function refusalOf(jobs, options = {}) {
    const stages = new Set();
    const watched = { ...options, onProgress: ({ stage }) => stages.add(stage) };
    const error = await failureOf(Array.isArray(jobs) ? engine.proveAll(jobs, watched) : engine.prove(jobs, watched));
    expect([...stages].filter((stage) => stage !== 'execution')).toEqual([]);
    return error;
  }

  it.each([
    ['programDigest', [1n, 2n, 3n, 4n, 5n]],
    ['version', 7],
    ['input', [2n]],
    ['output', [1n]],
    ['output', []],
  ])('a claim with another %s is refused', async (field, value) => {
    const error = await refusalOf({ ...job, claim: { ...claim, [field]: value } });
    expect(error).toMatchObject({ code: 'CLAIM_MISMATCH', details: { field } });
    expect(error.message).not.toContain(String(SECRET));
  });

  it('public input that is left unread is refused', async () => {
    const error = await refusalOf({ ...job, publicInput: [1, 2] });
    expect(error).toMatchObject({ code: 'CLAIM_MISMATCH', message: expect.stringContaining('reads 1 of the 2') });
  });

  it('a job above its own height limit is refused', async () => {
    const error = await refusalOf({ ...job, claim, maxLog2PaddedHeight: 7 });
    expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', details: { log2PaddedHeight: 8, maxLog2PaddedHeight: 7 } });
  });

  it('a budget is refused with what would be enough, as estimate foretells', async () => {
    const options = { memoryBudget: '1MiB', storage: false };
    const { plan, memory } = await engine.estimate(job, options);
    expect(plan).toBeNull();
    expect(await refusalOf(job, options)).toMatchObject({
      code: 'BUDGET_TOO_SMALL',
      details: { requiredBytes: memory.withoutStorageBytes },
    });
  });

  it('proveAll refuses its last job before it proves its first', async () => {
    const error = await refusalOf([job, { ...job, nonDeterminism: {} }]);
    expect(error).toMatchObject({
      code: 'VM_CRASH',
      details: { job: 1 },
      message: expect.stringMatching(/^jobs\[1\]: /),
    });
  });
});
