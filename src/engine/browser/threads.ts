import { isFirefox } from '../../firefox.js';
import { startThread, type Assignment, type Thread, type ThreadOptions } from '../platform.js';
import { isParcel, receiveParcel, Relay } from '../relay.js';
import { workerScript } from './worker-script.js';
import { workerUrl } from './worker-url.js';

/** Long enough for a slow network. A missing file fails at once; this ends the wait for a stalled or foreign one. */
const START_SECONDS = 60;

export function coreCount(): number {
  return navigator.hardwareConcurrency || 1;
}

let tasks: { port: MessagePort; callbacks: (() => void)[] } | undefined;

/** Calls back when the present task and its microtasks are done. By a message, since browsers delay timers. */
export function afterTask(callback: () => void): void {
  if (!tasks) {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => tasks!.callbacks.shift()!();
    tasks = { port: port2, callbacks: [] };
  }
  tasks.callbacks.push(callback);
  tasks.port.postMessage(undefined);
}

export function spawnThread(assignment: Assignment, options: ThreadOptions): Thread {
  return startThread(options, packagedWorkerUrl, (url, fail) => startWorker(url, assignment, fail));
}

function packagedWorkerUrl(): string {
  // Bundlers copy a file that is named by `new URL` as it is, and leave us its URL for error messages.
  const { href } = workerUrl();
  // Before version 8, Vite's dev server moves this code to its cache, and leaves the worker behind.
  return href.replace(/\/\.vite\/deps(?=\/worker\.js$)/, '/triton-webgpu/dist/browser');
}

function startWorker(url: URL | string, assignment: Assignment, fail: (cause: string) => void): Thread {
  const script = workerScript(url);
  const worker = new Worker(script.url, { type: 'module', name: `triton-webgpu ${assignment.role}` });
  const deadline = setTimeout(() => fail(`did not answer within ${START_SECONDS} s`), 1000 * START_SECONDS);
  worker.onerror = (event) => {
    event.preventDefault();
    const advice = `check that this URL serves the package's worker.js as JavaScript, and that ${script.needs}`;
    fail(event.message ? `failed: ${event.message}` : `could not be loaded: ${advice}`);
  };
  worker.onmessage = ({ data: lifeLock }: MessageEvent<string | null>) => {
    if (isParcel(lifeLock)) return;
    clearTimeout(deadline);
    script.release();
    if (lifeLock) navigator.locks.request(lifeLock, () => fail('has ended')).catch(() => {});
  };
  worker.postMessage(assignment, [assignment.port]);
  // Firefox copies all that a port between workers carries to its main process and back, at some 6 ms for each MiB.
  const relay = isFirefox() ? new Relay(worker) : undefined;
  return {
    ownProcess: false,
    relay,
    keepAlive() {},
    async terminate() {
      clearTimeout(deadline);
      relay?.close();
      worker.terminate();
      script.release();
    },
  };
}

/** In a worker: takes the assignment, and tells the parent that the worker runs. */
export function onAssignment(serve: (assignment: Assignment) => void): void {
  addEventListener('message', ({ data }: MessageEvent<Assignment>) => serve(data), { once: true });
  addEventListener('message', receiveParcel);
  holdLifeLock().then(postMessage, () => postMessage(null));
}

/** A browser fires no event when a worker ends, but it does pass on the worker's locks. Insecure pages have none. */
function holdLifeLock(): Promise<string> {
  return new Promise((granted, refused) => {
    const name = `triton-webgpu worker ${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => granted(name))).catch(refused);
  });
}
