// A service worker cannot start workers, and a popup dies when it loses focus. So the wallet lives in an offscreen
// document, and all that happens here is to open it.

/** @type {Promise<void> | undefined} */
let opening;

/** @returns {Promise<void>} */
async function openWallet() {
  const open = await chrome.runtime.getContexts({ contextTypes: ['OFFSCREEN_DOCUMENT'] });
  if (open.length > 0) return;
  await chrome.offscreen.createDocument({
    url: 'offscreen.html',
    reasons: ['WORKERS'],
    justification: 'Proofs are made in workers.',
  });
}

chrome.runtime.onMessage.addListener((message, _sender, respond) => {
  if (message.type !== 'open') return false;
  opening ??= openWallet().finally(() => (opening = undefined));
  opening.then(
    () => respond({}),
    (error) => respond({ error: error.message }),
  );
  return true;
});
