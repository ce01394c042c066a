/** The room for one dispatch's parameters, which is also WebGPU's default alignment of a dynamic offset. */
export const PARAM_SLOT_BYTES = 256;

export type ParamType = 'u32' | 'Felt' | 'XFelt' | 'Region';

/** A kernel's WGSL and its interface, as scripts/build-shaders.ts finds them. */
export interface Shader {
  readonly source: string;
  readonly overrides: readonly string[];
  /** The storage buffers. Binding 0 is the parameters. */
  readonly buffers: Readonly<Record<string, { readonly binding: number; readonly writable: boolean }>>;
  /** The members of `Params`. */
  readonly params: Readonly<Record<string, { readonly type: ParamType; readonly offset: number }>>;
}
