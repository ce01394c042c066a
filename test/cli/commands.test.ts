import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLAIM_VERSION } from '../../src/codec/claim.js';
import { jobToJson, type JobToWrite } from '../../src/formats/job.js';
import { programToJson } from '../../src/formats/program.js';
import { assemble } from '../../src/isa/assembler.js';
import { programDigest } from '../../src/isa/program.js';
import { CLI, sandbox } from './sandbox.js';

const SUM = 'read_io 1 divine 1 add write_io 1 halt';
const SUM_FILES = { 'sum.tasm': SUM, secret: '{"individual_tokens":[40]}' };
const SUM_FLAGS = '--program sum.tasm --input 2 --non-determinism secret';
const QUICK = `--security-level 8 --threads 1 --insecure-seed ${'ff'.repeat(32)}`;
const OLD = { 'triton.claim': 'old claim', 'triton.proof': 'old proof' };

function sumJob(changes: Partial<JobToWrite> = {}, output = [42n]) {
  const claim = { programDigest: programDigest(assemble(SUM)), version: CLAIM_VERSION, input: [2n], output };
  return jobToJson({ program: SUM, claim, nonDeterminism: { individualTokens: [40n] }, ...changes });
}

describe('run', () => {
  test('prints the output as the crate does', () => {
    const box = sandbox({ p: 'read_io 4 write_io 4 halt' });
    const printed = { status: 0, stdout: '18446744069414584064, -256, 00000000000000000257, 256\n', stderr: '' };
    expect(box.run('run --program p --input 256,257,-256,-257')).toMatchObject(printed);
  });

  test('takes a job, a state, a program as JSON and standard input', () => {
    const program = programToJson(SUM);
    const state = `{"program":${program},"public_input":[2],"secret_individual_tokens":[40],"cycle_count":0}`;
    const box = sandbox({ ...SUM_FILES, job: sumJob(), state, program });
    for (const flags of [
      '--job job',
      '--initial-state state',
      '--program program --input-file - --non-determinism secret',
    ]) {
      expect(box.run(`run ${flags}`, '2\n')).toMatchObject({ status: 0, stdout: '42\n', stderr: '' });
    }
  });

  test('profiles, and keeps the control characters of a label off the terminal', () => {
    const program = programToJson('call f halt f: return').replace('"f"', '"\\u001b[2Jf"');
    const { stdout } = sandbox({ program }).run('--profile run --program program');
    expect(stdout).toContain('| \\u{1b}[2Jf');
    expect(stdout).toContain('| Total');
  });

  test.each([
    ['--program missing', 'cannot read missing: no such file or folder'],
    ['--program syntax', 'syntax: line 2, column'],
    ['--program crash', 'error id 7'],
    ['--program crash --input 1.5', '--input: line 1, column 1, element 1: "1.5" is not an integer'],
    ['--program crash --max-file-bytes 4', 'use --max-file-bytes'],
    ['--program loop --max-cycles 100', 'use --max-cycles'],
    ['--program job', 'pass it with --job'],
  ])('%s fails with a message and no stack trace', (flags, message) => {
    const files = { syntax: 'nop\npop 9', crash: 'push 0 assert error_id 7', loop: 'call f f: recurse', job: sumJob() };
    const { status, stdout, stderr } = sandbox(files).run(`run ${flags}`);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test.runIf(process.platform === 'linux')('names a cap on the address space, and its remedy works', () => {
    const box = sandbox(SUM_FILES);
    const capped = (NODE_OPTIONS: string) =>
      spawnSync('sh', ['-c', `ulimit -v 8000000; exec "$0" "$1" run ${SUM_FLAGS}`, process.execPath, CLI], {
        cwd: box.path(''),
        env: { ...process.env, NODE_OPTIONS },
        encoding: 'utf8',
      });
    const { stdout, stderr } = capped('');
    // Later versions of Node apply the remedy by themselves.
    expect(stdout + stderr).toMatch(/^42\n$|capped \(ulimit -v 8000000\).*--disable-wasm-trap-handler/);
    expect(capped('--disable-wasm-trap-handler').stdout).toBe('42\n');
  });

  test('ends quietly when its reader has gone', async () => {
    const { child, ended } = sandbox(SUM_FILES).start(`run ${SUM_FLAGS}`);
    child.stdout.destroy();
    expect(await ended).toEqual({ status: 0, stderr: '' });
  });
});

test('help, the version and bad usage have their streams and statuses', () => {
  const box = sandbox();
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(box.run('--version')).toMatchObject({ status: 0, stdout: `triton-webgpu ${version}\n` });
  expect(box.run('help verify')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('--claim FILE'),
    stderr: '',
  });
  expect(box.run('help help')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('help COMMAND'),
    stderr: '',
  });
  expect(box.run('run')).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('--help') });
});

describe('prove', () => {
  test('writes what verify accepts, and what neptune-prover writes for the same job', () => {
    const box = sandbox({ ...SUM_FILES, ...OLD });
    const proved = box.run(`--profile prove ${SUM_FLAGS} ${QUICK} --backend wasm --stats stats`);
    expect(proved).toMatchObject({ status: 0, stdout: expect.stringContaining('### Triton VM – Prove'), stderr: '' });
    expect(box.text('triton.claim')).toContain('"input":[2],"output":[42]');
    expect(JSON.parse(box.text('stats'))).toMatchObject({ backend: 'wasm', log2PaddedHeight: 8 });

    expect(box.run('verify --security-level 8')).toMatchObject({ status: 0, stdout: '', stderr: '' });
    const otherClaim = box.text('triton.claim').replace('[42]', '[43]');
    const rejected = { status: 1, stdout: '', stderr: expect.stringContaining('invalid proof') };
    expect(box.run('verify --security-level 8 --claim -', otherClaim)).toMatchObject(rejected);
    expect(box.run('verify')).toMatchObject(rejected);
    const profiled = { ...rejected, stdout: expect.stringMatching(/^### Triton VM – Verify[^]*Padded height +2\^8/) };
    expect(box.run('--profile verify --security-level 8 --claim -', otherClaim)).toMatchObject(profiled);
    expect(box.run('verify --claim triton.proof --proof triton.claim').stderr).toContain('swapped');

    const wallet = box.run(`neptune-prover ${QUICK}`, sumJob({ maxLog2PaddedHeight: 8 }));
    expect(wallet.status).toBe(0);
    expect(wallet.bytes.equals(readFileSync(box.path('triton.proof')))).toBe(true);
    expect(wallet.stderr).toMatch(/^(INFO: .*\n)+$/);
  });

  test.each([
    ['--job wrong', 1, "the claim's output differs"],
    ['--job job --memory-budget 1MiB', 1, 'Try --memory-budget'],
    ['--job job --stats missing/stats', 1, 'cannot write missing/stats'],
    ['--job job --proof job', 2, 'name the same file'],
  ])('%s leaves the old files', (flags, status, message) => {
    const box = sandbox({ ...OLD, job: sumJob(), wrong: sumJob({}, [43n]) });
    expect(box.run(`prove ${flags}`)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(box.list()).toEqual(['job', 'triton.claim', 'triton.proof', 'wrong']);
    expect([box.text('triton.claim'), box.text('triton.proof')]).toEqual(Object.values(OLD));
  });

  test('names its backend, and on Ctrl-C leaves the old files', async () => {
    const box = sandbox({ ...SUM_FILES, ...OLD });
    const { child, ended } = box.start(`prove ${SUM_FLAGS}`);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await ended).toEqual({
      status: 130,
      stderr: expect.stringMatching(/^Backend: .*: .*\nerror: stopped by SIGINT\n$/),
    });
    expect([box.text('triton.claim'), box.text('triton.proof')]).toEqual(Object.values(OLD));
  });
});

test('estimate gives the heights and the memory', () => {
  const box = sandbox(SUM_FILES);
  const estimate = JSON.parse(box.run(`estimate ${SUM_FLAGS} --json`).stdout);
  expect(estimate).toMatchObject({ output: ['42'], heights: { processor: 5 }, log2PaddedHeight: 8 });
  expect(estimate.memory.leastBytes).toBeGreaterThan(2 ** 20);
  expect(box.run(`estimate ${SUM_FLAGS} --memory-budget 1MiB`).stdout).toMatch(/Within 1 MiB +no proof/);
});

test.each([
  ['too tall', sumJob({ maxLog2PaddedHeight: 7 }), 208],
  ['cut short', sumJob().slice(0, -1), 1],
])('neptune-prover refuses a job that is %s', (_, job, status) => {
  const refused = { status, stdout: '', stderr: expect.stringMatching(/^(ERROR: .*\n)+$/) };
  expect(sandbox().run('neptune-prover', job)).toMatchObject(refused);
});
