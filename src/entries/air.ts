// triton-webgpu/air: circuits over the rows of a table, and the constraints of Triton VM.
export type { Row } from '../air/circuit.js';
export type { ConstraintKind } from '../air/layout.js';
export { TritonError, type ErrorCode, type ErrorDetails } from '../errors.js';
export type { XFelt } from '../math/extension.js';
export type { Felt } from '../math/field.js';
export { Circuit, type MainRowLike, type Rows } from '../toolbox/air/circuit.js';
export type { Trace } from '../toolbox/air/columns.js';
export {
  CircuitBuilder,
  type Expression,
  type ExpressionKind,
  type ExpressionLike,
} from '../toolbox/air/expression.js';
export type { Input } from '../toolbox/air/graph.js';
export { tritonNames, type Names } from '../toolbox/air/names.js';
export type { BackendOption } from '../toolbox/air/running.js';
export { tritonConstraints, type Constraint, type ConstraintOrigin } from '../toolbox/air/triton.js';
export { findViolations, type Violation, type ViolationOptions } from '../toolbox/air/violations.js';
export { openBackend, type Backend } from '../toolbox/backend.js';
