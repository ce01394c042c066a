import { readdirSync, readFileSync } from 'node:fs';
import { sizesFor } from '../../../src/backend/webgpu/limits.js';
import { withSizes } from '../../../src/backend/webgpu/shader.js';
import { CONSTANTS } from './constants.js';

const SHADERS = new URL('../../../shaders/', import.meta.url);

/** The kernels' files, without their extension. */
export function shaderFiles(): string[] {
  return readdirSync(SHADERS)
    .filter((file) => file.endsWith('.wgsl'))
    .map((file) => file.replace('.wgsl', ''))
    .sort();
}

/** One kernel with `#import` and `#unroll` carried out, constants declared and comments gone. `withSizes` completes it. */
export function preprocess(file: string): string {
  const body = resolveImports(`${file}.wgsl`, new Set());
  const source = declarations(body) + body;
  return unroll(source, source);
}

/** Complete WGSL, as a GPU at the default limits gets it. */
export function hardwareSource(file: string): string {
  return withSizes(preprocess(file), sizesFor('hardware'));
}

function resolveImports(path: string, imported: Set<string>): string {
  const source = readFileSync(new URL(path, SHADERS), 'utf8').replace(/\/\/.*/g, '');
  return source.replace(/^#import (\S+)/gm, (_, name: string) => {
    if (imported.has(name)) return '';
    imported.add(name);
    return resolveImports(`include/${name}.wgsl`, imported);
  });
}

function declarations(source: string): string {
  const used = ([name]: [string, unknown]): boolean => new RegExp(`\\b${name}\\b`).test(source);
  const literal = (value: number | readonly number[]): string =>
    typeof value === 'number' ? `${value}u` : `array(${value.map(literal).join(', ')})`;
  return Object.entries(CONSTANTS)
    .filter(used)
    .map(([name, value]) => `const ${name} = ${literal(value)};\n`)
    .join('');
}

const UNROLLED_LOOP = /#unroll(?: unless (\w+))?\s+(for \(var (\w+) = (\w+); \3 < (\w+); \3\+\+\) \{)/;

/**
 * Writes a loop's body out once for each value of its counter, which becomes a constant. An array that is indexed at
 * run time leaves the registers, and no driver promises to unroll. `#unroll unless NAME` keeps the loop where that
 * constant is not zero. The bounds are looked up in `source`.
 */
export function unroll(text: string, source: string): string {
  const loop = UNROLLED_LOOP.exec(text);
  if (!loop) {
    const unknown = /#(?!(if|else|end)\b).*\n.*/.exec(text);
    if (unknown) throw new Error(`unknown or malformed directive: ${unknown[0]}`);
    return text;
  }
  const [directive, exception, header, counter, from, to] = loop;
  const start = loop.index + directive.length;
  const end = closingBrace(text, start);
  const body = unroll(text.slice(start, end), source);
  let copies = '';
  for (let value = evaluate(from, source); value < evaluate(to, source); value++) {
    copies += `{ const ${counter} = ${value}u; ${body}}\n`;
  }
  if (exception) copies = `#if ${exception}\n${header}${body}}\n#else\n${copies}#end\n`;
  return unroll(text.slice(0, loop.index), source) + copies + unroll(text.slice(end + 1), source);
}

function closingBrace(text: string, start: number): number {
  for (let at = start, depth = 1; at < text.length; at++) {
    if (text[at] === '{') depth++;
    if (text[at] === '}' && --depth === 0) return at;
  }
  throw new Error('an unrolled loop does not end');
}

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  '*': (a, b) => a * b,
  '/': (a, b) => Math.floor(a / b),
  '<<': (a, b) => a << b,
};

/** A loop's bound is a literal, or a constant defined by at most one operator. */
function evaluate(term: string, source: string): number {
  if (/^\d+u$/.test(term)) return parseInt(term);
  const definition = new RegExp(`^const ${term} = (\\w+)(?: (\\*|/|<<) (\\w+))?;`, 'm').exec(source);
  if (!definition) throw new Error(`cannot unroll a loop with the bound ${term}`);
  const [, left, operator, right] = definition;
  return operator ? OPERATORS[operator](evaluate(left, source), evaluate(right, source)) : evaluate(left, source);
}
