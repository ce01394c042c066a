import type { Sizes } from './limits.js';

/** The room for most dispatches' parameters, which is also WebGPU's default alignment of a dynamic offset. */
export const PARAM_SLOT_BYTES = 256;

export type ParamType = 'u32' | 'Felt' | 'XFelt' | 'Region' | 'Pairs';

/** A kernel's WGSL and its interface, as tools/build/shaders.ts finds them. */
export interface Shader {
  /** WGSL, without the constants that depend on the device. */
  readonly source: string;
  /** The storage buffers. Binding 0 is the parameters. */
  readonly buffers: Readonly<Record<string, { readonly binding: number; readonly writable: boolean }>>;
  /** The members of `Params`. */
  readonly params: Readonly<Record<string, { readonly type: ParamType; readonly offset: number }>>;
  /** Their size, in whole slots. */
  readonly paramBytes: number;
}

/**
 * Complete WGSL, with only one side of each `#if NAME … #else … #end`, since compilers are slow to discard the other.
 * The sizes are no overrides, because WebKit before 2026 cannot size an array by those.
 */
export function withSizes(source: string, sizes: Sizes): string {
  const declarations = Object.entries(sizes).map(([name, value]) => `const ${name} = ${value}u;\n`);
  const choose = (_: string, name: keyof Sizes, set: string, unset: string): string => (sizes[name] ? set : unset);
  return declarations.join('') + source.replace(/#if (\w+)(.*?)#else(.*?)#end/gs, choose);
}
