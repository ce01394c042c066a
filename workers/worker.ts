// The one worker script.
import { serveWorker } from '../src/engine/serve-worker.js';

serveWorker();
