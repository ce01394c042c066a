// What the debugger shows of the VM, and of the program's profile.
import { profile, type DebuggerState } from '../../src/entries/tasm.js';
import type { Execution } from '../../src/vm/execution.js';
import { byId, element, say } from '../dom.js';
import { formatCount, formatWords } from '../format.js';
import { sayFailure } from '../tasks.js';

const MOST_ROWS = 200;

/** The profile is made on the page's own thread, which this keeps to about a second. */
const MOST_PROFILED_CYCLES = 2 ** 21;

const PROFILED_TABLES = ['processor', 'opStack', 'ram', 'hash', 'u32'] as const;

function fillTable<Item>(id: string, items: readonly Item[], cellsOf: (item: Item, index: number) => string[]): void {
  const rows = items.slice(0, MOST_ROWS).map(cellsOf);
  const row = (cells: readonly string[]): HTMLElement =>
    element('tr', '', ...cells.map((cell) => element('td', '', cell)));
  byId(id).replaceChildren(...rows.map(row));
  if (items.length > 0 && items.length <= MOST_ROWS) return;
  const rest = element('td', 'rest', items.length === 0 ? 'none' : `and ${formatCount(items.length - MOST_ROWS)} more`);
  rest.setAttribute('colspan', '6');
  byId(id).append(element('tr', '', rest));
}

function nameText(name: DebuggerState['names'][number]): string {
  if (!name) return '';
  return `${name.name}${name.length > 1 ? `[${name.index}]` : ''}${name.type ? `: ${name.type}` : ''}`;
}

let shownRam: DebuggerState['ram'] = new Map();

function showRam(): void {
  const text = byId<HTMLInputElement>('ram-from').value.trim();
  const from = /^\d{1,20}$/.test(text) ? BigInt(text) : 0n;
  const addresses = BigUint64Array.from(shownRam.keys())
    .filter((address) => address >= from)
    .sort();
  fillTable('debug-ram', [...addresses], (address) => [`${address}`, `${shownRam.get(address)}`]);
}

byId('ram-from').addEventListener('input', showRam);

export function showVmState({ stack, names, ram, callStack, output }: DebuggerState): void {
  fillTable('debug-stack', stack, (word, depth) => [`${depth}`, `${word}`, nameText(names[depth])]);
  fillTable('debug-calls', callStack, (label) => [label]);
  byId('debug-output').textContent = formatWords(output);
  shownRam = ram;
  showRam();
}

export function showProfile(execution: Execution): void {
  say(byId('profile-note'), '');
  try {
    const { lines, heights } = profile(execution, { limits: { maxCycles: MOST_PROFILED_CYCLES } });
    const all = [{ label: 'the whole run', depth: -1, rows: heights }, ...lines];
    fillTable('debug-profile', all, ({ label, depth, rows }) => [
      `${'· '.repeat(Math.min(depth + 1, 12))}${label}`,
      ...PROFILED_TABLES.map((table) => formatCount(rows[table])),
    ]);
  } catch (error) {
    byId('debug-profile').replaceChildren();
    sayFailure(byId('profile-note'), error);
  }
}
