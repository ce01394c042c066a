import { DOMAIN_COLUMN } from '../../air/layout.js';
import { deriveParameters, type Parameters } from '../../stark/parameters.js';
import type { DeviceSpeed } from '../protocol.js';
import type { BackendName } from '../types.js';

/** A proof's kernels against its commitments alone, from the stage times of a 2^16 proof on Wasm and on SwiftShader. */
const PROOF_TO_COMMITMENTS = { wasm: 1.8, webgpu: 2.6 };

/** How often a proof waits for a GPU. */
const GPU_WAITS = 20;

/** What a proof of any height costs: calls, small kernels and the transcript. */
const FIXED_SECONDS = 0.1;

/** What the host does for each row before a device can start: tracing and filling. */
const HOST_SECONDS_PER_ROW = 1e-5;

/** Workers wait for one another and for their orchestrator: n of them are as fast as n to this power. */
const WORKER_SCALING = 0.87;

/** A GPU that is this much slower could save a fifth at best, which a wrong forecast or shared cores would undo. */
const MOST_USEFUL_SLOWDOWN = 4;

/** The timed run counts as much as proofs of this many seconds. */
const TIMED_RUN_WEIGHT_SECONDS = 2;

/** The largest proof of a usual payment. */
const REFERENCE_HEIGHT = 16;

/** Foretells a proof's time on each backend from a timed run, and corrects itself by the proofs that it sees. */
export class SpeedModel {
  readonly #speeds: Record<BackendName, DeviceSpeed>;
  readonly #adapter: string;
  readonly #workers: number;
  readonly #seen = { wasm: { took: 0, foretold: 0 }, webgpu: { took: 0, foretold: 0 } };

  /** `workers` is how many Wasm workers can run at once. */
  constructor(speeds: Record<BackendName, DeviceSpeed>, adapter: string, workers: number) {
    this.#speeds = speeds;
    this.#adapter = adapter;
    this.#workers = workers;
  }

  get gpuIsFaster(): boolean {
    return this.#slowdown() < 1;
  }

  get gpuIsWorthKeeping(): boolean {
    return this.#slowdown() < MOST_USEFUL_SLOWDOWN;
  }

  get summary(): string {
    return this.describe(deriveParameters({}, REFERENCE_HEIGHT));
  }

  /** The forecast for a job, and the figures behind it. */
  describe(parameters: Parameters): string {
    const [onGpu, onWasm] = (['webgpu', 'wasm'] as const).map((backend) => figure(this.seconds(backend, parameters)));
    const workers = `${this.#workers} Wasm worker${this.#workers > 1 ? 's' : ''}`;
    const forecast = `2^${parameters.log2PaddedHeight} rows should take ${onGpu} s on ${this.#adapter} and ${onWasm} s on ${workers}`;
    const { wasm, webgpu } = this.#speeds;
    const gpu = `${figure(1e9 * webgpu.secondsPerWord)} ns a word and ${figure(1e3 * webgpu.secondsPerWait)} ms a wait`;
    return `${forecast} (timed: ${gpu}, against ${figure(1e9 * wasm.secondsPerWord)} ns a word on one worker)`;
  }

  /** With the backend to itself. A small budget may allow fewer `workers`. */
  seconds(backend: BackendName, parameters: Parameters, workers = Infinity): number {
    const { took, foretold } = this.#seen[backend];
    const correction = (took + TIMED_RUN_WEIGHT_SECONDS) / (foretold + TIMED_RUN_WEIGHT_SECONDS);
    return correction * this.#foretell(backend, parameters, workers);
  }

  /** For a proof that had the backend to itself. */
  learn(backend: BackendName, parameters: Parameters, workers: number, seconds: number): void {
    this.#seen[backend].took += seconds;
    this.#seen[backend].foretold += this.#foretell(backend, parameters, workers);
  }

  #foretell(backend: BackendName, { friLength, traceLength }: Parameters, workers: number): number {
    const { secondsPerWord, secondsPerWait } = this.#speeds[backend];
    const kernels = PROOF_TO_COMMITMENTS[backend] * DOMAIN_COLUMN * friLength * secondsPerWord;
    const devices =
      backend === 'webgpu'
        ? kernels + GPU_WAITS * secondsPerWait
        : kernels / Math.min(workers, this.#workers) ** WORKER_SCALING;
    return FIXED_SECONDS + HOST_SECONDS_PER_ROW * traceLength + devices;
  }

  #slowdown(): number {
    const parameters = deriveParameters({}, REFERENCE_HEIGHT);
    return this.seconds('webgpu', parameters) / this.seconds('wasm', parameters);
  }
}

function figure(value: number): number {
  return Number(value.toPrecision(2));
}
