import { createEngine } from 'triton-webgpu';

const engine = await createEngine({ backend: 'webgpu' });
const controller = new AbortController();
const onProgress = ({ stage }) => stage === 'start-up' && controller.abort();
const aborted = await engine
  .prove({ program: 'halt' }, { onProgress, signal: controller.signal })
  .catch(({ code }) => code);
const crashed = await engine.prove({ program: 'pop 1' }).catch(({ code }) => code);
console.log(JSON.stringify([aborted, crashed]));
