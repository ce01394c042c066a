// triton-webgpu/recursion: chains of steps, many proofs in one, and the verifier in assembly that both are made of.
export type { Claim } from '../codec/claim.js';
export type { Proof } from '../codec/proof.js';
export { TritonError, type ErrorCode } from '../errors.js';
export { aggregate, verifyAggregate, type AggregateOptions } from '../recursion/aggregate.js';
export { defineChain, type Chain, type ChainDefinition, type Link, type LinkLike } from '../recursion/chain.js';
export type { ProvingOptions } from '../recursion/options.js';
export { claimType, starkVerifier } from '../recursion/stark-verifier.js';
export type { StarkVerifier, VerifierOptions, Witness } from '../recursion/stark-verifier.js';
export type { Statement } from '../recursion/statements.js';
export { RECURSION_ERROR_IDS } from '../recursion/verifier/assertions.js';
export type { SecurityOptions } from '../stark/parameters.js';
