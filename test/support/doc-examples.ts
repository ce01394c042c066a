import { readFileSync } from 'node:fs';
import { transformWithOxc } from 'vite';

/** The pages of docs/ whose examples run as they stand. */
export const EXAMPLE_PAGES = ['math', 'tables', 'air', 'tasm', 'debugging', 'recursion'] as const;

export interface DocExample {
  /** The page and the line of the block, such as `math-12`. It can name a file. */
  readonly name: string;
  /** An ES module in TypeScript that stands alone. */
  readonly code: string;
  /** What follows each `// →`: whole lines that the example prints, in this order. */
  readonly prints: readonly string[];
}

/** The ```ts blocks of one page, or its ```ts slow blocks, which prove for minutes and run in a command of their own. */
export function docExamples(page: string, fence: 'ts' | 'ts slow' = 'ts'): DocExample[] {
  const text = readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');
  return Array.from(text.matchAll(new RegExp(`^\`{3}${fence}\n(.*?)^\`{3}$`, 'gms')), ({ 1: code, index }) => ({
    name: `${page}-${text.slice(0, index).split('\n').length}`,
    code,
    prints: Array.from(code.matchAll(/\/\/ → (.*)$/gm), (match) => match[1].trim()),
  }));
}

export async function withoutTypes(code: string): Promise<string> {
  return (await transformWithOxc(code, 'example.ts')).code;
}

/** The promised lines that the output does not show in their order. */
export function missingPrints({ prints }: DocExample, output: string): string[] {
  const lines = output.split('\n').map((line) => line.trim());
  let from = 0;
  return prints.filter((line) => {
    const at = lines.indexOf(line, from);
    if (at >= 0) from = at + 1;
    return at < 0;
  });
}
