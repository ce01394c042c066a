import { checkInteger, invalidArgument } from '../arguments.js';
import type { Claim } from '../codec/claim.js';
import type { Program } from '../isa/program.js';
import { typeName } from '../quote.js';
import type { Execution } from '../vm/execution.js';
import type { NonDeterminism } from '../vm/non-determinism.js';
import { claimValue, readClaim } from './claim.js';
import { readJsonFile } from './file-kind.js';
import type { JsonReader } from './json-reader.js';
import { writeJson } from './json-writer.js';
import { nonDeterminismValue, readNonDeterminism, toNonDeterminism } from './non-determinism.js';
import { programValue, readProgram, toProgram } from './program.js';
import type { FileContent, FileLimits } from './text.js';

/** Environment variables for the crate's prover, as [name, value], by log2 of the padded height. */
export type EnvVars = ReadonlyMap<number, readonly (readonly [string, string])[]>;

/** What a Neptune wallet hands its prover. The public input is that of the claim. */
export interface ProverJob extends Execution {
  readonly claim: Claim;
  readonly maxLog2PaddedHeight?: number;
  readonly envVars?: EnvVars;
}

/** What `jobToJson` needs of a job. */
export interface JobToWrite {
  readonly program: string | Program;
  readonly claim: Claim;
  readonly nonDeterminism?: Partial<NonDeterminism>;
  readonly maxLog2PaddedHeight?: number;
  readonly envVars?: EnvVars;
}

const GREATEST_U8 = 255;

/** Far above real use: a wallet sets two variables for a height. */
const MOST_ENV_VARS = 2 ** 16;

export function jobFromJson(content: FileContent, limits?: FileLimits): ProverJob {
  return readJsonFile('job', content, limits, (json) => {
    // A misplaced bracket can leave secret input at this level.
    const job = json.secretly(() =>
      json.object(
        {
          claim: () => json.openly(() => readClaim(json)),
          env_vars: () => json.openly(() => readEnvVars(json)),
          max_log2_padded_height: () => json.openly(() => json.nullable(() => json.count(GREATEST_U8))),
          non_determinism: () => readNonDeterminism(json),
          program: () => json.openly(() => readProgram(json)),
        },
        ['claim', 'program'],
      ),
    );
    return {
      program: job.program,
      publicInput: job.claim.input,
      nonDeterminism: job.non_determinism ?? toNonDeterminism(),
      claim: job.claim,
      ...(job.max_log2_padded_height !== undefined && { maxLog2PaddedHeight: job.max_log2_padded_height }),
      ...(job.env_vars?.size && { envVars: job.env_vars }),
    };
  });
}

/** With all keys sorted, as `serde_json` writes a job that went through its `Value`. */
export function jobToJson(job: JobToWrite): string {
  if (typeof job !== 'object' || job === null) {
    throw invalidArgument('job', 'an object', typeName(job));
  }
  const height = job.maxLog2PaddedHeight ?? null;
  if (height !== null) checkInteger(height, 'maxLog2PaddedHeight', 0, GREATEST_U8);
  const value = {
    claim: claimValue(job.claim),
    env_vars: job.envVars ?? {},
    max_log2_padded_height: height,
    non_determinism: nonDeterminismValue(job.nonDeterminism),
    program: programValue(toProgram(job.program)),
  };
  return writeJson(value, true);
}

function readEnvVars(json: JsonReader): EnvVars {
  let variables = 0;
  const readVariable = (): [string, string] => {
    if (++variables > MOST_ENV_VARS) json.fail(`a job may set up to ${MOST_ENV_VARS} variables`);
    const pair: string[] = [];
    const length = json.elements((index) => (pair[Math.min(index, 2)] = json.string()));
    return length === 2 ? [pair[0], pair[1]] : json.fail('expected a name and a value');
  };
  return json.numberMap(GREATEST_U8, () => json.array(readVariable));
}
