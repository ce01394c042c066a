import { checkOptionNames } from '../formats/option-names.js';
import { toNonDeterminism } from '../formats/non-determinism.js';
import { toProgram } from '../formats/program.js';
import type { Digest } from '../hash/digest.js';
import type { Program } from '../isa/program.js';
import type { Felt } from '../math/field.js';
import type { Execution } from '../vm/execution.js';
import { Code, link } from './code.js';
import { decodeAs } from './decode.js';
import { encodeAs } from './encode.js';
import { placeWords } from './memory.js';
import { shapeOf, tuple, type Shape, type Type, type ValueOf } from './types.js';

/** The types of a program's input and output. What is left out is empty. */
export interface Signature {
  /** Read by `read_io`. */
  readonly publicInput?: Type;
  /** Read by `divine`. */
  readonly secretInput?: Type;
  /** Secret, too: it lies in RAM from address 0. */
  readonly memory?: Type;
  readonly output?: Type;
}

/** A value for each input in a signature, and the digests for `merkle_step`. */
export type Arguments<S extends Signature> = {
  readonly [Name in Exclude<keyof S, 'output'>]: ValueOf<S[Name]>;
} & { readonly digests?: readonly Digest[] };

export interface TypedProgram<S extends Signature> {
  readonly program: Program;
  /** A job for `engine.run`, `engine.estimate` or `engine.prove`. */
  job(values: Arguments<S>): Execution;
  /** Decodes the public input of a claim. It does not check that the claim is about this program. */
  inputOf(claim: { readonly input: readonly Felt[] }): ValueOf<S['publicInput']>;
  /** Decodes the output of a claim or a run, likewise. */
  outputOf(result: { readonly output: readonly Felt[] }): ValueOf<S['output']>;
}

const INPUTS = ['publicInput', 'secretInput', 'memory'] as const;

/** Gives a program's input and output their types. Code is linked, and source is assembled. */
export function typedProgram<S extends Signature>(source: string | Code | Program, signature: S): TypedProgram<S> {
  checkOptionNames(signature ?? null, [...INPUTS, 'output']);
  const program = toProgram(source instanceof Code ? link(source) : source);
  const shapeFor = (name: keyof Signature): Shape => shapeOf(signature[name] ?? tuple(), name);
  const [publicInput, output] = [shapeFor('publicInput'), shapeFor('output')];
  const inputs = new Map(INPUTS.filter((name) => signature[name] !== undefined).map((name) => [name, shapeFor(name)]));

  return {
    program,
    job(values) {
      checkOptionNames(values ?? null, [...inputs.keys(), 'digests']);
      const wordsOf = (name: (typeof INPUTS)[number]): Felt[] => {
        const shape = inputs.get(name);
        return shape ? encodeAs(shape, (values as Record<string, unknown>)[name], name) : [];
      };
      const ram = new Map<Felt, Felt>();
      placeWords(ram, 0n, wordsOf('memory'));
      const { digests } = toNonDeterminism({ digests: values.digests }, 'values');
      const nonDeterminism = { individualTokens: wordsOf('secretInput'), digests, ram };
      return { program, publicInput: wordsOf('publicInput'), nonDeterminism };
    },
    inputOf: (claim) => decodeAs(publicInput, claim?.input, 'publicInput') as ValueOf<S['publicInput']>,
    outputOf: (result) => decodeAs(output, result?.output, 'output') as ValueOf<S['output']>,
  };
}
