import * as prover from 'triton-webgpu';
import * as verifier from 'triton-webgpu/verify';
import cases from './cases.cjs';

cases.testNode(prover, verifier);
