// The engine's worker, with the devices of the setup in the place of real ones.
import { serveWorker } from '../../../src/engine/serve-worker.js';
import { createIdleGpu } from './idle-gpu.js';
import { withReplayedReads } from './replayed-reads.js';
import { shared } from './setup.js';
import { createTimedExecutor } from './timed-executor.js';

const { mode, engine } = shared().setup;
if (mode === 'real') serveWorker();
else if (engine.backend === 'webgpu') serveWorker({ gpu: createIdleGpu(), wrapDevice: withReplayedReads });
else serveWorker({ createExecutor: createTimedExecutor });
