import { createEngine } from '../engine/engine.js';
import type { Engine, EngineOptions, Progress, ProveResult, Stage } from '../engine/types.js';
import { TritonError } from '../errors.js';
import { examineAdapter } from './adapter.js';
import { proofHash } from './proof-hash.js';
import { faultOf, type BenchmarkForm, type BenchmarkReport, type Fault, type RunReport } from './report.js';
import { SHORT_FORM_JOBS, STAND_IN_PAYMENT, STAND_IN_SEED, type StandInJob } from './stand-in.js';

export interface BenchmarkOptions extends Pick<BenchmarkReport, 'package' | 'form' | 'host' | 'cores'> {
  readonly engine: Pick<EngineOptions, 'threads' | 'memoryBudget' | 'storage'>;
  readonly signal?: AbortSignal;
  /** Without a backend, the kernels are being compiled. */
  readonly onProgress?: (backend?: RunReport['backend'], progress?: Progress) => void;
}

const SOFTWARE_ONLY = 'a software adapter would take minutes over the other jobs';

export function jobsOf(form: BenchmarkForm): readonly StandInJob[] {
  return form === 'short' ? STAND_IN_PAYMENT.slice(0, SHORT_FORM_JOBS) : STAND_IN_PAYMENT;
}

/** Proves the stand-in payment on a new engine for each backend. Only an abort rejects: a fault goes into the report. */
export async function runBenchmark(options: BenchmarkOptions): Promise<BenchmarkReport> {
  const { engine: _, signal, onProgress, ...identity } = options;
  const jobs = jobsOf(options.form);
  onProgress?.();
  const found = await examineAdapter(signal);
  const runs = [await proveOn('wasm', jobs, options)];
  if (found.adapter?.software)
    runs.push({ ...(await proveOn('webgpu', jobs.slice(0, 1), options)), shortened: SOFTWARE_ONLY });
  else if (found.adapter) runs.push(await proveOn('webgpu', jobs, options));
  runs.push(await proveOn('auto', jobs, options));
  return { ...identity, ...found, runs };
}

async function proveOn(
  backend: RunReport['backend'],
  jobs: readonly StandInJob[],
  options: BenchmarkOptions,
): Promise<RunReport> {
  const { signal } = options;
  const stages = new StageLog();
  const results = new Map<number, ProveResult>();
  const faults: Fault[] = [];
  let engine: Engine | undefined;
  let seconds: number | undefined;
  options.onProgress?.(backend);
  const start = performance.now();
  try {
    engine = await createEngine({ ...options.engine, backend, gpuTimestamps: true });
    await engine.proveAll(
      jobs.map(({ job }) => job),
      {
        signal,
        insecureSeed: STAND_IN_SEED,
        onProof: (result, job) => results.set(job, result),
        onProgress(progress) {
          stages.note(progress);
          options.onProgress?.(backend, progress);
        },
      },
    );
    seconds = (performance.now() - start) / 1000;
  } catch (error) {
    if (signal?.aborted) throw error;
    const job =
      error instanceof TritonError && typeof error.details.job === 'number' ? error.details.job : stages.lastJob;
    faults.push(job === undefined ? faultOf(error, 'opening') : faultOf(error, stages.current(job), jobs[job].name));
  } finally {
    await engine?.close();
  }
  const proved = jobs.flatMap(({ name, proofHash: pinned }, job) => {
    const result = results.get(job);
    if (!result) return [];
    faults.push(
      ...result.stats.recoveries.map(({ code, message }, attempt) => ({
        code,
        message,
        stage: stages.abandoned(job, attempt),
        job: name,
      })),
    );
    const hash = proofHash(result.proof);
    return [{ name, proofHash: hash, correct: hash === pinned, stats: result.stats }];
  });
  return { backend, threads: engine?.backend.threads, seconds, jobs: proved, faults };
}

/** For each job, the stages of each attempt. An attempt has been abandoned when a stage comes again. */
class StageLog {
  lastJob: number | undefined;
  readonly #attempts = new Map<number, Stage[][]>();

  note({ job, stage }: Progress): void {
    this.lastJob = job;
    const attempts = this.#attempts.get(job) ?? [[]];
    this.#attempts.set(job, attempts);
    const stages = attempts[attempts.length - 1];
    if (!stages.includes(stage)) stages.push(stage);
    else if (stage !== stages.at(-1)) attempts.push([stage]);
  }

  current(job: number): Stage {
    return this.abandoned(job, -1);
  }

  abandoned(job: number, attempt: number): Stage {
    return this.#attempts.get(job)?.at(attempt)?.at(-1) ?? 'start-up';
  }
}
