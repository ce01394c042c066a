import type { Estimate } from '../../src/entries/index.js';
import { formatByteSize } from '../../src/formats/byte-size.js';
import { digestToHex } from '../../src/formats/hex.js';
import { barRow, byId, showFacts } from '../dom.js';
import { formatCount, formatHeight, formatWords } from '../format.js';

const TABLE_TITLES: Readonly<Record<string, string>> = { opStack: 'op stack', ram: 'RAM', jumpStack: 'jump stack' };

/** The output of a run, and its tables' heights as shares of the padded height. Without a run, nothing. */
export function showExecution(run: Estimate | undefined): void {
  byId('execution').hidden = !run;
  if (!run) return;
  const paddedHeight = 2 ** run.log2PaddedHeight;
  byId('output').textContent = formatWords(run.output);
  showFacts(byId('execution-facts'), {
    Cycles: formatCount(run.cycles),
    'Padded height': `${formatHeight(run.log2PaddedHeight)} = ${formatCount(paddedHeight)}`,
    'Memory to prove': run.plan
      ? formatByteSize(run.plan.peakBytes)
      : `at least ${formatByteSize(run.memory.leastBytes)}`,
    'Program digest': `${digestToHex(run.programDigest).slice(0, 8)}…`,
  });
  byId('heights').replaceChildren(
    ...Object.entries(run.heights).map(([table, rows]) =>
      barRow(
        TABLE_TITLES[table] ?? table,
        formatCount(rows),
        0,
        rows / paddedHeight,
        table === run.tallestTable ? 'strong' : '',
      ),
    ),
  );
}
