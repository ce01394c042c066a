import { argumentError, invalidArgument } from '../arguments.js';
import { isLabel } from '../isa/assembler.js';
import { quote, typeName } from '../quote.js';

/** Assembly to be put in place, with the snippets that it names. Make it with `asm`. */
export class Code {
  constructor(
    /** A statement or more on each line, with no indentation. */
    readonly text: string,
    readonly imports: readonly Snippet[],
  ) {}
}

/** A subroutine, which `link` adds once to any program that names it. Make it with `snippet`. */
export class Snippet {
  constructor(
    readonly label: string,
    readonly body: Code,
  ) {}
}

/** A number stands for itself, a snippet for its label, and code for its text. */
export type AsmValue = bigint | number | Snippet | Code | readonly Code[];

/** A template tag for assembly: asm`push ${limit} call ${check}`. It takes no strings, so data cannot turn into code. */
export function asm(parts: TemplateStringsArray, ...values: readonly AsmValue[]): Code {
  if (!Array.isArray(parts)) {
    throw argumentError('asm', `it is a template tag, as in asm\`halt\`; it got ${typeName(parts)}`);
  }
  const imports = new Set<Snippet>();
  const inline = (code: unknown, index: number): string => {
    if (!(code instanceof Code)) {
      throw invalidArgument(`asm, value ${index}`, 'a bigint, a safe integer, a snippet or code', typeName(code));
    }
    for (const imported of code.imports) imports.add(imported);
    // Lines of its own keep a comment at its end from swallowing what follows.
    return `\n${code.text}\n`;
  };
  const texts = values.map((value, index) => {
    if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value);
    if (!(value instanceof Snippet)) return Array.from([value].flat(), (code) => inline(code, index)).join('');
    imports.add(value);
    return value.label;
  });
  const lines = String.raw(parts, ...texts).split('\n');
  const text = lines.map((line) => line.trim()).filter((line) => line !== '');
  return new Code(text.join('\n'), [...imports]);
}

/** A subroutine with this label. The body must end it, with `return`, `recurse` or `halt`. */
export function snippet(label: string, body: Code): Snippet {
  if (typeof label !== 'string' || !isLabel(label)) {
    const got = typeof label === 'string' ? quote(label) : typeName(label);
    throw invalidArgument('label', 'a name that is no instruction or keyword', got);
  }
  return new Snippet(label, codeOf(body, 'body'));
}

/** A snippet whose label comes from its text, so that equal ones, generated apart, are linked as one. */
export function generatedSnippet(role: string, body: Code): Snippet {
  // 64-bit FNV-1a. Should two texts ever collide, `link` refuses them.
  let hash = 0xcbf29ce484222325n;
  for (const character of body.text) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(character.codePointAt(0)!)) * 0x100000001b3n);
  }
  return new Snippet(`tasm_${role}_${hash.toString(36)}`, body);
}

/** The source of a whole program: `main`, and then once each snippet that it needs, directly or through others. */
export function link(main: Code): string {
  const reached = new Set(codeOf(main, 'main').imports);
  const bodies = new Map<string, string>();
  // A set's loop also visits what is added during it.
  for (const { label, body } of reached) {
    if ((bodies.get(label) ?? body.text) !== body.text) {
      throw argumentError('snippets', `two different snippets have the label ${quote(label)}`, { label });
    }
    bodies.set(label, body.text);
    for (const imported of body.imports) reached.add(imported);
  }
  const subroutines = Array.from(bodies, ([label, text]) => `${label}:\n${text.replace(/^/gm, '  ')}\n`);
  return [`${main.text}\n`, ...subroutines].join('\n');
}

export function codeOf(value: unknown, place: string): Code {
  if (value instanceof Code) return value;
  throw invalidArgument(place, 'code made with asm', typeName(value));
}
