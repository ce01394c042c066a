// Proves one step of the chain of squares, from a checkpoint or from 3, and prints its figures as JSON.
// Usage: one-step.ts --to FILE [--from FILE] [--memory-budget SIZE] [--threads N]
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { createEngine, type Progress } from '../../src/entries/index.js';
import { squaresChain } from './squares.js';

export interface StepFigures {
  readonly seconds: number;
  /** The most that the engine reported to hold. */
  readonly peakBytes: number;
  readonly processBytes: number;
}

const text = { type: 'string' } as const;
const { values: flags } = parseArgs({ options: { from: text, to: text, 'memory-budget': text, threads: text } });

const started = performance.now();
const chain = squaresChain();
const engine = await createEngine({ backend: 'wasm', threads: flags.threads ? Number(flags.threads) : undefined });
let peakBytes = 0;
const options = {
  memoryBudget: flags['memory-budget'],
  onProgress: ({ usedBytes }: Progress) => (peakBytes = Math.max(peakBytes, usedBytes)),
};
const previous = flags.from === undefined ? undefined : chain.fromBytes(readFileSync(flags.from));
const secret = { individualTokens: [(previous?.steps ?? 0) + 1] };
const link = await (previous
  ? chain.next(engine, previous, secret, options)
  : chain.start(engine, 3n, secret, options));
await engine.close();
writeFileSync(flags.to!, chain.toBytes(link));

const seconds = (performance.now() - started) / 1000;
const figures: StepFigures = { seconds, peakBytes, processBytes: 1024 * process.resourceUsage().maxRSS };
console.log(JSON.stringify(figures));
