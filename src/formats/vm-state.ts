import type { Execution } from '../vm/execution.js';
import { readJsonFile } from './file-kind.js';
import { readProgram } from './program.js';
import type { FileContent, FileLimits } from './text.js';

/**
 * Takes the program and the unread input from a `VMState`, as `triton-cli` does. The stacks, the sponge and the
 * instruction pointer are passed over: a proof always starts at address 0.
 */
export function stateFromJson(content: FileContent, limits?: FileLimits): { execution: Execution; cycle: number } {
  return readJsonFile('state', content, limits, (json) => {
    const unused = (): void => json.skip();
    const state = json.secretly(() =>
      json.object(
        {
          program: () => json.openly(() => readProgram(json)),
          public_input: () => json.openly(() => json.felts()),
          public_output: unused,
          secret_individual_tokens: () => json.felts(),
          secret_digests: () => json.array(() => json.digest()),
          ram: () => json.feltMap(),
          ram_calls: unused,
          op_stack: unused,
          jump_stack: unused,
          cycle_count: () => json.count(),
          instruction_pointer: unused,
          sponge: unused,
          halting: unused,
        },
        ['program'],
      ),
    );
    const nonDeterminism = {
      individualTokens: state.secret_individual_tokens ?? [],
      digests: state.secret_digests ?? [],
      ram: state.ram ?? new Map(),
    };
    const execution = { program: state.program, publicInput: state.public_input ?? [], nonDeterminism };
    return { execution, cycle: state.cycle_count ?? 0 };
  });
}
