import { TritonError } from '../errors.js';
import { formatByteSize } from '../formats/byte-size.js';
import { shortened } from '../quote.js';
import { isBuiltIn } from '../realm.js';
import { LIMIT_FLAGS } from './flags.js';

const BAD_USAGE = 2;
const LONGEST_PATH = 256;

/** What the command line says and how it exits, where that is not simply a `TritonError`. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly status = 1,
    readonly advice?: string,
  ) {
    super(message);
  }
}

export function usageFailure(message: string): Failure {
  return new Failure(message, BAD_USAGE, 'For the commands and their flags, see: triton-webgpu --help');
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be too large',
  EPIPE: 'the pipe was closed',
  ELOOP: 'the symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

export function fileFailure(action: 'read' | 'write', path: string, error: unknown): Failure {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new Failure(`cannot ${action} ${shortened(path, LONGEST_PATH)}: ${FILE_PROBLEMS[code] ?? message}`);
}

/** Any error as a message, with no stack trace. */
export function describeFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (!(error instanceof TritonError)) return new Failure(isBuiltIn(error, 'Error') ? error.message : String(error));
  // Files give other codes, so an invalid argument came from a flag.
  return new Failure(error.message, error.code === 'INVALID_ARGUMENT' ? BAD_USAGE : 1, adviceFor(error));
}

/** The SDK's messages name its options; this names the flag. */
function adviceFor({ code, details }: TritonError): string | undefined {
  if (code === 'BUDGET_TOO_SMALL' && typeof details.requiredBytes === 'number') {
    return `Try --memory-budget ${formatByteSize(details.requiredBytes).replace(' ', '')}`;
  }
  const flag = Object.entries(LIMIT_FLAGS).find(([limit]) => limit === details.limit)?.[1];
  return flag && `To raise the limit, use --${flag}`;
}
