import { onAssignment } from '#platform/threads';
import { expose, transfer, wrap, type Endpoint } from 'comlink';
import { MemoryLedger } from '../backend/memory-ledger.js';
import { attempt } from '../backend/remote-errors.js';
import { promptCollection } from '../store/discard.js';
import { openLocalWasmDevice } from '../backend/wasm/device.js';
import { BatchQueue, serveWasmDevice } from '../backend/wasm/remote.js';
import { wipeHostMemory } from '../runtime/host.js';
import { Orchestrator } from './orchestrator/orchestrator.js';
import type { Dispatch, Supervisor, WasmWorkerMessage } from './protocol.js';
import { endpointOf } from './relay.js';
import { selfTest } from './self-test.js';
import { movedBuffers, type Witness } from './witness.js';
import type { WorkerOverrides } from './worker-overrides.js';

/** Makes this worker an orchestrator or a Wasm device, as its parent says. */
export function serveWorker(overrides: WorkerOverrides = {}): void {
  onAssignment(({ role, port }) => (role === 'device' ? serveDevices : serveOrchestrator)(port, overrides));
}

function serveDevices(port: Endpoint, overrides: WorkerOverrides): void {
  const local = openLocalWasmDevice(new MemoryLedger());
  const device = overrides.wrapDevice?.(local, 'wasm') ?? local;
  const queue = new BatchQueue(selfTest(device).then(() => device.reset()));
  port.addEventListener('message', (event) => {
    const { data } = event as MessageEvent<WasmWorkerMessage>;
    if (data === 'collect garbage') promptCollection();
    else serveWasmDevice(endpointOf(data), overrides.createExecutor, queue);
  });
  port.start?.();
}

function serveOrchestrator(port: Endpoint, overrides: WorkerOverrides): void {
  const supervisor = wrap<Supervisor>(port);
  const orchestrator = new Orchestrator(
    {
      report: (progress) => void supervisor.report(progress),
      countCycles: (cycles) => void supervisor.countCycles(cycles),
    },
    overrides,
  );
  let callsUnderWay = 0;
  const dispatch: Dispatch = async (name, args, recording) => {
    callsUnderWay++;
    if (recording) orchestrator.spans.begin();
    const outcome = await attempt<{ witness?: Witness } | undefined>(() =>
      Reflect.apply(orchestrator[name], orchestrator, args),
    );
    if (recording) void supervisor.record(orchestrator.spans.end());
    if (--callsUnderWay === 0) wipeHostMemory();
    return transfer(outcome, movedBuffers('value' in outcome ? outcome.value?.witness : undefined));
  };
  expose(dispatch, port);
}
