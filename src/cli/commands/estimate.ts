import type { BackendInfo, Estimate } from '../../engine/types.js';
import { formatByteSize } from '../../formats/byte-size.js';
import { digestToHex } from '../../formats/hex.js';
import { CycleCounter } from '../cycle-counter.js';
import { limitsOf, type Flags } from '../flags.js';
import { describeBackend, withEngine } from '../session.js';
import { readSource } from '../source.js';
import { alignColumns } from '../table.js';
import { print } from '../terminal.js';

export async function estimateCommand(flags: Flags): Promise<void> {
  const source = await readSource(flags);
  const report = await withEngine(flags, async (engine, options) => {
    const counter = new CycleCounter(limitsOf(flags));
    const estimate = await engine
      .estimate(source, { ...options, onCycles: counter.update })
      .finally(() => counter.erase());
    return (flags.json ? asJson : asText)(estimate, engine.backend);
  });
  await print(report);
}

/** Field elements are strings, so that every JSON parser reads them exactly. */
function asJson(estimate: Estimate, backend: BackendInfo): string {
  const programDigest = digestToHex(estimate.programDigest);
  return JSON.stringify({ ...estimate, programDigest, output: estimate.output.map(String), backend }, null, 2);
}

function asText(estimate: Estimate, backend: BackendInfo): string {
  const { memory, plan } = estimate;
  const heights = Object.entries(estimate.heights).map(([table, rows]) => [table, `${rows}`]);
  const withStorage = (bytes: number, storageBytes: number): string =>
    `${formatByteSize(bytes)} of memory and ${storageBytes ? formatByteSize(storageBytes) : 'no'} storage`;
  const facts = [
    ['Cycles', `${estimate.cycles}`],
    ['Tallest table', estimate.tallestTable],
    ['Padded height', `2^${estimate.log2PaddedHeight}`],
    ['Backend', describeBackend(backend)],
    ['Fastest', withStorage(memory.fastestBytes, 0)],
    ['Least without storage', withStorage(memory.withoutStorageBytes, 0)],
    ['Least', withStorage(memory.leastBytes, memory.storageBytes)],
    [
      `Within ${formatByteSize(estimate.budgetBytes)}`,
      plan ? withStorage(plan.peakBytes, plan.storageBytes) : 'no proof: raise --memory-budget',
    ],
  ];
  return `${alignColumns([['Table', 'Rows'], ...heights])}\n\n${alignColumns(facts, 2)}`;
}
