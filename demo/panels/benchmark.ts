import { createEngine, proofToBytes, type BackendName, type ProofStats } from '../../src/entries/index.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { bytesToHex } from '../../src/formats/hex.js';
import { barRow, byId, say, type Tone } from '../dom.js';
import fibonacci from '../examples/fibonacci.tasm?raw';
import { BACKEND_NAMES, formatSeconds, messageOf } from '../format.js';
import { sayFailure, type Tasks } from '../tasks.js';

/** With one seed, both backends must give the same bytes. The program has no secret to lose by that. */
const SEED = '01'.repeat(32);

/** Of the example's loop, with one to spare for the rest of the program. */
const CYCLES_PER_NUMBER = 12;

interface Measured {
  readonly backend: BackendName;
  readonly stats: ProofStats;
  /** Starting the engine, and a first, smallest proof that waits for the kernels to compile. */
  readonly warmUpSeconds: number;
  readonly proofBytes: Uint8Array;
}

interface Failed {
  readonly backend: BackendName;
  readonly problem: string;
}

type Outcome = Measured | Failed;

const isMeasured = (outcome: Outcome): outcome is Measured => 'stats' in outcome;

async function measure(backend: BackendName, log2Height: number, signal: AbortSignal): Promise<Measured> {
  const [note, bar] = [byId('benchmark-note'), byId<HTMLProgressElement>('benchmark-progress')];
  say(note, `Warming up ${BACKEND_NAMES[backend]}…`);
  bar.value = 0;
  const start = performance.now();
  const engine = await createEngine({ backend });
  try {
    await engine.prove({ program: 'halt' }, { signal, securityLevel: 32 });
    const warmUpSeconds = (performance.now() - start) / 1000;
    say(note, `Proving on ${BACKEND_NAMES[backend]}…`);
    const { proof, stats } = await engine.prove(
      { program: fibonacci, publicInput: [Math.floor(2 ** log2Height / CYCLES_PER_NUMBER)] },
      { signal, insecureSeed: SEED, onProgress: ({ fraction }) => void (bar.value = fraction) },
    );
    return { backend, stats, warmUpSeconds, proofBytes: proofToBytes(proof) };
  } finally {
    await engine.close();
  }
}

function verdictOf(outcomes: readonly Outcome[]): [string, Tone] {
  const [first, second] = outcomes.filter(isMeasured);
  if (!first) return ['Neither backend gave a proof.', 'bad'];
  if (!second) return [`Only ${BACKEND_NAMES[first.backend]} ran here, so there is nothing to compare.`, 'plain'];
  const [a, b] = [first.proofBytes, second.proofBytes];
  const agree = a.length === b.length && a.every((byte, index) => byte === b[index]);
  return agree ? ['Both backends gave the same proof, byte for byte.', 'good'] : ['The two proofs differ.', 'bad'];
}

async function describe(outcome: Outcome): Promise<string> {
  const name = BACKEND_NAMES[outcome.backend];
  if (!isMeasured(outcome)) return `${name}: ${outcome.problem}`;
  const { stats, warmUpSeconds, proofBytes } = outcome;
  // A page that is not served securely has no SHA-256.
  const hash = await crypto.subtle?.digest('SHA-256', proofBytes as BufferSource);
  return [
    `${name}: ${formatSeconds(stats.seconds)} at height 2^${stats.log2PaddedHeight}, on ${stats.adapter}`,
    `  warm-up ${formatSeconds(warmUpSeconds)}, peak memory ${formatByteSize(stats.peakBytes)}`,
    ...(hash ? [`  SHA-256 ${bytesToHex(new Uint8Array(hash))}`] : []),
  ].join('\n');
}

async function showOutcomes(outcomes: readonly Outcome[]): Promise<void> {
  const [verdict, tone] = verdictOf(outcomes);
  const times = outcomes
    .filter(isMeasured)
    .map(({ backend, stats }) => [BACKEND_NAMES[backend], stats.seconds] as const);
  const seconds = times.map(([, time]) => time);
  byId('benchmark-times').replaceChildren(
    ...times.map(([name, time]) =>
      barRow(name, formatSeconds(time), 0, time / Math.max(...seconds), time === Math.min(...seconds) ? 'strong' : ''),
    ),
  );
  const device = `${navigator.hardwareConcurrency} cores, ${navigator.userAgent}`;
  const lines = ['triton-webgpu benchmark', ...(await Promise.all(outcomes.map(describe))), verdict, device];
  byId('benchmark-report').textContent = lines.join('\n');
  byId('benchmark-result').hidden = false;
  say(byId('benchmark-note'), verdict, tone);
}

async function runBenchmark(signal: AbortSignal): Promise<void> {
  const log2Height = Number(byId<HTMLSelectElement>('benchmark-size').value);
  byId('benchmark-result').hidden = true;
  byId('benchmark-progress').hidden = false;
  say(byId('copy-note'), '');
  try {
    const outcomes: Outcome[] = [];
    for (const backend of ['wasm', 'webgpu'] as const) {
      const outcome = await measure(backend, log2Height, signal).catch((error: unknown) => {
        if (signal.aborted) throw error;
        return { backend, problem: messageOf(error) };
      });
      outcomes.push(outcome);
    }
    await showOutcomes(outcomes);
  } catch (error) {
    sayFailure(byId('benchmark-note'), error);
  } finally {
    byId('benchmark-progress').hidden = true;
  }
}

async function copyReport(): Promise<void> {
  const report = byId('benchmark-report');
  try {
    await navigator.clipboard.writeText(report.textContent);
    say(byId('copy-note'), 'Copied.');
  } catch {
    getSelection()?.selectAllChildren(report);
    say(byId('copy-note'), 'The clipboard is closed to this page. The text is selected for you to copy.');
  }
}

export function setUpBenchmark(tasks: Tasks): void {
  const controls = { start: byId('benchmark'), cancel: byId('cancel-benchmark') };
  controls.start.addEventListener('click', () => void tasks.run(controls, runBenchmark));
  byId('copy-report').addEventListener('click', () => void copyReport());
}
