/** @jest-environment jsdom */
import * as prover from 'triton-webgpu';
import cases from './cases.cjs';

cases.testJsdom(prover);
