// triton-webgpu: the prover, and the conversions to and from the crate's files.
export { CLAIM_VERSION, type Claim } from '../codec/claim.js';
export type { Proof } from '../codec/proof.js';
export { createEngine } from '../engine/engine.js';
export type {
  BackendInfo,
  BackendName,
  ByteSize,
  CallOptions,
  DigestLike,
  Engine,
  EngineOptions,
  Estimate,
  EstimateOptions,
  FeltLike,
  FeltsLike,
  Job,
  MemoryOptions,
  NonDeterminismLike,
  Progress,
  ProofStats,
  ProveAllOptions,
  ProveOptions,
  ProveResult,
  Recovery,
  RunOptions,
  RunResult,
  Stage,
  Timeline,
  TimelineEvent,
  VerifyOptions,
} from '../engine/types.js';
export { TritonError, type ErrorCode, type ErrorDetails } from '../errors.js';
export { claimFromJson, claimToJson } from '../formats/claim.js';
export { digestFromHex, digestToHex } from '../formats/hex.js';
export { parseInput } from '../formats/input.js';
export { jobFromJson, jobToJson, type JobToWrite, type ProverJob } from '../formats/job.js';
export { nonDeterminismFromJson, nonDeterminismToJson } from '../formats/non-determinism.js';
export { programFromJson, programToJson } from '../formats/program.js';
export { proofFromBytes, proofToBytes } from '../formats/proof.js';
export type { Digest } from '../hash/digest.js';
export { assemble } from '../isa/assembler.js';
export { programDigest, type Program } from '../isa/program.js';
export { DEFAULT_LIMITS, type Limits } from '../limits.js';
export type { Felt } from '../math/field.js';
export type { SecurityOptions } from '../stark/parameters.js';
export type { RejectionReason } from '../stark/rejection.js';
export type { CrashCause, CrashDetails, VmState } from '../vm/crash.js';
export type { TableHeights, TableName } from '../vm/heights.js';
export type { NonDeterminism } from '../vm/non-determinism.js';
