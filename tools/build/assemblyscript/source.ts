// Pieces of AssemblyScript source.

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export function constant(name: string, type: string, value: bigint | number): string {
  return `@inline export const ${name}: ${type} = ${value};`;
}

/** An array in the module's static memory. */
export function table(name: string, type: string, values: readonly (bigint | number)[]): string {
  return `export const ${name}: usize = memory.data<${type}>([${values.join(', ')}], 16);`;
}

/** An expression. Its code is written when a store first needs it. */
export interface Term {
  readonly operation: string;
  readonly operands: readonly (Term | string | number)[];
}

export const term = (operation: string, ...operands: (Term | string | number)[]): Term => ({ operation, operands });

/**
 * The body of a function without branches. Between two stores, V8 orders instructions breadth first, and spills what
 * does not fit its registers. So this code stores early and often, and loads just before the use.
 */
export class StraightLine {
  readonly #lines: string[] = [];
  readonly #names = new Map<Term, string>();

  #name(operand: Term | string | number): string {
    if (typeof operand !== 'object') return String(operand);
    if (!this.#names.has(operand)) {
      const operands = operand.operands.map((inner) => this.#name(inner));
      this.#names.set(operand, `t${this.#lines.length}`);
      this.#lines.push(`const t${this.#lines.length} = ${operand.operation}(${operands.join(', ')});`);
    }
    return this.#names.get(operand)!;
  }

  /** Writes the code of these terms now, as is needed of a load whose address is about to be overwritten. */
  prepare(terms: readonly Term[]): void {
    for (const value of terms) this.#name(value);
  }

  /** Returns a term that loads the value again. */
  store(address: string, offset: number, value: Term): Term {
    const name = this.#name(value);
    this.#lines.push(`v128.store(${address}, ${name}, ${offset});`);
    return term('v128.load', address, offset);
  }

  /** What has been loaded so far is loaded again at its next use, and so frees its register. */
  dropLoads(): void {
    for (const known of this.#names.keys()) if (known.operation === 'v128.load') this.#names.delete(known);
  }

  toFunction(signature: string): string {
    return `export function ${signature}: void {\n${this.#lines.join('\n')}\n}`;
  }
}
