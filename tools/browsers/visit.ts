// One run of page.js in a new browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileReply, serve, type Site } from '../../e2e/support/server.js';
import type { ProofStats, ProveOptions } from '../../src/engine/types.js';
import { PROJECT_ROOT } from '../build/bundle.js';
import { programOf, type Browser } from './browsers.js';

export interface Task {
  /** The text of a `job.json`. */
  readonly job: string;
  readonly threads: number;
  readonly settings: ProveOptions;
  /** A memory budget that the job cannot keep without storage. */
  readonly storageBudget: number;
}

export interface Proved {
  readonly seconds: number;
  readonly stats: ProofStats;
  readonly sha256: string;
}

export interface Outcome {
  readonly memory: Proved;
  readonly storage: Proved;
  /** In the site's storage, after both proofs. */
  readonly filesLeft: readonly string[];
}

type Posted = Outcome | { readonly error: string };

const PAGE = '<!doctype html><title>triton-webgpu</title><script type="module" src="/page.js"></script>';
const STRICT_POLICY = { 'content-security-policy': "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'" };
const KEPT_LOG_CHARACTERS = 1000;
const EXIT_MILLISECONDS = 5000;

function serveTask(task: Task, onPosted: (posted: Posted) => void): Promise<Site> {
  return serve(async (path, request) => {
    if (path === '/') return { body: PAGE, extension: '.html', headers: STRICT_POLICY };
    if (path === '/task') return { body: JSON.stringify(task), extension: '.json' };
    if (path === '/outcome') {
      onPosted((await json(request)) as Posted);
      return { body: '{}', extension: '.json' };
    }
    const file = await fileReply(path.startsWith('/dist/') ? PROJECT_ROOT : join(PROJECT_ROOT, 'tools/browsers'), path);
    return file && { ...file, headers: STRICT_POLICY };
  });
}

/** False if no process of the group is left. */
function signalGroup(leader: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-leader, signal);
  } catch {
    return false;
  }
}

/** Waits, so that the next browser has the machine to itself. */
async function endGroup(leader: number): Promise<void> {
  const deadline = performance.now() + EXIT_MILLISECONDS;
  signalGroup(leader, 'SIGTERM');
  while (signalGroup(leader, 0) && performance.now() < deadline) await sleep(50);
  signalGroup(leader, 'SIGKILL');
}

/** Rejects if the page fails, the browser ends, or `signal` aborts. */
export async function visit(browser: Browser, task: Task, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  const program = programOf(browser);
  let onPosted!: (posted: Posted) => void;
  const posted = new Promise<Posted>((resolve) => (onPosted = resolve));
  const site = await serveTask(task, onPosted);
  const profile = mkdtempSync(join(tmpdir(), 'triton-browser-'));
  const [command, ...args] = browser.command(program, profile, site.url);
  const folders = ['XDG_DATA_HOME', 'XDG_CACHE_HOME', 'XDG_CONFIG_HOME', 'TMPDIR'].map((name) => [name, profile]);
  // A group of its own, since a browser is many processes.
  const child = spawn(command, args, { detached: true, env: { ...process.env, ...Object.fromEntries(folders) } });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => (log = (log + text).slice(-KEPT_LOG_CHARACTERS)));
  }
  const ended = once(child, 'exit', { signal }).then(
    ([status, cause]) => ({ error: `${command} ended with ${cause ?? `status ${status}`}\n${log}` }),
    (error: Error) => ({ error: (signal.aborted ? signal.reason : error).message as string }),
  );
  try {
    const outcome = await Promise.race([posted, ended]);
    if ('error' in outcome) throw new Error(outcome.error);
    return outcome;
  } finally {
    if (child.pid !== undefined) await endGroup(child.pid);
    await site.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}
