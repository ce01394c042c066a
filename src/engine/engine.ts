import { Client } from './client.js';
import type { Scheduler } from './scheduler.js';
import type { EngineOverrides } from './overrides.js';
import type { Engine, EngineOptions } from './types.js';

/** Ends the workers of an engine that was dropped without `close`, once its calls are done. */
let droppedEngines: FinalizationRegistry<Scheduler> | undefined;

/** Starts a worker and chooses a backend. Devices are opened by the first proof. */
export function createEngine(options: EngineOptions = {}): Promise<Engine> {
  return createEngineWith(options, {});
}

/** @internal */
export async function createEngineWith(options: EngineOptions, overrides: EngineOverrides): Promise<Engine> {
  const client = new Client(options, overrides);
  await client.scheduler.schedule(undefined, (turn) => turn.crew());
  const engine = facade(client);
  droppedEngines ??= new FinalizationRegistry((scheduler) => scheduler.dismissCrew());
  droppedEngines.register(engine, client.scheduler);
  return engine;
}

/** Its methods need no `this`, so they can be passed around. */
function facade(client: Client): Engine {
  return {
    get backend() {
      return client.scheduler.backend;
    },
    run: (job, options) => client.run(job, options),
    estimate: (job, options) => client.estimate(job, options),
    prove: (job, options) => client.prove(job, options),
    proveAll: (jobs, options) => client.proveAll(jobs, options),
    verify: (claim, proof, options) => client.verify(claim, proof, options),
    close: () => client.scheduler.close(),
  };
}
