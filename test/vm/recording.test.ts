import { expect, test } from 'vitest';
import { complete } from '../../src/steps.js';
import { measure } from '../../src/vm/measure.js';
import { arraysOfTrace, measureAndTrace, trace } from '../../src/vm/trace.js';
import { tableCases } from '../tables/base-table-cases.js';
import { executionOf } from './support.js';

/** Every log outgrows its first capacity, and the sponge's steps alternate with hashes. */
const LONG = executionOf(`sponge_init push 2200 call loop halt
  loop: dup 0 push 0 eq skiz return
    sponge_squeeze hash dup 5 write_mem 5 pop 1 addi -1 recurse`);

const bytesOf = (recorded) =>
  arraysOfTrace(recorded).map(({ buffer }) => Buffer.from(buffer as ArrayBuffer).toString('base64'));

test.each([...tableCases(), { name: 'a long run', execution: LONG }])(
  'one run gives the measurement and the trace of two, for $name',
  ({ execution }) => {
    const once = complete(measureAndTrace(execution, {}, Infinity));
    expect(once.measurement).toEqual(measure(execution));
    expect(bytesOf(once.trace)).toEqual(bytesOf(complete(trace(execution, once.measurement))));
  },
);

test.each([0, 2 ** 17, 2 ** 19, 2 ** 21])('a run that outgrows an allowance of %i bytes is still measured', (bytes) => {
  expect(complete(measureAndTrace(LONG, {}, bytes))).toEqual({ measurement: measure(LONG), trace: undefined });
});
