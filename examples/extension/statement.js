// What the wallet and anyone who checks its proofs agree on.

/** @returns {Promise<string>} */
export async function loadProgram() {
  return (await fetch(new URL('key.tasm', import.meta.url))).text();
}

/**
 * The public input that ties a proof to a message: its SHA-256, as eight field elements.
 * @param {string} message
 * @returns {Promise<bigint[]>}
 */
export async function inputFor(message) {
  const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(message));
  return Array.from(new Uint32Array(hash), BigInt);
}
