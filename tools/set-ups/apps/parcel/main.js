import { createEngine } from 'triton-webgpu';
import { CircuitBuilder } from 'triton-webgpu/air';
import { base } from 'triton-webgpu/math';
import { defineChain } from 'triton-webgpu/recursion';
import { createMainTable } from 'triton-webgpu/tables';
import { asm } from 'triton-webgpu/tasm';
import { verify } from 'triton-webgpu/verify';

async function prove() {
  if (![CircuitBuilder, base, defineChain, createMainTable, asm].every(Boolean)) return 'an import is missing';
  const engine = await createEngine();
  const { claim, proof } = await engine.prove({
    program: 'divine 1 dup 0 mul write_io 1 halt',
    nonDeterminism: { individualTokens: [12] },
  });
  await engine.close();
  return verify(claim, proof) && `verified ${claim.output}`;
}

void prove()
  .catch(String)
  .then((outcome) => (document.querySelector('output').textContent = outcome));
