// A wallet starts a relay, which runs this process under shells that all inherit its streams. To cancel a job, the wallet
// kills the relay alone. No signal tells us, and Node cannot see that a pipe has lost its reader without writing to it.
import { spawnSync } from 'node:child_process';
import { existsSync, fstatSync, readFileSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';

const POLL_MILLISECONDS = 100;
const RELAY_NAME = 'neptune-prover';

interface Ancestor {
  readonly id: number;
  readonly name: string;
  /** Whether it handed down the stream that the job comes from, or else both pipes. */
  readonly sharesStreams: boolean;
  readonly ignoresHangUp: boolean;
}

/** Calls `onLost` once the relay, or a process between it and this one, has ended. */
export function watchRelay(onLost: () => void): void {
  // A proof that goes to a file or a terminal is wanted whoever ends.
  if (process.platform === 'win32' || !isPipe(1)) return;
  const hasProc = existsSync('/proc/self/status');
  const chain = upToRelay(hasProc ? ancestorsInProc() : ancestorsByPs());
  if (chain.length === 0) return;
  // A child gets a new parent at once, whereas a killed process keeps its id until it is waited for.
  const holds = hasProc
    ? (id: number, at: number): boolean => (parentOf(chain[at - 1] ?? process.pid) ?? id) === id
    : isRunning;
  const timer = setInterval(() => {
    if (chain.every(holds)) return;
    clearInterval(timer);
    onLost();
  }, POLL_MILLISECONDS).unref();
}

/** The ids of the ancestors, nearest first, that this process exists to serve. */
function upToRelay(ancestors: readonly Ancestor[]): number[] {
  const named = ancestors.findIndex(({ name }) => name === RELAY_NAME);
  let end = 1 + (named >= 0 ? named : ancestors.findLastIndex(({ sharesStreams }) => sharesStreams));
  // What `nohup` started outlives its caller. A wallet under `nohup` passes the setting to its relay, which still counts.
  const caller = ancestors.findIndex(({ ignoresHangUp }, at) => !ignoresHangUp && ancestors[at - 1]?.ignoresHangUp);
  if (named < 0 && caller >= 0) end = Math.min(end, caller);
  return ancestors.slice(0, end).map(({ id }) => id);
}

function isPipe(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isFIFO() || stats.isSocket();
}

/** A process can end at any moment, and another user's may be hidden. */
function tryRead(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function statusField(id: number, field: string): string | undefined {
  const status = tryRead(() => readFileSync(`/proc/${id}/status`, 'latin1'));
  return new RegExp(`^${field}:\\s*(.*)`, 'm').exec(status ?? '')?.[1];
}

function parentOf(id: number): number | undefined {
  const parent = statusField(id, 'PPid');
  return parent === undefined ? undefined : Number(parent);
}

function ancestorsInProc(): Ancestor[] {
  const stream = (id: number, descriptor: number): string | undefined =>
    tryRead(() => readlinkSync(`/proc/${id}/fd/${descriptor}`));
  const [input, output] = [stream(process.pid, 0), stream(process.pid, 1)];
  const ancestors: Ancestor[] = [];
  for (let id: number | undefined = process.ppid; id; id = parentOf(id)) {
    ancestors.push({
      id,
      name: statusField(id, 'Name') ?? '',
      sharesStreams: stream(id, 0) === input || (isPipe(0) && stream(id, 1) === output),
      // SIGHUP is the lowest bit of the mask.
      ignoresHangUp: /[13579bdf]$/.test(statusField(id, 'SigIgn') ?? ''),
    });
  }
  return ancestors;
}

/** Without /proc, as on macOS, the relay is known only by its name. */
function ancestorsByPs(): Ancestor[] {
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'comm='], { encoding: 'utf8' });
  const rows = [...(stdout ?? '').matchAll(/^\s*(\d+)\s+(\d+)\s+(.*)$/gm)];
  const processes = new Map(rows.map(([, id, parent, command]) => [Number(id), { parent: Number(parent), command }]));
  const ancestors: Ancestor[] = [];
  for (let id = process.ppid, row; id > 1 && (row = processes.get(id)); id = row.parent) {
    ancestors.push({ id, name: basename(row.command), sharesStreams: false, ignoresHangUp: false });
  }
  return ancestors;
}

function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
