import { onAssignment } from '#platform/threads';
import { expose, wrap, type Endpoint } from 'comlink';
import { attempt } from '../backend/remote-errors.js';
import { serveWasmDevice } from '../backend/wasm/remote.js';
import { wipeHostMemory } from '../wasm/host.js';
import { Orchestrator } from './orchestrator/orchestrator.js';
import type { Dispatch, Supervisor } from './protocol.js';
import type { WorkerOverrides } from './worker-overrides.js';

/** Makes this worker an orchestrator or a Wasm device, as its parent says. */
export function serveWorker(overrides: WorkerOverrides = {}): void {
  onAssignment(({ role, port }) =>
    role === 'device' ? serveWasmDevice(port, overrides.createExecutor) : serveOrchestrator(port, overrides),
  );
}

function serveOrchestrator(port: Endpoint, overrides: WorkerOverrides): void {
  const orchestrator = new Orchestrator(wrap<Supervisor>(port), overrides);
  const dispatch: Dispatch = (name, args) =>
    attempt(() => Reflect.apply(orchestrator[name], orchestrator, args)).finally(wipeHostMemory);
  expose(dispatch, port);
}
