import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { FLAGS } from '../../src/cli/flags.js';
import { progressLine } from '../../src/cli/progress-bar.js';

const parse = (line: string) => parseArguments(line.split(' ').filter(Boolean));

test.each([
  ['--profile run --program a --input -1,2', 'run', { profile: true, program: 'a', input: '-1,2' }],
  ['run --program=a --input= --profile', 'run', { profile: true, program: 'a', input: '' }],
  ['prove --job - --memory-budget 1KiB --threads 3', 'prove', { job: '-', 'memory-budget': 1024, threads: 3 }],
  ['verify --claim run', 'verify', { claim: 'run' }],
  ['--profile help', 'help', {}],
  ['prove -h', 'help', {}],
  ['-V', 'version', {}],
])('%s', (line, command, flags) => {
  expect(parse(line).command).toBe(command);
  expect(parse(line).flags).toEqual(flags);
});

test.each([
  ['', 'expected a command'],
  ['proof', 'did you mean prove?'],
  ['run', 'needs one of the arguments --program'],
  ['run --progam a', 'did you mean --program?'],
  ['run --program', '--program needs a value'],
  ['run --program --input 1', '--program needs a value'],
  ['run --program a --program b', 'more than once'],
  ['run --program a --input 1 2', 'join the values of --input with commas'],
  ['run --program a --profile=yes', 'takes no value'],
  ['run --program a --input 1 --input-file b', '--input cannot be used with --input-file'],
  ['run --initial-state a --non-determinism b', '--initial-state cannot be used with --non-determinism'],
  ['prove --job a --input 1', '--job cannot be used with --input'],
  ['verify --program a', 'cannot be used with the command verify'],
  ['prove --job a --backend cuda', '--backend: expected auto, webgpu or wasm'],
  ['prove --job a --threads 0', '--threads: expected'],
  ['prove --job a --insecure-seed 00', '--insecure-seed: expected 64 hexadecimal digits, got 2'],
  ['prove --job a --memory-budget lots', '--memory-budget: expected'],
  ['prove --job a --log2-expansion-factor 99', '--log2-expansion-factor: expected an integer from 1 to'],
  ['run --job a --max-log2-padded-height 30', '--max-log2-padded-height: expected a whole number from 1 to 29'],
])('"%s" is bad usage', (line, message) => {
  expect(() => parse(line)).toThrow(expect.objectContaining({ status: 2, message: expect.stringContaining(message) }));
});

test('the manual lists every flag', () => {
  const manual = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
  expect(Object.keys(FLAGS).filter((name) => !new RegExp(`\`--${name}[ \`]`).test(manual))).toEqual([]);
});

test('the progress bar fits the terminal', () => {
  const progress = { stage: 'quotient', fraction: 0.5, job: 0, usedBytes: 2 ** 28, budgetBytes: 2 ** 30 } as const;
  expect(progressLine(progress, 12.3, 80)).toBe(`${'█'.repeat(10)}${'░'.repeat(10)}  50%  12 s  quotient  256 MiB`);
  expect(progressLine(progress, 12.3, 16)).toBe('██░░  50%  12 s');
});
