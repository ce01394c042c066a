import { fork } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import type * as DriverModule from './driver.js';

export type Driver = {
  [Name in keyof typeof DriverModule]: (
    ...args: Parameters<(typeof DriverModule)[Name]>
  ) => Promise<Awaited<ReturnType<(typeof DriverModule)[Name]>>>;
};

/** `residentBytes` is that of the process, or of Chromium's renderers. It needs Linux. */
type Use<Result> = (driver: Driver, residentBytes: () => number) => Promise<Result>;

export function withFreshHost<Result>(host: 'Node' | 'Chromium', use: Use<Result>): Promise<Result> {
  return host === 'Node' ? inNode(use) : inChromium(use);
}

async function inNode<Result>(use: Use<Result>): Promise<Result> {
  const child = fork(new URL('process.ts', import.meta.url), { execArgv: ['--import', 'tsx'] });
  const call = (name: string, args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      child.removeAllListeners('exit').once('exit', () => reject(new Error(`the engine's process ended in ${name}`)));
      child.once('message', ({ result }: { result: unknown }) => resolve(result)).send({ name, args });
    });
  const driver = new Proxy({} as Driver, {
    get:
      (_, name: string) =>
      (...args: unknown[]) =>
        call(name, args),
  });
  try {
    return await use(driver, () => 1024 * statusOf(`${child.pid}`, 'VmRSS'));
  } finally {
    child.kill();
  }
}

async function inChromium<Result>(use: Use<Result>): Promise<Result> {
  const { moduleInPage, withProjectPage } = await import('../../../e2e/support/page.js');
  return withProjectPage((page) => {
    let renderers: string[] | undefined;
    const residentBytes = (): number =>
      (renderers ??= ownRenderers()).reduce((sum, id) => sum + 1024 * statusOf(id, 'VmRSS'), 0);
    return use(moduleInPage<typeof DriverModule>(page, 'tools/bench/engine/driver.ts'), residentBytes);
  });
}

function ownRenderers(): string[] {
  const isOwn = (id: number): boolean => id === process.pid || (id > 1 && isOwn(statusOf(`${id}`, 'PPid')));
  const ids = readdirSync('/proc').filter((id) => /^\d+$/.test(id) && isOwn(Number(id)));
  return ids.filter((id) => processFile(id, 'cmdline').includes('--type=renderer'));
}

function statusOf(id: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(processFile(id, 'status'))?.[1] ?? 0);
}

/** Empty if the process has ended. */
function processFile(id: string, name: string): string {
  try {
    return readFileSync(`/proc/${id}/${name}`, 'utf8');
  } catch {
    return '';
  }
}
