// Pieces of AssemblyScript source.

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export function constant(name: string, type: string, value: bigint | number): string {
  return `@inline export const ${name}: ${type} = ${value};`;
}

/** An array in the module's static memory. */
export function table(name: string, type: string, values: readonly (bigint | number)[]): string {
  return `export const ${name}: usize = memory.data<${type}>([${values.join(', ')}], 16);`;
}

/** The body of a function without branches, one named vector a line. */
export class StraightLine {
  readonly #lines: string[] = [];

  /** Returns the name of the expression's value. */
  define(expression: string): string {
    const name = `t${this.#lines.length}`;
    this.#lines.push(`const ${name} = ${expression};`);
    return name;
  }

  state(statement: string): void {
    this.#lines.push(`${statement};`);
  }

  toFunction(signature: string): string {
    return `export function ${signature}: void {\n${this.#lines.join('\n')}\n}`;
  }
}
