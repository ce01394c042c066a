import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { StepFigures } from './one-step.js';

const SCRIPT = fileURLToPath(new URL('one-step.ts', import.meta.url));

/** Runs `one-step.ts` in a process of its own. */
export function stepInNewProcess(flags: Readonly<Record<string, string | undefined>>): StepFigures {
  const args = Object.entries(flags).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, value]));
  const output = execFileSync(process.execPath, [...process.execArgv, SCRIPT, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output) as StepFigures;
}
