import { expect, it } from 'vitest';
import { formatProfile, profile } from '../../src/vm/profile.js';
import { executionOf } from './support.js';

const execution = executionOf(`call a call a call b call stop
  a: push 7 pop_count pop 1 call b return
  b: return
  stop: halt`);

it('adds up the calls of one label at one depth, those still open at the halt included', () => {
  expect(profile(execution).lines).toEqual([
    { label: 'a', depth: 0, rows: { processor: 12, opStack: 4, ram: 0, hash: 0, u32: 4 } },
    { label: 'b', depth: 1, rows: { processor: 2, opStack: 0, ram: 0, hash: 0, u32: 0 } },
    { label: 'b', depth: 0, rows: { processor: 1, opStack: 0, ram: 0, hash: 0, u32: 0 } },
    { label: 'stop', depth: 0, rows: { processor: 1, opStack: 0, ram: 0, hash: 0, u32: 0 } },
  ]);
});

it('is laid out as triton-cli does it, down to how it rounds', () => {
  const text = formatProfile(profile(executionOf(`${'nop '.repeat(13)} call f halt f: return`)));
  expect(text.split('\n').slice(0, 8)).toEqual([
    '| Subroutine           |            Processor |              OpStack |                  Ram |                 Hash |                  U32 |',
    '|:---------------------|---------------------:|---------------------:|---------------------:|---------------------:|---------------------:|',
    '| f                    |           1 (  6.2%) |           0 (  NaN%) |           0 (  NaN%) |           0 (  0.0%) |           0 (  NaN%) |',
    '| Total                |          16 (100.0%) |           0 (  NaN%) |           0 (  NaN%) |          12 (100.0%) |           0 (  NaN%) |',
    '',
    '| Table     | Height | Dominates |',
    '|:----------|-------:|----------:|',
    '| Program   |     20 |        no |',
  ]);
  expect(text).toMatch(/\| Lookup {4}\| {4}256 \| {7}yes \|\n\| U32 .*\n\nPadded height: 2\^8\n$/);
});
