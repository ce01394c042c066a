// How a program ends here and in the crate: its digest, and its output, heights and profile or its crash.
import { isDeepStrictEqual } from 'node:util';
import { TritonError } from '../../../src/errors.js';
import { digestToHex } from '../../../src/formats/hex.js';
import { writeJson } from '../../../src/formats/json-writer.js';
import { nonDeterminismValue } from '../../../src/formats/non-determinism.js';
import { programValue, toProgram } from '../../../src/formats/program.js';
import { programDigest, type Program } from '../../../src/isa/program.js';
import type { Execution } from '../../../src/vm/execution.js';
import { TABLE_NAMES } from '../../../src/vm/heights.js';
import { measure } from '../../../src/vm/measure.js';
import { formatProfile, profile } from '../../../src/vm/profile.js';
import { runReference } from './reference.js';

const MAX_CYCLES = 10_000;

export interface Sample extends Omit<Execution, 'program'> {
  readonly name: string;
  readonly program: string | Program;
  /** Of the table; by default its padded height. */
  readonly rows?: number;
}

type Answer = { outcome: string; cause?: unknown } & Record<string, unknown>;

export let disagreements = 0;

export function disagree(sample: Sample, what: string): void {
  disagreements++;
  console.error(`${sample.name}: ${what}`);
}

export function requestFor({ program, publicInput, nonDeterminism }: Sample): string {
  return writeJson({
    program: typeof program === 'string' ? program : programValue(program),
    input: publicInput,
    non_determinism: nonDeterminismValue(nonDeterminism),
    max_cycles: MAX_CYCLES,
  });
}

export function executionFor(sample: Sample): Execution {
  return { ...sample, program: toProgram(sample.program) };
}

function ourAnswer(sample: Sample): Answer {
  let digest: string | undefined;
  try {
    const execution = executionFor(sample);
    digest = digestToHex(programDigest(execution.program));
    const { output, heights } = measure(execution, { limits: { maxCycles: MAX_CYCLES } });
    return {
      outcome: 'halts',
      digest,
      output: output.map(String),
      heights: TABLE_NAMES.map((table) => heights[table]),
      profile: formatProfile(profile(execution)),
    };
  } catch (error) {
    if (!(error instanceof TritonError)) throw error;
    if (error.code === 'SYNTAX_ERROR') return { outcome: 'rejected' };
    if (error.code === 'LIMIT_EXCEEDED') return { outcome: 'runs on', digest };
    const { cause, cycle, errorId } = error.details;
    return { outcome: 'crashes', digest, cause, cycle, errorId: errorId === undefined ? null : String(errorId) };
  }
}

/** Compares how each sample ends, counts the kinds of ending, and calls `onHalt` with those that halt alike. */
export function compareRuns(
  samples: Sample[],
  counts: Record<string, number>,
  onHalt?: (sample: Sample) => unknown,
): void {
  const lines = runReference('vm', [], { input: samples.map(requestFor).join('\n') }).split('\n');
  samples.forEach((sample, index) => {
    const [ours, theirs] = [ourAnswer(sample), JSON.parse(lines[index]) as Answer];
    const kind = String(theirs.cause ?? theirs.outcome);
    counts[kind] = (counts[kind] ?? 0) + 1;
    if (!isDeepStrictEqual(ours, theirs)) {
      disagree(sample, `ours ${JSON.stringify(ours)}, the crate's ${JSON.stringify(theirs)}`);
    } else if (theirs.outcome === 'halts') {
      onHalt?.(sample);
    }
  });
}
