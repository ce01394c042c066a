// A user's file, compiled against the installed declarations and never run. Each expected error fails the compilation
// if it goes away, as it would if a type decayed to `any`.
import { createEngine, proofToBytes, TritonError, type Claim, type Engine } from 'triton-webgpu';
import { bool, decode, encode, felt, list, option, struct, tuple, u32, u64, type ValueOf } from 'triton-webgpu/tasm';
import { verify } from 'triton-webgpu/verify';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

export async function proving(): Promise<void> {
  await using engine = await createEngine({ backend: 'wasm', memoryBudget: '256MiB' });
  const { claim, proof } = await engine.prove({ program: 'halt', publicInput: [1, 2n] });
  true satisfies Same<typeof engine, Engine>;
  true satisfies Same<typeof claim, Claim>;
  true satisfies Same<(typeof claim.output)[number], bigint>;
  verify(claim, proof);

  // @ts-expect-error There is no such backend.
  await createEngine({ backend: 'cuda' });
  // @ts-expect-error A job needs a program.
  await engine.prove({ publicInput: [] });
  // @ts-expect-error The option is misspelt.
  await engine.prove({ program: 'halt' }, { onprogress() {} });
  // @ts-expect-error A file's bytes are not a proof.
  verify(claim, proofToBytes(proof));
}

export function failing(error: unknown): void {
  if (!(error instanceof TritonError)) return;
  void (error.code === 'VM_CRASH');
  // @ts-expect-error There is no such code.
  void (error.code === 'CRASH');
}

export function encoding(): void {
  const Entry = struct({ id: u32, tags: list(option(u64)), pair: tuple(bool, felt) });
  type Expected = {
    readonly id: number;
    readonly tags: readonly (bigint | null)[];
    readonly pair: readonly [boolean, bigint];
  };
  true satisfies Same<ValueOf<typeof Entry>, Expected>;
  const entry = decode(Entry, encode(Entry, { id: 1, tags: [null, 2n], pair: [true, 3n] }));
  true satisfies Same<typeof entry, Expected>;

  // @ts-expect-error `Same` tells types apart.
  true satisfies Same<ValueOf<typeof u32>, bigint>;
  // @ts-expect-error A field is missing.
  encode(Entry, { id: 1, tags: [] });
  // @ts-expect-error A decoded value is read-only.
  entry.id = 2;
}
