// Turns a circuit over the extension field into assembly. A wire that is read twice is stored. A sum becomes a run of
// dot steps over what lies in memory, which spends no rows of the operand stack; the rest is evaluated on the stack.
import { Gate, type CircuitBuilder, type Wire } from '../../air/circuit.js';
import { base, P, type Felt } from '../../math/field.js';
import { Code } from '../../tasm/code.js';
import { staticAllocator, type StaticAllocator } from '../../tasm/static-memory.js';

const MINUS_ONE = P - 1n;

/** scale · left · right, or scale · left. */
interface Term {
  readonly scale: Felt;
  readonly left: Wire;
  readonly right?: Wire;
}

/** The addresses of two factors. If `scalar` is set, the first is one word. */
interface DotStep {
  readonly first: Felt;
  readonly second: Felt;
  readonly scalar: boolean;
}

/**
 * `_ → _ [root₀] [root₁] …`. `addressOf` says where each input and challenge lies, as three words. Constants and shared
 * wires are written from `scratch` upwards. Constants must be in the base field.
 */
export function circuitCode(
  builder: CircuitBuilder,
  roots: readonly Wire[],
  addressOf: (leaf: Wire) => Felt,
  scratch: Felt,
): Code {
  return new CircuitWriter(builder, roots, addressOf, staticAllocator(scratch)).code;
}

class CircuitWriter {
  readonly code: Code;
  readonly #builder: CircuitBuilder;
  readonly #memory: StaticAllocator;
  readonly #addresses = new Map<Wire, Felt>();
  readonly #scalars = new Map<Felt, Felt>();
  readonly #lines: string[] = [];

  constructor(
    builder: CircuitBuilder,
    roots: readonly Wire[],
    addressOf: (leaf: Wire) => Felt,
    memory: StaticAllocator,
  ) {
    this.#builder = builder;
    this.#memory = memory;
    const uses = builder.countUses(roots);
    for (const wire of builder.cone(roots)) {
      if (builder.gates[wire] === Gate.constant) continue;
      if (!builder.hasOperands(wire)) {
        this.#addresses.set(wire, addressOf(wire));
      } else if (uses[wire] > 1) {
        this.#push(wire);
        const address = memory.allocate(3);
        this.#lines.push(`push ${address} write_mem 3 pop 1`);
        this.#addresses.set(wire, address);
      }
    }
    for (const root of roots) this.#push(root);
    const scalars = Array.from(this.#scalars, ([value, address]) => `push ${value} push ${address} write_mem 1 pop 1`);
    this.code = new Code([...scalars, ...this.#lines].join('\n'), []);
  }

  /** `_ → _ [wire]` */
  #push(wire: Wire): void {
    const address = this.#addresses.get(wire);
    if (address !== undefined) {
      this.#lines.push(`push ${address + 2n} read_mem 3 pop 1`);
    } else if (this.#builder.gates[wire] === Gate.inverse) {
      this.#push(this.#builder.lefts[wire]);
      this.#lines.push('x_invert');
    } else {
      this.#pushSum(wire);
    }
  }

  #pushSum(wire: Wire): void {
    const terms: Term[] = [];
    const constant = this.#flatten(wire, 1n, terms);
    // The products that are subtracted are summed first, so that one negation serves them all.
    const isSubtracted = (term: Term): boolean => term.scale === MINUS_ONE && !this.#isScaledCell(term);
    const subtracted = terms.filter(isSubtracted).map((term) => ({ ...term, scale: 1n }));
    if (subtracted.length > 0) {
      this.#addTerms(subtracted, false);
      this.#scale(MINUS_ONE);
    }
    const added = terms.filter((term) => !isSubtracted(term));
    this.#addTerms(added, subtracted.length > 0);
    if (constant !== 0n) this.#lines.push(`addi ${constant}`);
  }

  /** Appends the terms of scale · wire, and returns its constant part. */
  #flatten(wire: Wire, scale: Felt, terms: Term[]): Felt {
    const { gates, lefts, rights, constants } = this.#builder;
    const [gate, left, right] = [gates[wire], lefts[wire], rights[wire]];
    const times = (constant: Wire): Felt => base.mul(scale, constants[lefts[constant]][0]);
    if (gate === Gate.constant) return times(wire);
    if (this.#addresses.has(wire) || gate === Gate.inverse) {
      terms.push({ scale, left: wire });
    } else if (gate !== Gate.mul) {
      const first = this.#flatten(left, scale, terms);
      return base.add(first, this.#flatten(right, gate === Gate.sub ? base.neg(scale) : scale, terms));
    } else if (gates[left] === Gate.constant) {
      return this.#flatten(right, times(left), terms);
    } else if (gates[right] === Gate.constant) {
      return this.#flatten(left, times(right), terms);
    } else {
      terms.push({ scale, left, right });
    }
    return 0n;
  }

  #isScaledCell({ left, right }: Term): boolean {
    return right === undefined && this.#addresses.has(left);
  }

  #isProductOfCells({ scale, left, right }: Term): boolean {
    return scale === 1n && right !== undefined && this.#addresses.has(left) && this.#addresses.has(right);
  }

  /** `_ [sum] → _ [sum′]` if `started`, and else `_ → _ [sum]`. */
  #addTerms(terms: readonly Term[], started: boolean): void {
    const products = terms.filter((term) => this.#isProductOfCells(term));
    const cells = terms.filter((term) => this.#isScaledCell(term));
    const onStack = terms.filter((term) => !this.#isProductOfCells(term) && !this.#isScaledCell(term));
    if (!started && onStack.length === 0) {
      const plain = cells.findIndex(({ scale }) => scale === 1n);
      onStack.push(...cells.splice(Math.max(plain, 0), 1));
    }
    for (const { scale, left, right } of onStack) {
      this.#push(left);
      if (right !== undefined) {
        this.#push(right);
        this.#lines.push('xx_mul');
      }
      this.#scale(scale);
      if (started) this.#lines.push('xx_add');
      started = true;
    }
    if (!started) this.#lines.push('push 0 push 0 push 0');

    const at = (wire: Wire): Felt => this.#addresses.get(wire)!;
    this.#dotRun([
      ...cells.map(({ scale, left }) => ({ first: this.#scalar(scale), second: at(left), scalar: true })),
      ...products.map(({ left, right }) => ({ first: at(left), second: at(right!), scalar: false })),
    ]);
  }

  #scale(factor: Felt): void {
    if (factor !== 1n) this.#lines.push(`push ${factor} xb_mul`);
  }

  #scalar(value: Felt): Felt {
    if (!this.#scalars.has(value)) this.#scalars.set(value, this.#memory.allocate(1));
    return this.#scalars.get(value)!;
  }

  /** `_ [sum] → _ [sum′]`. Each step moves both pointers past its factors, and `addi` takes them on to the next. */
  #dotRun(steps: readonly DotStep[]): void {
    if (steps.length === 0) return;
    let [top, below] = [steps[0].first, steps[0].second];
    const words = [`push ${below} push ${top}`];
    const moveTop = (target: Felt): void => {
      if (target !== top) words.push(`addi ${target - top}`);
      top = target;
    };
    const swap = (): void => {
      words.push('swap 1');
      [top, below] = [below, top];
    };
    for (const { first, second, scalar } of steps) {
      if (scalar) {
        if (below !== second) {
          swap();
          moveTop(second);
          swap();
        }
        moveTop(first);
      } else if (below === first || below === second) {
        moveTop(below === first ? second : first);
      } else {
        const [near, far] = top === second ? [second, first] : [first, second];
        moveTop(near);
        swap();
        moveTop(far);
      }
      words.push(scalar ? 'xb_dot_step' : 'xx_dot_step');
      top += scalar ? 1n : 3n;
      below += 3n;
    }
    this.#lines.push(`${words.join(' ')} pop 2`);
  }
}
