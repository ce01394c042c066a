import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { History } from '../../src/debugger/history.js';
import {
  assemble,
  jobFromJson,
  jobToJson,
  programDigest,
  programFromJson,
  programToJson,
} from '../../src/entries/index.js';
import { createDebugger, disassemble, inspect, profile } from '../../src/entries/tasm.js';
import { Machine } from '../../src/vm/machine.js';
import { randomJob, randomSource } from '../vm/random-programs.js';
import { errorOf, executionOf } from '../vm/support.js';

describe('the debugger', () => {
  test('ends as a run does, and goes back through the states that it passed', () => {
    const limits = { maxCycles: 700 };
    const property = fc.property(randomJob, ({ source, ...input }) => {
      const job = { program: source, ...input };
      const run = createDebugger(job, { limits });
      const states = [run.state];
      while (run.state.status === 'paused') {
        run.step();
        states.push(run.state);
      }
      const { error, names, stack } = run.state;
      expect(names).toHaveLength(stack.length);
      if (error) expect(errorOf(() => inspect(job, { limits })).message).toBe(error.message);
      else expect(run.state).toMatchObject(inspect(job));
      for (const steps of [1, 1, 7, 50, Infinity]) {
        run.back(steps);
        states.length = Math.max(1, states.length - steps);
        expect(run.state).toEqual(states.at(-1));
      }
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });

  test('stops at breakpoints, and steps over calls', () => {
    const run = createDebugger({
      program: 'call f\ncall g\nnop\nhalt\nf: call h return\ng: nop\nbreak return\nh: return',
    });
    const after = (move: () => void) => (move(), `${run.state.status} ${run.state.line} ${run.state.callStack}`);
    expect(after(() => run.stepOver())).toBe('paused 2 ');
    expect(after(() => run.stepOver())).toBe('paused 7 g');
    expect(after(() => run.resume())).toBe('halted 4 ');
    expect(after(() => run.step())).toBe('halted 4 ');
    run.back(Infinity);
    run.breakpoints.add(run.program.sourceLines!.indexOf(8));
    expect(after(() => run.resume(1))).toBe('paused 5 f');
    expect(after(() => run.resume())).toBe('paused 8 h,f');
    expect(errorOf(() => run.back(-1)).code).toBe('INVALID_ARGUMENT');
  });

  test.each([
    ['nop', 'c b0 b1 a'],
    ['dup 3', 'a c b0 b1 a'],
    ['swap 3', 'a b0 b1 c'],
    ['pick 2', 'b1 c b0 a'],
    ['place 2', 'b0 b1 c a'],
    ['pop 2', 'b1 a'],
    ['push 0', '- c b0 b1 a'],
    ['add', '- b1 a'],
    ['split', '- - b0 b1 a'],
    ['read_mem 2', 'c - - b0 b1 a'],
    ['write_mem 2', 'c a'],
    ['sponge_init sponge_absorb_mem', 'c'],
    ['hint far = stack[99..18446744073709551615]', 'c b0 b1 a'],
  ])('moves names with `%s`', (code, expected) => {
    const named = 'push 1 hint a = stack[0] push 2 push 3 hint b: u64 = stack[0..2] push 4 hint c = stack[0]';
    const run = createDebugger({ program: `${named} ${code} halt` });
    run.resume();
    const shown = run.state.names.map((word) => (word ? word.name + (word.type ? word.index : '') : '-'));
    expect(shown.join(' ').replace(/( -)*$/, '')).toBe(expected);
  });

  test('goes back after a million cycles, with all input, RAM and the sponge as they were', () => {
    const body = 'dup 0 dup 0 write_mem 1 pop 1 addi -1 dup 0 skiz recurse return';
    const program = `sponge_init sponge_squeeze divine 1 read_io 1 hint left = stack[0] call f divine 1 write_io 2 halt f: ${body}`;
    const job = { program, publicInput: [125_000n], nonDeterminism: { individualTokens: [8n, 9n] } };
    const run = createDebugger(job);
    run.resume(4000);
    const early = run.state;
    run.resume();
    const { cycle } = run.state;
    expect(cycle).toBeGreaterThan(1_000_000);
    run.back(3);
    expect([run.state.instruction, run.state.output, run.state.ram.size]).toEqual(['divine 1', [], 125_000]);
    run.resume();
    expect(run.state.output).toEqual([9n, 0n]);
    run.back(cycle - 4000);
    expect(run.state).toEqual(early);
  });

  test('keeps its snapshots within 64 MiB, and evenly spaced', () => {
    const vm = new Machine(executionOf('halt'), {});
    const history = new History();
    for (; vm.cycle <= 1_000_000; vm.cycle += 64) history.record(vm, []);
    expect(history.upTo(999_999)!.cycle).toBeGreaterThanOrEqual(999_999 - 8192);
    vm.output.reserve(2 ** 20);
    vm.output.length = 2 ** 20;
    for (; vm.cycle <= 2_000_000; vm.cycle += 64) history.record(vm, []);
    expect(history.bytes).toBeGreaterThan(2 ** 23);
    expect(history.bytes).toBeLessThanOrEqual(2 ** 26);
  });

  test('stands before an instruction that a limit stopped halfway', () => {
    const run = createDebugger(
      { program: 'push 0 call f f: read_mem 3 place 3 pop 3 recurse' },
      { limits: { maxVmWords: 20 } },
    );
    run.resume();
    expect(run.state).toMatchObject({
      status: 'crashed',
      instruction: 'read_mem 3',
      error: { code: 'LIMIT_EXCEEDED' },
    });
    expect([run.state.stack.length, run.state.ram.size]).toEqual([17, 18]);
  });
});

test("a wallet's job can be profiled and debugged", () => {
  const program = assemble('call f halt f: read_io 1 write_io 1 return');
  const claim = { programDigest: programDigest(program), version: 8, input: [5n], output: [5n] };
  const job = jobFromJson(jobToJson({ program, claim, maxLog2PaddedHeight: 9 }));
  expect(profile(job)).toMatchObject({
    output: [5n],
    cycles: 5,
    lines: [{ label: 'f', depth: 0, rows: { processor: 3, opStack: 2 } }],
  });
  const run = createDebugger({ ...job, program: disassemble(job.program) });
  run.resume(2);
  expect(run.state).toMatchObject({ line: 5, instruction: 'write_io 1' });
});

describe('disassembly', () => {
  test('assembles to the same program, with all that it says for people', () => {
    const property = fc.property(randomSource, (source) => {
      const json = programToJson(source);
      expect(programToJson(disassemble(programFromJson(json)))).toBe(json);
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  });

  test('lets no name from JSON add code', () => {
    const hint = (variableName, typeName?, length = 1n) => ({ variableName, typeName, start: 0n, length });
    const program = {
      ...assemble('call a call b call c a: nop b: nop c:'),
      labels: new Map([
        [0, 'address_6'],
        [1, 'inside'],
        [6, 'x: halt y'],
        [7, 'same'],
        [8, 'same'],
      ]),
      typeHints: new Map([
        [0, [hint('a = stack[0] halt //'), hint('b', 'T = stack[1] halt //'), hint('c', '(A)'), hint('d', 'T', 0n)]],
      ]),
      errorIds: new Map([[6, 1n]]),
    };
    const again = assemble(disassemble(program));
    expect(again.words).toEqual(program.words);
    expect([...again.labels.values()]).toEqual(['address_6', 'address_6_1', 'same', 'address_8']);
    expect(again.typeHints.get(0)).toEqual([hint('unnamed'), hint('b', 'T'), hint('c')]);
  });

  test.each([
    [1n, 'into an argument'],
    [3n, 'out of the program'],
  ])('refuses a call to address %s', (address, cause) => {
    const program = { ...assemble(''), words: BigUint64Array.of(49n, address) };
    expect(errorOf(() => disassemble(program)).message).toContain(cause);
  });
});
