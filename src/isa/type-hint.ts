import type { TypeHint } from './program.js';
import type { ProgramBudget } from './program-budget.js';
import { namePattern, type Scanner } from './scanner.js';

const VARIABLE_NAME = /* @__PURE__ */ namePattern('\\p{Lowercase}_', '\\p{Lowercase}\\p{N}_');
const TYPE_NAME = /\**[A-Za-z_]\w*/y;
const DIGITS = /\d+/y;
const GREATEST_POSITION = 2n ** 64n - 1n;

/**
 * Parses what follows `hint`: `name[: Type] = stack[start[..end]]`. As in the reference grammar, a comment may follow a
 * punctuation mark here, but only white space may follow a name or a number.
 */
export function parseTypeHint(scanner: Scanner, budget: ProgramBudget): TypeHint {
  const variableName = scanner.name(VARIABLE_NAME, 'a variable name in lower case');
  scanner.skipSpace();
  const typeName = scanner.accept(':') ? parseType(scanner, budget) : undefined;
  scanner.skipSpace();
  scanner.expect('=', '"=" in the hint');
  scanner.skipGap();
  scanner.expect('stack[', '"stack[" in the hint');
  const start = parsePosition(scanner, 0n, 'a stack position');
  const end = scanner.accept('..') ? parsePosition(scanner, start + 1n, `an end above ${start}`) : start + 1n;
  scanner.expect(']', '"]" in the hint');
  scanner.skipGap();
  return { variableName, ...(typeName && { typeName }), start, length: end - start };
}

function parsePosition(scanner: Scanner, least: bigint, description: string): bigint {
  scanner.skipGap();
  const position = scanner.integer(DIGITS, least, GREATEST_POSITION, description);
  scanner.skipSpace();
  return position;
}

/** Parses a type such as `*Map<Key, Vec<u32>>` into its usual spelling. It loops, so that no depth overflows a stack. */
function parseType(scanner: Scanner, budget: ProgramBudget): string {
  let spelling = '';
  let depth = 0;
  for (;;) {
    if (depth > 0) budget.addAnnotation();
    scanner.skipGap();
    spelling += scanner.expect(TYPE_NAME, 'a type name');
    const afterName = scanner.offset;
    scanner.skipGap();
    if (!scanner.accept('<')) {
      scanner.offset = afterName;
    } else if (!(scanner.skipGap() && scanner.accept('>'))) {
      // Only `< >`, with a gap, is an empty list of parameters.
      spelling += '<';
      depth++;
      continue;
    }
    for (; depth > 0 && closesParameters(scanner); depth--) spelling += '>';
    if (depth === 0) return spelling;
    spelling += ', ';
  }
}

/** After a type parameter: consumes the end of the list, or else the comma before the next one. */
function closesParameters(scanner: Scanner): boolean {
  scanner.skipGap();
  if (scanner.accept('>')) return true;
  scanner.expect(',', '"," or ">" in the type');
  scanner.skipGap();
  return scanner.accept('>');
}
