import { dirname } from 'node:path/posix';
import { alignColumns } from '../../../src/cli/table.js';
import type { Stage } from '../../../src/engine/types.js';
import type { BenchRun } from '../bench-run.js';
import { bytes, ratio, seconds } from '../figures.js';
import type { Timing } from '../provers.js';
import type { Workload } from '../workloads.js';

interface Row {
  readonly workload: Workload;
  readonly node: Timing;
  readonly chromium?: Timing;
  readonly crate?: Timing;
}

const TARGETS =
  'Targets, for the seven Neptune jobs on 2 threads: Node at most 1.0× the crate (1.5× with AVX-512 IFMA); Chromium at most 1.15× Node.';

/** The provers take turns on each workload, so that a machine whose speed drifts favours none of them. */
export async function proofsSection(run: BenchRun): Promise<string> {
  const rows: Row[] = [];
  for (const workload of run.settings.chosen) {
    const crate = await run.crate(workload);
    rows.push({ workload, crate, node: await run.node(workload), chromium: await run.chromium(workload) });
  }
  return [timeTable(rows), TARGETS, memoryTable(rows), stageTable(rows)].join('\n\n');
}

function timeTable(rows: readonly Row[]): string {
  const folders = new Set(rows.map(({ workload }) => dirname(workload.name)));
  const subtotals = [...folders]
    .filter((folder) => folder !== '.' && folders.size > 1)
    .map((folder) =>
      timeRow(
        `Total of ${folder}`,
        '',
        rows.filter((row) => dirname(row.workload.name) === folder),
      ),
    );
  return alignColumns([
    ['Time on Wasm', 'Height', 'Crate', 'Node', 'Node/crate', 'Chromium', 'Chromium/Node'],
    ...rows.map((row) => timeRow(row.workload.name, `2^${row.workload.log2Height}`, [row])),
    ...subtotals,
    timeRow('Total', '', rows),
  ]);
}

function timeRow(name: string, height: string, rows: readonly Row[]): string[] {
  const [crate, node, chromium] = (['crate', 'node', 'chromium'] as const).map(
    (prover) => rows[0][prover] && rows.reduce((sum, row) => sum + row[prover]!.seconds, 0),
  );
  return [name, height, seconds(crate), seconds(node), ratio(node, crate), seconds(chromium), ratio(chromium, node)];
}

function memoryTable(rows: readonly Row[]): string {
  return alignColumns([
    ['Peak memory', 'Crate process', 'Node process', 'Node/crate', 'Node ledger', 'Chromium ledger'],
    ...rows.map(({ workload, crate, node, chromium }) => [
      workload.name,
      bytes(crate?.processBytes),
      bytes(node.processBytes),
      ratio(node.processBytes, crate?.processBytes),
      bytes(node.stats!.peakBytes),
      bytes(chromium?.stats!.peakBytes),
    ]),
  ]);
}

function stageTable(rows: readonly Row[]): string {
  const tallest = rows.at(-1)!;
  const groups = rows.length > 1 ? [[tallest], rows] : [rows];
  const line = (name: string, secondsOf: (timing: Timing) => number): string[] => [
    name,
    ...groups.flatMap((group) =>
      (['node', 'chromium'] as const).map((prover) =>
        seconds(group[0][prover] && group.reduce((sum, row) => sum + secondsOf(row[prover]!), 0)),
      ),
    ),
  ];
  const stages = Object.keys(tallest.node.stats!.stages) as Stage[];
  const heads = ['Node', 'Chromium', 'All, Node', 'All, Chromium'].slice(0, 2 * groups.length);
  return alignColumns([
    [`Stages of ${tallest.workload.name}`, ...heads],
    ...stages.map((stage) => line(stage, ({ stats }) => stats!.stages[stage])),
    line('start, files and end', (timing) => timing.seconds - timing.stats!.seconds),
  ]);
}
