import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { createEngine, type Progress, type ProveResult, type Timeline } from '../../src/entries/index.js';
import { STAGES } from '../../src/stark/prover/stages.js';
import { FACTORS, failureOf, merkleRoots, openScriptedEngine, QUICK, SEEDED, watchWorkers } from './support.js';

const HALT = { program: 'halt' };
const SECRET = 7_777_777_777;
/** 2^10 rows. The other two have 2^8. */
const TALL = { program: `${'nop '.repeat(600)} halt` };
const JOBS = [FACTORS, TALL, { program: 'divine 1 pop 1 halt', nonDeterminism: { individualTokens: [SECRET] } }];
const rootsOf = (results: ProveResult[]) => results.map(({ proof }) => merkleRoots(proof));

const engine = await createEngine({ backend: 'wasm', threads: 2, memoryBudget: '1GiB' });
const events: Progress[] = [];
const handedOut: [number, ProveResult][] = [];
let results: ProveResult[];
let timeline: Timeline;
beforeAll(async () => {
  results = await engine.proveAll(JOBS, {
    ...SEEDED,
    onProgress: (event) => events.push(event),
    onProof: (result, job) => handedOut.push([job, result]),
    onTimeline: (recorded) => (timeline = recorded),
  });
});
afterAll(() => engine.close());

function spansOn(track: RegExp) {
  const { traceEvents } = timeline;
  const ids = traceEvents
    .filter(({ name, args }) => name === 'thread_name' && track.test(args.name!))
    .map(({ tid }) => tid);
  return traceEvents.filter(({ ph, tid }) => ph === 'X' && ids.includes(tid));
}

describe('proveAll', () => {
  it('gives the proofs that each job has alone, in the order of the jobs, and hands each out once', async () => {
    expect(rootsOf(results)).toEqual(rootsOf(await Promise.all(JOBS.map((job) => engine.prove(job, SEEDED)))));
    expect(handedOut.toSorted(([a], [b]) => a - b)).toEqual([...results.entries()]);
    expect(await engine.proveAll([])).toEqual([]);
  });

  it('proves two jobs at once, under one fraction that weighs them by their rows', () => {
    const begins = (job) => events.findIndex((event) => event.job === job && event.stage === 'main table');
    const ends = (job) => events.findLastIndex((event) => event.job === job);
    expect(Math.max(begins(0), begins(1))).toBeLessThan(Math.min(ends(0), ends(1)));
    const fractions = events.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1), events.at(-1)!.usedBytes]).toEqual([0, 1, 0]);
    // The tall job has four of the six parts.
    expect(events[ends(1)].fraction).toBeGreaterThanOrEqual(4 / 6);
  });

  it('names the first job that is refused, although a later one is refused sooner', async () => {
    const late = { program: 'push 50000 call loop push 0 assert loop: dup 0 push 0 eq skiz return addi -1 recurse' };
    const error = await failureOf(engine.proveAll([HALT, late, { program: 'pop 1' }], QUICK));
    expect(error).toMatchObject({ code: 'VM_CRASH', details: { job: 1 } });
  });
});

describe('a timeline', () => {
  it('has every stage of every job on an orchestrator, and the batches of every Wasm worker', () => {
    for (const job of JOBS.keys()) {
      const names = spansOn(/^Orchestrator \d$/).flatMap(({ name, args }) => (args.job === job ? [name] : []));
      expect(names).toEqual(['execution', 'execution', 'start-up', ...STAGES, 'verification']);
    }
    const [call] = spansOn(/^Caller$/);
    for (const track of [/^Wasm worker 1$/, /^Wasm worker 2$/, /^Orchestrator 1$/, /^Orchestrator 2$/]) {
      const spans = spansOn(track);
      expect(spans.length).toBeGreaterThan(10);
      // No two overlap, which Perfetto would refuse to draw.
      const edges = [call.ts!, ...spans.flatMap(({ ts, dur }) => [ts!, ts! + dur!]), call.ts! + call.dur!];
      expect(edges).toEqual(edges.toSorted((a, b) => a - b));
    }
    expect(spansOn(/^Wasm worker/).map(({ name }) => name)).toContain('absorb');
  });

  it('is plain JSON without secrets, and is given after a failure too', async () => {
    expect(JSON.parse(JSON.stringify(timeline))).toEqual(timeline);
    const onTimeline = vi.fn();
    await failureOf(engine.prove({ ...JOBS[2], program: 'divine 1 assert halt' }, { onTimeline }));
    expect(onTimeline).toHaveBeenCalledOnce();
    expect(JSON.stringify([timeline, onTimeline.mock.calls])).not.toContain(String(SECRET));
  });
});

describe('while other jobs run', () => {
  const twoAtOnce = { threads: 2, memoryBudget: '1GiB' };

  it.each([
    ['wrong result', 'DEVICE_FAULT'],
    ['crash', 'WORKER_FAILED'],
  ])('a %s in one costs the others nothing under auto', async (kind, code) => {
    const fault = { kind, stage: 'aux table', job: 0 };
    const faulty = await openScriptedEngine(
      { ...twoAtOnce, backend: 'auto' },
      { faults: { orchestrator: [fault, fault] } },
    );
    const starts = [0, 0, 0];
    const onProgress = ({ stage, job }) => void (stage === 'start-up' && starts[job]++);
    const recovered = await faulty.proveAll(JOBS, { ...SEEDED, onProgress });
    expect(recovered.map(({ stats }) => stats.recoveries.map((recovery) => recovery.code))).toEqual([[code], [], []]);
    expect(starts).toEqual([2, 1, 1]);
    expect(rootsOf(recovered)).toEqual(rootsOf(results));
  });

  it('the death of a Wasm worker that they share begins them again under auto', async () => {
    const workers = watchWorkers();
    const fragile = await openScriptedEngine({ ...twoAtOnce, backend: 'auto' }, {});
    let victim;
    const onProgress = ({ stage, job }) => stage === 'main table' && job === 1 && (victim ??= workers[2].terminate());
    const recovered = await fragile.proveAll(JOBS, { ...SEEDED, onProgress });
    expect(recovered[1].stats.recoveries).toMatchObject([{ code: 'WORKER_FAILED' }]);
    expect(rootsOf(recovered)).toEqual(rootsOf(results));
  });

  it('a fault with a forced backend names its job, and stops the others', async () => {
    const workers = watchWorkers();
    const fault = { kind: 'lost device', stage: 'quotient', job: 2 } as const;
    const script = { faults: { orchestrator: [fault, fault] }, holdAt: { stage: 'main table', job: 1 } } as const;
    const faulty = await openScriptedEngine(twoAtOnce, script);
    const onProof = vi.fn();
    const error = await failureOf(faulty.proveAll(JOBS, { ...QUICK, onProof }));
    expect(error).toMatchObject({ code: 'DEVICE_LOST', details: { job: 2 } });
    await vi.waitFor(() => expect(workers).toEqual([]), 60_000);
    expect(onProof.mock.calls.map(([, job]) => job)).toEqual([0]);
  });

  it('an abort ends them all, keeps what was handed out, and leaves the engine usable', async () => {
    const workers = watchWorkers();
    const held = await openScriptedEngine(twoAtOnce, { holdAt: { stage: 'main table', job: 1 } });
    const controller = new AbortController();
    const onProof = vi.fn(() => controller.abort());
    const onProgress = vi.fn(() => expect(controller.signal.aborted).toBe(false));
    const error = await failureOf(held.proveAll(JOBS, { ...SEEDED, signal: controller.signal, onProof, onProgress }));
    expect(error.code).toBe('ABORTED');
    await vi.waitFor(() => expect(workers).toEqual([]), 60_000);
    expect(rootsOf(onProof.mock.calls.map(([result]) => result))).toEqual(rootsOf([results[0]]));
    expect(onProgress.mock.results.filter(({ type }) => type === 'throw')).toEqual([]);
    expect(rootsOf([await held.prove(FACTORS, SEEDED)])).toEqual(rootsOf([results[0]]));
  });
});
