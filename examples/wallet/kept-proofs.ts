// Finished proofs, kept in the browser by their claim. A proof reveals no secret, but its claim names the transaction.
import { claimToJson, proofFromBytes, proofToBytes, type Claim, type Proof } from 'triton-webgpu';

const CACHE = 'wallet-proofs';

async function keyOf(claim: Claim): Promise<string> {
  const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(claimToJson(claim)));
  return `/kept-proofs/${new Uint8Array(hash).join('-')}`;
}

export async function keepProof(claim: Claim, proof: Proof): Promise<void> {
  await (await caches.open(CACHE)).put(await keyOf(claim), new Response(proofToBytes(proof)));
}

/** Rejects if what is kept is not a proof file. */
export async function keptProof(claim: Claim): Promise<Proof | undefined> {
  const response = await caches.match(await keyOf(claim), { cacheName: CACHE });
  return response && proofFromBytes(new Uint8Array(await response.arrayBuffer()));
}

/** Call once the transaction has been sent, or given up. */
export async function forgetProofs(): Promise<void> {
  await caches.delete(CACHE);
}
