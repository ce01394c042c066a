// The one worker script. Its parent makes it the orchestrator or a Wasm device.
import { onAssignment } from '#platform/threads';
import { expose, wrap, type Endpoint } from 'comlink';
import { attempt } from '../src/backend/remote-errors.js';
import { serveWasmDevice } from '../src/backend/wasm/remote.js';
import { Orchestrator } from '../src/engine/orchestrator/orchestrator.js';
import type { Dispatch, Supervisor } from '../src/engine/protocol.js';
import { wipeHostMemory } from '../src/wasm/host.js';

function serveOrchestrator(port: Endpoint): void {
  const orchestrator = new Orchestrator(wrap<Supervisor>(port));
  const dispatch: Dispatch = (name, args) =>
    attempt(() => Reflect.apply(orchestrator[name], orchestrator, args)).finally(wipeHostMemory);
  expose(dispatch, port);
}

onAssignment(({ role, port }) => (role === 'device' ? serveWasmDevice(port) : serveOrchestrator(port)));
