// triton-webgpu/math: fields, domains, polynomials, Tip5 and Merkle trees, and the prover's kernels on your own columns.
export type { Proof } from '../codec/proof.js';
export type { BackendName, DigestLike, FeltLike } from '../engine/types.js';
export { TritonError, type ErrorCode, type ErrorDetails } from '../errors.js';
export { digestFromHex, digestToHex } from '../formats/hex.js';
export type { Digest } from '../hash/digest.js';
export type { XFelt } from '../math/extension.js';
export { GENERATOR, P, type Felt } from '../math/field.js';
export type { SecurityOptions } from '../stark/parameters.js';
export type { BackendOption } from '../toolbox/air/running.js';
export { openBackend, type Backend } from '../toolbox/backend.js';
export { areCollinear, collinearY, type Point } from '../toolbox/math/collinear.js';
export { Domain } from '../toolbox/math/domain.js';
export {
  base,
  extension,
  type ElementLike,
  type ElementsLike,
  type Field,
  type XFeltLike,
} from '../toolbox/math/fields.js';
export { Fri, type FriProof, type FriQueryResult } from '../toolbox/math/fri.js';
export { MerkleTree, type DigestsLike, type MerkleProof } from '../toolbox/math/merkle.js';
export { Polynomial, type Operand } from '../toolbox/math/polynomial.js';
export { hashPair, hashVarlen, permute, Sponge } from '../toolbox/math/tip5.js';
