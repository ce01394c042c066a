// What the scripts `conformance` and `bench` share: how they take arguments and how they end.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';

export class UsageError extends Error {}

/** `npm run` changes to the project's root, but a path means what it meant where the user typed it. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

export function wholeNumber(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined;
  if (!/^[1-9]\d*$/.test(text)) throw new UsageError(`--${flag}: expected a whole number, got ${JSON.stringify(text)}`);
  return Number(text);
}

export function oneOf<const Word extends string>(text: string, flag: string, words: readonly Word[]): Word {
  const word = words.find((candidate) => candidate === text);
  if (!word) throw new UsageError(`--${flag}: expected one of ${words.join(', ')}, got ${JSON.stringify(text)}`);
  return word;
}

export function messageOf(error: unknown): string {
  // Playwright appends the page's stack to the message.
  return (error instanceof Error ? error.message : String(error)).replace(/\n\s+at .*/g, '');
}

/** Exits with 0 if `main` gives true, with 2 for bad usage, and else with 1. */
export async function runScript(usage: string, main: () => Promise<boolean>): Promise<void> {
  if (process.argv.includes('--help') || process.argv.includes('-h')) return console.log(usage);
  try {
    process.exitCode = (await main()) ? 0 : 1;
  } catch (error) {
    const badUsage = error instanceof UsageError || /^ERR_PARSE_ARGS/.test((error as { code?: string }).code ?? '');
    console.error(`error: ${messageOf(error)}${badUsage ? `\n\n${usage}` : ''}`);
    process.exitCode = badUsage ? 2 : 1;
  }
}
