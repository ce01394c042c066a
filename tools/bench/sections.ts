import { alignColumns } from '../../src/cli/table.js';
import type { BenchRun } from './bench-run.js';
import { milliseconds, ratio } from './figures.js';
import { benchKernels } from './kernels.js';
import { measurePolynomials } from './polynomials.js';
import { measureResponsiveness } from './responsiveness.js';
import { autoSection, footprintSection, warmUpSection } from './sections/engine.js';
import { memorySection } from './sections/memory.js';
import { coresSection, paymentSection, workersSection } from './sections/payment.js';
import { proofsSection } from './sections/proofs.js';
import { replaySection } from './sections/replay.js';
import { growthSection, threadsSection } from './sections/scaling.js';
import { verificationSection } from './sections/verification.js';
import { webGpuSection } from './sections/webgpu.js';
import { measureShaders } from './shaders.js';

export interface Section {
  readonly name: string;
  readonly about: string;
  readonly byDefault?: boolean;
  /** Without this it has nothing to measure. */
  readonly needs?: 'hasCrate' | 'hasChromium';
  /** What it compares with, or runs in, where that is there. Nothing else is built or looked for. */
  readonly uses?: readonly ('crate' | 'chromium')[];
  /** Gives the text to print. */
  measure(run: BenchRun): string | Promise<string>;
}

export const SECTIONS: readonly Section[] = [
  {
    name: 'proofs',
    about: 'Wasm in Node and in Chromium against the crate',
    byDefault: true,
    uses: ['crate', 'chromium'],
    measure: proofsSection,
  },
  { name: 'payment', about: 'all workloads in one call, against the crate', uses: ['crate'], measure: paymentSection },
  { name: 'workers', about: 'the CPU time of 16 workers, and of the busiest thread', measure: workersSection },
  { name: 'cores', about: 'a model of 8 and 16 cores', measure: coresSection },
  {
    name: 'replay',
    about: 'host time and counts on a GPU that replays, and models',
    uses: ['crate'],
    measure: replaySection,
  },
  { name: 'threads', about: 'one thread against more', measure: threadsSection },
  { name: 'growth', about: 'time against height', measure: growthSection },
  { name: 'memory', about: 'proofs within a budget', uses: ['chromium'], measure: memorySection },
  {
    name: 'footprint',
    about: "the system's view of a budget, and of an idle engine",
    uses: ['chromium'],
    measure: footprintSection,
  },
  { name: 'warm-up', about: 'the first proof after warmUp against the second', measure: warmUpSection },
  {
    name: 'auto',
    about: 'auto beside a software adapter that poses as hardware',
    uses: ['chromium'],
    measure: autoSection,
  },
  {
    name: 'verification',
    about: 'the verifier against the crate',
    byDefault: true,
    uses: ['crate'],
    measure: verificationSection,
  },
  { name: 'kernels', about: 'single Wasm kernels', byDefault: true, measure: () => benchKernels() },
  {
    name: 'shaders',
    about: 'WGSL kernels on RDNA 2, and a model of GPU time',
    byDefault: true,
    measure: measureShaders,
  },
  {
    name: 'webgpu',
    about: 'time, host time and transfers on WebGPU',
    byDefault: true,
    uses: ['crate', 'chromium'],
    measure: webGpuSection,
  },
  {
    name: 'polynomials',
    about: 'long polynomials against the crate',
    needs: 'hasCrate',
    uses: ['crate'],
    measure: polynomialsSection,
  },
  {
    name: 'responsiveness',
    about: "the page's thread during a proof, and aborts",
    needs: 'hasChromium',
    uses: ['chromium'],
    measure: (run) => measureResponsiveness(run.representative(Infinity).log2Height),
  },
];

function polynomialsSection(): string {
  const rows = measurePolynomials().map(({ task, seconds, crateSeconds }) => [
    task,
    milliseconds(crateSeconds),
    milliseconds(seconds),
    ratio(seconds, crateSeconds),
  ]);
  return `${alignColumns([['One thread', 'Crate', 'Node', 'Node/crate'], ...rows])}\n\nTarget: at most 4× the crate.`;
}
