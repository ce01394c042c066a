import { SERIES_COLUMNS } from '../../../src/backend/webgpu/geometry.js';
import { PARAM_SLOT_BYTES, type ParamType, type Shader } from '../../../src/backend/webgpu/shader.js';

/** The alignment and size of each type in a uniform buffer, in bytes. */
const LAYOUTS: Record<ParamType, { align: number; size: number }> = {
  u32: { align: 4, size: 4 },
  Felt: { align: 8, size: 8 },
  Region: { align: 16, size: 16 },
  XFelt: { align: 16, size: 32 },
  Pairs: { align: 16, size: 16 * SERIES_COLUMNS },
};

/** Reads a kernel's interface from its source, so that the host has no layout to keep in step. */
export function reflect(source: string): Omit<Shader, 'source'> {
  const bindings = source.matchAll(/@binding\((\d+)\) var<storage, (\w+)> (\w+):/g);
  const buffers = Array.from(bindings, ([, binding, access, name]) => [
    name,
    { binding: Number(binding), writable: access === 'read_write' },
  ]);
  return { buffers: Object.fromEntries(buffers), ...paramLayout(source) };
}

function paramLayout(source: string): Pick<Shader, 'params' | 'paramBytes'> {
  const members = /struct Params \{([^}]*)\}/.exec(source)?.[1];
  if (members === undefined) throw new Error('expected a struct Params');
  const params: Record<string, Shader['params'][string]> = {};
  let end = 0;
  // The shader has no alias for this type, because WebKit miscompiles aliases of arrays.
  const named = members.replace('array<vec4u, SERIES_COLUMNS>', 'Pairs');
  for (const [, name, type] of named.matchAll(/(\w+): ([^,]+),/g)) {
    if (!(type in LAYOUTS)) throw new Error(`the parameter ${name} has the unknown type ${type}`);
    const { align, size } = LAYOUTS[type as ParamType];
    if (end % align !== 0) throw new Error(`the parameter ${name} would need padding: put larger types first`);
    params[name] = { type: type as ParamType, offset: end };
    end += size;
  }
  return { params, paramBytes: Math.ceil(end / PARAM_SLOT_BYTES) * PARAM_SLOT_BYTES };
}
