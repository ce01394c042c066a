import type { CallQueue } from './call-queue.js';
import { Client } from './client.js';
import type { EngineOverrides } from './overrides.js';
import type { Engine, EngineOptions } from './types.js';

/** Where a runtime lacks the symbol, compilers of `await using` look for the registered one. */
const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

/** Ends the workers of an engine that was dropped without `close`, once its calls are done. */
let droppedEngines: FinalizationRegistry<CallQueue> | undefined;

/** Starts a worker and looks for a GPU. Devices are opened by `warmUp`, or by the first proof. */
export function createEngine(options: EngineOptions = {}): Promise<Engine> {
  return createEngineWith(options, {});
}

/** @internal */
export async function createEngineWith(options: EngineOptions, overrides: EngineOverrides): Promise<Engine> {
  const client = new Client(options, overrides);
  await client.open();
  const engine = facade(client);
  droppedEngines ??= new FinalizationRegistry((calls) => calls.dismissWorkers());
  droppedEngines.register(engine, client.calls);
  return engine;
}

/** Its methods need no `this`, so they can be passed around. */
function facade(client: Client): Engine {
  return {
    get backend() {
      return client.workers.backend;
    },
    warmUp: (options) => client.warmUp(options),
    run: (job, options) => client.run(job, options),
    estimate: (job, options) => client.estimate(job, options),
    prove: (job, options) => client.prove(job, options),
    proveAll: (jobs, options) => client.proveAll(jobs, options),
    verify: (claim, proof, options) => client.verify(claim, proof, options),
    close: () => client.calls.close(),
    [ASYNC_DISPOSE]: () => client.calls.close(),
  };
}
