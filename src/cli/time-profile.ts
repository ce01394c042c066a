import type { Parameters } from '../stark/parameters.js';
import { alignColumns } from './table.js';

/** What `--profile` prints for `prove` and `verify`. Its heading is the one that scripts know from `triton-cli`. */
export function timeProfile(
  action: 'Prove' | 'Verify',
  seconds: number,
  stages: Readonly<Record<string, number>>,
  parameters: Parameters,
  facts: Readonly<Record<string, string>> = {},
): string {
  const row = (name: string, time: number): string[] => [
    name,
    `${time.toFixed(3)} s`,
    `${((100 * time) / seconds).toFixed(1)}%`,
  ];
  const times = Object.entries(stages).map(([stage, time]) => row(`  ${stage}`, time));
  const summary = Object.entries({
    'Padded height': `2^${parameters.log2PaddedHeight}`,
    'FRI domain length': `2^${Math.log2(parameters.friLength)}`,
    ...facts,
  });
  return `${alignColumns([row(`### Triton VM – ${action}`, seconds), ...times])}\n\n${alignColumns(summary, 2)}`;
}
