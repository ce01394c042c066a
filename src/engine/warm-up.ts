import type { Job } from './types.js';

/** How long `warmUp` waits for a GPU under `auto`. One that is ready later still joins in. */
export const GPU_PATIENCE_SECONDS = 20;

/** It has rows in every table, so that proving it runs nearly all the code of a real proof. */
export const SAMPLE_JOB: Job = {
  program: `
    sponge_init push 3 call round halt
    round:
      dup 0 push 0 eq skiz return
      sponge_squeeze hash
      dup 5 push 5 mul write_mem 5 addi -1 read_mem 5 pop 1
      xb_mul pop 3 split lt pop 1
      addi -1 recurse`,
};
