// Dawn aborts the whole process if a thread ends while it owes that thread an answer, and a driver can crash it too.
// So an orchestrator that uses WebGPU gets a process of its own, which can be killed at any moment.
import type { Endpoint } from 'comlink';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type { Thread } from '../platform.js';
import { mayHaveHardware, vulkanLoaderVariables } from './gpu.js';

const LAST_WORDS_LENGTH = 400;

/** Runs the worker script as a child process, and relays between it and the port. */
export function startGpuProcess(script: URL | string, port: MessagePort, fail: (cause: string) => void): Thread {
  // Loaded here, since it would slow the start of every Wasm worker.
  const { fork } = createRequire(import.meta.url)('node:child_process') as typeof import('node:child_process');
  // Drivers write to the terminal, where standard output may be meant for a proof.
  const child = fork(script, {
    env: { ...process.env, ...vulkanLoaderVariables() },
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  const stderr = child.stderr as Socket;
  let lastWords = '';
  stderr.on('data', (text) => (lastWords = (lastWords + text).slice(-LAST_WORDS_LENGTH)));
  const ended = new Promise<void>((resolve) => {
    child.on('close', (status, signal) => {
      fail(`has ended with ${signal ?? `status ${status}`}${lastWords && `, after: ${lastWords.trim()}`}`);
      resolve();
    });
  });
  child.on('error', (error) => fail(`failed: ${error.message}`));

  port.onmessage = ({ data }) => child.send(data);
  child.on('message', (message) => port.postMessage(message));
  (port as unknown as Socket).unref();

  const keepAlive = (keep: boolean): void => {
    for (const handle of [child, child.channel, stderr]) handle?.[keep ? 'ref' : 'unref']();
  };
  keepAlive(false);
  return {
    ownProcess: true,
    keepAlive,
    terminate() {
      keepAlive(true);
      child.kill('SIGKILL');
      return ended;
    },
  };
}

/** In the child: the other end of the relay. The child lives exactly as long as its parent wants. */
export function parentProcessEndpoint(): Endpoint {
  const die = (): boolean => process.kill(process.pid, 'SIGKILL');
  process.on('disconnect', die).on('error', die);
  // A terminal sends Ctrl-C to both processes, and it is the parent's to act on.
  process.on('SIGINT', () => {});
  if (!mayHaveHardware()) napBetweenPolls();
  return {
    postMessage: (message) => process.send!(message),
    addEventListener: (_, listener) =>
      process.on('message', (data) => (listener as EventListener)({ data } as MessageEvent)),
    removeEventListener() {},
  };
}

/** Dawn polls in a tight loop while it waits, which takes a whole core from an adapter that runs on the CPU. */
function napBetweenPolls(): void {
  // Nothing is shared: waiting on this cell is the one way to sleep without returning to the event loop.
  const cell = new Int32Array(new SharedArrayBuffer(4));
  const nap = (): void => {
    Atomics.wait(cell, 0, 0, 1);
    setImmediate(nap).unref();
  };
  nap();
}
