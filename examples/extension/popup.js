// Asks the wallet for a proof, and checks it as a stranger would.
import { inputFor, loadProgram } from './statement.js';
import { assemble, programDigest } from './triton-webgpu/index.js';
import { CLAIM_VERSION, claimToJson, digestFromHex, proofFromBytes, verify } from './triton-webgpu/verify.js';

const [form, button, bar, status, files, address, message] = [
  'form',
  'button',
  'progress',
  '[role=status]',
  '#files',
  '#address',
  '#message',
].map((selector) => document.querySelector(selector));

/**
 * @param {{ type: string, message?: string }} request
 * @returns {Promise<Record<string, any>>}
 */
async function ask(request) {
  const answer = await chrome.runtime.sendMessage(request);
  if (answer.error) throw new Error(answer.error);
  return answer;
}

/**
 * @param {() => Promise<string>} work
 * @returns {Promise<void>}
 */
async function showOutcome(work) {
  button.disabled = true;
  status.textContent = await work().catch((error) => `Failed: ${error.message}`);
  button.disabled = false;
}

/**
 * @param {string} text
 * @returns {Promise<string>}
 */
async function proveAndCheck(text) {
  const { proof, stats } = await ask({ type: 'prove', message: text });
  const bytes = Uint8Array.from(proof);

  // A verifier states the claim itself. One that came with the proof could be about any program.
  const claim = {
    programDigest: programDigest(assemble(await loadProgram())),
    version: CLAIM_VERSION,
    input: await inputFor(text),
    output: digestFromHex(address.textContent),
  };
  verify(claim, proofFromBytes(bytes));

  [claimToJson(claim), bytes].forEach((content, index) => {
    URL.revokeObjectURL(files.children[index].href);
    files.children[index].href = URL.createObjectURL(new Blob([content]));
  });
  files.hidden = false;
  return `Proved in ${stats.seconds.toFixed(1)} s on ${stats.backend}, and verified.`;
}

chrome.runtime.onMessage.addListener(({ type, fraction }) => {
  if (type === 'progress') bar.value = fraction;
});

form.addEventListener('submit', (event) => {
  event.preventDefault();
  files.hidden = true;
  status.textContent = 'Proving…';
  void showOutcome(() => proveAndCheck(message.value));
});

void showOutcome(async () => {
  await ask({ type: 'open' });
  address.textContent = (await ask({ type: 'address' })).address;
  return '';
});
