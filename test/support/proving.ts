import { MemoryLedger } from '../../src/backend/memory-ledger.js';
import { openMemoryStore } from '../../src/store/memory-store.js';
import { openLocalWasmDevice } from '../../src/backend/wasm/device.js';
import { CLAIM_VERSION } from '../../src/codec/claim.js';
import { deriveParameters, type SecurityOptions } from '../../src/stark/parameters.js';
import { planMemory, type MemoryPlan, type PlanRequest } from '../../src/planning/plan.js';
import { proveTable, type ProofTask } from '../../src/stark/prover/prove.js';
import { complete } from '../../src/steps.js';
import { createBaseTable } from '../../src/tables/base-table.js';
import type { Execution } from '../../src/vm/execution.js';
import { measure } from '../../src/vm/measure.js';
import { trace } from '../../src/vm/trace.js';

export interface LocalProofOptions extends Partial<Omit<ProofTask, 'plan'>> {
  security?: Partial<SecurityOptions>;
  workers?: number;
  plan?: (request: PlanRequest) => MemoryPlan;
}

/** Proves in this thread, on Wasm unless devices are given, with no more memory than the plan names. */
export async function proveLocally(execution: Execution, options: LocalProofOptions = {}) {
  const { security = {}, workers = 1, ledger = new MemoryLedger() } = options;
  const devices = options.devices ?? Array.from({ length: workers }, () => openLocalWasmDevice(ledger));
  const measurement = measure(execution);
  const { programDigest, output, traceBytes, log2PaddedHeight } = measurement;
  const parameters = deriveParameters(security, log2PaddedHeight);
  const request = { parameters, traceBytes, devices };
  const plan = options.plan?.(request) ?? planMemory({ ...request, budgetBytes: Infinity, allowStorage: false });
  const claim = { programDigest, version: CLAIM_VERSION, input: execution.publicInput, output };
  ledger.begin(plan.peakBytes);
  const result = await proveTable({
    createTable: () => complete(createBaseTable(complete(trace(execution, measurement)), parameters.traceLength)),
    seed: new Uint8Array(32).fill(7),
    openStore: openMemoryStore,
    ...request,
    claim,
    ...options,
    ledger,
    plan,
  });
  return { ...result, claim, plan, ledger, devices };
}
