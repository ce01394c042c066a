import { TritonError } from '../../src/errors.js';
import { digestToHex } from '../../src/formats/hex.js';
import { assemble } from '../../src/isa/assembler.js';
import { programDigest } from '../../src/isa/program.js';
import type { CrashDetails } from '../../src/vm/crash.js';
import { run } from '../../src/vm/run.js';
import { Findings, type VectorReport } from './findings.js';
import { jobFromFiles } from './job-files.js';

interface AssemblyVector {
  readonly source: string;
  readonly outcome: 'rejected' | 'crashes' | 'halts';
  readonly programDigest?: string;
  readonly output?: readonly string[];
  /** The crate's error, as `Debug` prints it. */
  readonly cause?: string;
  readonly cycle?: number;
}

/** Checks every entry of `assembly.json`. */
export function checkAssembly(json: string): VectorReport {
  const findings = new Findings();
  for (const vector of JSON.parse(json) as AssemblyVector[]) checkVector(findings, vector);
  return { ...findings };
}

function checkVector(findings: Findings, vector: AssemblyVector): void {
  const compare = (what: string, actual: unknown, expected: unknown): void =>
    findings.compare(`${JSON.stringify(vector.source)}, ${what}`, actual, expected);
  const { outcome, output, crash } = attempt(vector.source);
  compare('outcome', outcome, vector.outcome);
  if (outcome !== vector.outcome || outcome === 'rejected') return;
  compare('digest', digestToHex(programDigest(assemble(vector.source))), vector.programDigest);
  if (!crash) return compare('output', output, vector.output);
  compare('cause', crash.cause, vector.cause?.match(/^(?:OpStackError\()?(\w+)/)?.[1]);
  compare('cycle', crash.cycle, vector.cycle);
  compare('error id', crash.errorId ?? 'none', vector.cause?.match(/id: Some\((-?\d+)\)/)?.[1] ?? 'none');
}

function attempt(source: string): { outcome: AssemblyVector['outcome']; output?: unknown; crash?: CrashDetails } {
  try {
    return { outcome: 'halts', output: run(jobFromFiles({ program: source })).output };
  } catch (error) {
    if (!(error instanceof TritonError)) throw error;
    if (error.code === 'SYNTAX_ERROR') return { outcome: 'rejected' };
    if (error.code === 'VM_CRASH') return { outcome: 'crashes', crash: error.details as CrashDetails };
    throw error;
  }
}
