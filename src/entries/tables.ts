// triton-webgpu/tables: the main and aux master tables of an execution, as the prover makes them.
export type { Claim } from '../codec/claim.js';
export type { Job } from '../engine/types.js';
export { TritonError, type ErrorCode, type ErrorDetails } from '../errors.js';
export type { XFelt } from '../math/extension.js';
export type { Felt } from '../math/field.js';
export { openBackend, type Backend } from '../toolbox/backend.js';
export { createMainTable, type AuxTable, type MainTable, type TableOptions } from '../toolbox/tables/main-table.js';
export type { ExtensionDomain, MasterTable } from '../toolbox/tables/master-table.js';
export type { Domains } from '../toolbox/tables/table-plan.js';
