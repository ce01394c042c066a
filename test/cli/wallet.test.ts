import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLAIM_VERSION } from '../../src/codec/claim.js';
import { jobToJson } from '../../src/formats/job.js';
import { assemble } from '../../src/isa/assembler.js';
import { programDigest } from '../../src/isa/program.js';
import { CLI, sandbox } from './sandbox.js';

const PROVER = `'${process.execPath}' '${CLI}' neptune-prover --backend wasm`;
const RELAY = `require('child_process').spawnSync('sh', ['-c', process.argv[1]], { stdio: 'inherit' })`;

function jobOf(program: string, envVars?: Map<number, [string, string][]>) {
  const claim = { programDigest: programDigest(assemble(program)), version: CLAIM_VERSION, input: [], output: [] };
  return jobToJson({ program, claim, envVars });
}

const LONG_JOB = jobOf('push 20000 call f halt f: addi -1 dup 0 skiz recurse return');

describe.runIf(process.platform === 'linux')('when its starter ends, the prover', () => {
  /** Starts a relay, and kills it alone at the prover's first line. Gives the log, once all its writers have ended. */
  async function cancel(command: string, { executable = process.execPath, box = sandbox({ job: LONG_JOB }) } = {}) {
    mkdirSync(box.path('tmp'));
    const env = { ...process.env, TMPDIR: box.path('tmp') };
    const relay = spawn('sh', ['-c', 'exec "$0" -e "$1" "$2" < job', executable, RELAY, command], {
      cwd: box.path(''),
      env,
    });
    let log = '';
    relay.stderr.on('data', (text) => (log += text));
    await once(relay.stderr, 'data');
    relay.kill('SIGKILL');
    relay.stdout.resume();
    await once(relay, 'close');
    expect(readdirSync(box.path('tmp'))).toEqual([]);
    return log;
  }

  test('stops under three shells, and leaves no files', async () => {
    const log = await cancel(`sh -c "sh -c \\"${PROVER} --memory-budget 128MiB; :\\"; :"; :`);
    expect(log).toMatch(/ERROR: stopped by SIGTERM\n$/);
  });

  test('stops in the middle of a pipeline', async () => {
    const box = sandbox({ job: LONG_JOB });
    symlinkSync(process.execPath, box.path('neptune-prover'));
    const log = await cancel(`cat | ${PROVER} | cat`, { executable: box.path('neptune-prover'), box });
    expect(log).toMatch(/ERROR: stopped by SIGTERM\n$/);
  });

  test.each(['nohup PROVER > proof', 'nohup PROVER < copy | cat > proof', 'nohup sh -c "PROVER; :" | cat > proof'])(
    'goes on as `%s`',
    async (command) => {
      const box = sandbox({ job: jobOf('halt'), copy: jobOf('halt') });
      const log = await cancel(command.replace('PROVER', PROVER), { box });
      expect(log).toContain('INFO: Proved');
      expect(box.text('proof').length).toBeGreaterThan(100_000);
    },
  );
});

test.each([
  ['the environment', '1', undefined, '', 1],
  ["the job's variables, before the environment", '7', '1', '', 1],
  ['--threads, before both', '1', '1', '--threads 3', 3],
])('threads follow %s', (_, inherited, inJob, flag, threads) => {
  const job = jobOf('halt', inJob ? new Map([[8, [['RAYON_NUM_THREADS', inJob]]]]) : undefined);
  const box = sandbox();
  const line = `neptune-prover --backend wasm --security-level 8 --stats stats ${flag}`;
  expect(box.run(line, job, { RAYON_NUM_THREADS: inherited }).status).toBe(0);
  expect(JSON.parse(box.text('stats')).threads).toBe(threads);
});
