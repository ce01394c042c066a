import type { Sizes } from './limits.js';

/** The room for most dispatches' parameters, which is also WebGPU's default alignment of a dynamic offset. */
export const PARAM_SLOT_BYTES = 256;

export type ParamType = 'u32' | 'Felt' | 'XFelt' | 'Region' | 'Pairs';

/** A kernel's WGSL and its interface, as scripts/build-shaders.ts finds them. */
export interface Shader {
  /** Without the constants that depend on the device. */
  readonly source: string;
  /** The storage buffers. Binding 0 is the parameters. */
  readonly buffers: Readonly<Record<string, { readonly binding: number; readonly writable: boolean }>>;
  /** The members of `Params`. */
  readonly params: Readonly<Record<string, { readonly type: ParamType; readonly offset: number }>>;
  /** Their size, in whole slots. */
  readonly paramBytes: number;
}

/** Complete WGSL. These are no overrides, because WebKit before 2026 cannot size an array by those. */
export function withSizes(source: string, sizes: Sizes): string {
  const declarations = Object.entries(sizes).map(([name, value]) => `const ${name} = ${value}u;\n`);
  return declarations.join('') + source;
}
