import type { BackendName } from '../src/entries/index.js';

export const BACKEND_NAMES: Record<BackendName, string> = { webgpu: 'WebGPU', wasm: 'Wasm' };

const MOST_WORDS_SHOWN = 200;

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function formatSeconds(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(1000 * seconds)} ms`;
  return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
}

export function formatHeight(log2Height: number): string {
  return `2${String(log2Height).replace(/\d/g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)])}`;
}

export function formatWords(words: readonly bigint[]): string {
  const rest = words.length > MOST_WORDS_SHOWN ? `, and ${formatCount(words.length - MOST_WORDS_SHOWN)} more` : '';
  return words.slice(0, MOST_WORDS_SHOWN).join(', ') + rest || 'none';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** With a capital, unless the text starts with a name from the API. */
export function sentence(text: string): string {
  return text.replace(/^[a-z](?=[a-z-]*\b)/, (first) => first.toUpperCase());
}
