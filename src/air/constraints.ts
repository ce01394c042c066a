import { CircuitBuilder, type Wire } from './circuit.js';
import { AUX_RULES, CONSTRAINTS, MAIN_RULES } from './generated/constraints.js';
import { auxWordColumn, BASE_COLUMNS, CONSTRAINT_KINDS, RECURRENCE_COLUMNS, type ConstraintKind } from './layout.js';

export type WiresByKind = Readonly<Record<ConstraintKind, readonly Wire[]>>;

/** Triton VM's constraints after degree lowering, in the order of their weights. */
export function readConstraints(
  builder = new CircuitBuilder(),
  wordColumnOf = auxWordColumn,
): { builder: CircuitBuilder; constraints: WiresByKind } {
  const reader = new PostfixReader(builder, wordColumnOf);
  reader.read(MAIN_RULES);
  reader.read(AUX_RULES);
  return { builder, constraints: reader.read(CONSTRAINTS) };
}

/**
 * The definitions of one table's lowering columns, in the order of the columns. Where a definition reads an earlier one
 * of these columns, it has that column's definition in its place.
 */
export function readLoweringRules(table: 'main' | 'aux'): { builder: CircuitBuilder; rules: WiresByKind } {
  const builder = new CircuitBuilder();
  const reader = new PostfixReader(builder, auxWordColumn);
  if (table === 'main') return { builder, rules: reader.read(MAIN_RULES, (index) => `m${BASE_COLUMNS + index}`) };
  reader.read(MAIN_RULES);
  return { builder, rules: reader.read(AUX_RULES, (index) => `a${RECURRENCE_COLUMNS + index}`) };
}

/**
 * Reads the generated text: one expression a line, in postfix. A token is `+`, `-` or `*`; a constant; `c7` for a
 * challenge; `m7` or `a7` for a main or aux column, in capitals for the next row; or `@7` for the result of an earlier
 * operation, counted through the main rules, the aux rules and the constraints, which must be read in that order.
 */
class PostfixReader {
  readonly #builder: CircuitBuilder;
  readonly #wordColumnOf: (auxColumn: number) => number;
  readonly #results: Wire[] = [];
  readonly #leaves = new Map<string, Wire>();

  constructor(builder: CircuitBuilder, wordColumnOf: (auxColumn: number) => number) {
    this.#builder = builder;
    this.#wordColumnOf = wordColumnOf;
  }

  /** `tokenFor` gives the token that a line defines for the lines after it. */
  read(texts: Record<ConstraintKind, string>, tokenFor?: (line: number) => string): WiresByKind {
    const wires: Record<ConstraintKind, Wire[]> = { initial: [], consistency: [], transition: [], terminal: [] };
    let count = 0;
    for (const kind of CONSTRAINT_KINDS) {
      for (const line of texts[kind].split('\n').slice(1)) {
        const wire = this.#expression(line);
        wires[kind].push(wire);
        if (tokenFor) this.#leaves.set(tokenFor(count++), wire);
      }
    }
    return wires;
  }

  #expression(line: string): Wire {
    const builder = this.#builder;
    const stack: Wire[] = [];
    for (const token of line.split(' ')) {
      if (token === '+' || token === '-' || token === '*') {
        const b = stack.pop()!;
        const a = stack.pop()!;
        const result = token === '+' ? builder.add(a, b) : token === '-' ? builder.sub(a, b) : builder.mul(a, b);
        this.#results.push(result);
        stack.push(result);
      } else if (token[0] === '@') {
        stack.push(this.#results[Number(token.slice(1))]);
      } else {
        if (!this.#leaves.has(token)) this.#leaves.set(token, this.#leaf(token));
        stack.push(this.#leaves.get(token)!);
      }
    }
    return stack[0];
  }

  #leaf(token: string): Wire {
    const [letter] = token;
    const index = Number(token.slice(1));
    const row = letter === 'M' || letter === 'A' ? 'next' : 'current';
    if (letter === 'm' || letter === 'M') return this.#builder.input(index, 1, row);
    if (letter === 'a' || letter === 'A') return this.#builder.input(this.#wordColumnOf(index), 3, row);
    return letter === 'c' ? this.#builder.challenge(index) : this.#builder.constant(BigInt(token));
  }
}
