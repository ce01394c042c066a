import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { printable } from '../quote.js';
import { Failure, fileFailure, usageFailure } from './failure.js';
import { write } from './terminal.js';

/** Paths by the flag that gave them. */
export type NamedPaths = Readonly<Record<string, string | undefined>>;

interface Target {
  readonly flag: string;
  readonly path: string;
  /** The regular file that is replaced, with links followed. Undefined for a pipe or a device. */
  readonly file?: string;
}

const STANDARD_OUTPUT = ['-', '/dev/stdout'];
const OPEN_DESCRIPTOR = /^\/dev\/(stderr|fd\/\d+)$/;

/** The files that a command writes: checked before the work starts, and replaced together when it is done. */
export class OutputFiles {
  readonly #targets: Target[] = [];

  constructor(outputs: NamedPaths, inputs: NamedPaths) {
    const taken = new Map<string, string>();
    for (const [flag, path] of Object.entries(inputs)) {
      if (path !== undefined && fs.existsSync(path)) taken.set(identity(path), flag);
    }
    for (const [flag, path] of Object.entries(outputs)) {
      if (path === undefined) continue;
      const target = { flag, path, file: writing(path, () => replacedFile(path)) };
      const key = target.file ? identity(target.file) : STANDARD_OUTPUT.includes(path) ? '-' : flag;
      const other = taken.get(key);
      if (other) throw usageFailure(`--${flag} and --${other} name the same file, ${printable(path)}`);
      taken.set(key, flag);
      this.#targets.push(target);
    }
    for (const { path, file } of this.#targets) writing(path, () => probe(path, file));
  }

  get useStandardOutput(): boolean {
    return this.#targets.some(({ path }) => STANDARD_OUTPUT.includes(path));
  }

  /**
   * Every new file is whole and on disk before the first takes its place. The renames then follow each other within one
   * turn of the event loop, so no signal handler runs between them.
   */
  async write(contents: Readonly<Record<string, string | Uint8Array>>): Promise<void> {
    for (const { flag, path } of this.#targets.filter((target) => !target.file)) {
      try {
        if (STANDARD_OUTPUT.includes(path)) await write(process.stdout, contents[flag]);
        else await fs.promises.appendFile(path, contents[flag]);
      } catch (error) {
        throw fileFailure('write', path, error);
      }
    }
    const files = this.#targets.flatMap(({ flag, path, file }) =>
      file
        ? [{ path, file, content: contents[flag], draft: temporaryBeside(file), backup: temporaryBeside(file) }]
        : [],
    );
    const undo: (() => void)[] = [];
    try {
      for (const { path, file, content, draft } of files) writing(path, () => writeDraft(draft, content, file));
      const restorers = files.map(({ file, backup }) => restorer(file, backup));
      for (const [index, { path, file, draft }] of files.entries()) {
        writing(path, () => fs.renameSync(draft, file));
        undo.push(restorers[index]);
      }
    } catch (error) {
      for (const restore of undo) restore();
      throw error;
    } finally {
      for (const { draft, backup } of files) for (const path of [draft, backup]) fs.rmSync(path, { force: true });
    }
  }
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Failure ? error : fileFailure('write', path, error);
  }
}

function replacedFile(path: string): string | undefined {
  if (STANDARD_OUTPUT.includes(path) || OPEN_DESCRIPTOR.test(path)) return undefined;
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith('/'))
    throw new Failure(`cannot write ${printable(path)}: it names a folder`);
  if (stats) return stats.isFile() ? fs.realpathSync(path) : undefined;
  const folder = fs.realpathSync.native(dirname(path));
  const isDanglingLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isDanglingLink ? replacedFile(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
}

/** Equal for all the names of one file, hard links included. */
function identity(path: string): string {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.dev}:${stats.ino}` : path;
}

function probe(path: string, file: string | undefined): void {
  if (!STANDARD_OUTPUT.includes(path) && fs.existsSync(path)) fs.accessSync(path, fs.constants.W_OK);
  if (!file) return;
  const draft = temporaryBeside(file);
  try {
    fs.writeFileSync(draft, '\n', { flag: 'wx' });
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function temporaryBeside(file: string): string {
  return join(dirname(file), `.triton-webgpu-${randomUUID()}.tmp`);
}

function writeDraft(draft: string, content: string | Uint8Array, replaced: string): void {
  const mode = fs.statSync(replaced, { throwIfNoEntry: false })?.mode;
  const descriptor = fs.openSync(draft, 'wx', mode);
  try {
    // The mode given to `open` is masked by the umask.
    if (mode !== undefined && mode !== fs.fstatSync(descriptor).mode) fs.fchmodSync(descriptor, mode);
    fs.writeFileSync(descriptor, content);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Keeps the present file under a second name, and gives the function that puts it back. */
function restorer(file: string, backup: string): () => void {
  if (!fs.existsSync(file)) return () => fs.rmSync(file);
  try {
    fs.linkSync(file, backup);
  } catch {
    // Some file systems have no hard links.
    writing(file, () => fs.copyFileSync(file, backup));
  }
  return () => fs.renameSync(backup, file);
}
