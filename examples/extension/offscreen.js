// The wallet: it alone sees the key.
import { inputFor, loadProgram } from './statement.js';
import { createEngine, digestToHex, proofToBytes } from './triton-webgpu/index.js';

const engine = createEngine();

/**
 * Five random words, kept in the clear because this is an example. A real wallet encrypts its key.
 * @returns {string}
 */
function key() {
  const fresh = () => crypto.getRandomValues(new BigUint64Array(5)).map((word) => word >> 1n);
  return (localStorage.walletKey ??= fresh().join(' '));
}

/**
 * @param {string} message
 * @returns {Promise<import('triton-webgpu').Job>}
 */
async function keyJob(message) {
  return {
    program: await loadProgram(),
    publicInput: await inputFor(message),
    nonDeterminism: { individualTokens: key() },
  };
}

// Messages between the parts of an extension are JSON, so a proof travels as a list of bytes.
const requests = {
  async address() {
    const { output } = await (await engine).run(await keyJob(''));
    return { address: digestToHex(output) };
  },

  async prove({ message }) {
    const job = await keyJob(message);
    // The popup may have been closed.
    const onProgress = (progress) => void chrome.runtime.sendMessage({ type: 'progress', ...progress }).catch(() => {});
    const { proof, stats } = await (await engine).prove(job, { onProgress });
    return { proof: Array.from(proofToBytes(proof)), stats };
  },
};

chrome.runtime.onMessage.addListener((request, _sender, respond) => {
  if (!Object.hasOwn(requests, request.type)) return false;
  requests[request.type](request).then(respond, (error) => respond({ error: error.message }));
  return true;
});
