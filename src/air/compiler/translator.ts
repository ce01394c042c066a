import { Opcode, OperandKind } from '../bytecode.js';
import { Gate, type CircuitBuilder, type Wire } from '../circuit.js';
import { OUTER_SUM, UPPER_DIFFERENCE } from '../constant-recipe.js';
import type { ConstantPool } from './constant-pool.js';
import { operand, WordSum, type Emitter, type Operand } from './emitter.js';
import { termsOf } from './terms.js';

/** One operand for each word of a wire. */
type WireOperands = readonly Operand[];

/** Yields each wire that it needs, and is sent that wire's operands. */
type Task = Generator<Wire, WireOperands, WireOperands>;

/** Modulo x³ − x + 1, word i of x·y is Σⱼ ± xⱼ · (part MATRIX[i][j] of y), with a minus where i = 0 < j. */
const MATRIX = [
  [0, 2, 1],
  [1, OUTER_SUM, UPPER_DIFFERENCE],
  [2, 1, OUTER_SUM],
];

/**
 * A value is computed again, instead of holding its register, if it has lain unread for this many times the length of
 * its code.
 */
const PATIENCE = 300;

/** Translates wires into base-field instructions, depth first, each value just before its first use. */
export class Translator {
  readonly #builder: CircuitBuilder;
  readonly #emitter: Emitter;
  readonly #pool: ConstantPool;
  readonly #uses: Uint32Array;
  readonly #operands: (WireOperands | undefined)[];
  /** For each wire, the length of its code together with that of all it needs; and where it was last read. */
  readonly #costs: Float64Array;
  readonly #lastRead: Uint32Array;

  constructor(builder: CircuitBuilder, outputs: readonly Wire[], emitter: Emitter, pool: ConstantPool) {
    this.#builder = builder;
    this.#emitter = emitter;
    this.#pool = pool;
    this.#uses = builder.countUses(outputs);
    this.#operands = Array<undefined>(this.#uses.length).fill(undefined);
    this.#costs = new Float64Array(this.#uses.length);
    this.#lastRead = new Uint32Array(this.#uses.length);
  }

  /** Keeps its own stack, so that a circuit may be of any depth. */
  translate(root: Wire): WireOperands {
    const { code } = this.#emitter;
    const stack: { wire: Wire; task: Task; cost: number }[] = [];
    let wire = root;
    for (;;) {
      let operands = this.#atHand(wire);
      if (!operands) stack.push({ wire, task: this.#task(wire), cost: 0 });
      for (;;) {
        const frame = stack.at(-1);
        if (!frame) return operands!;
        if (operands) frame.cost += this.#costs[wire] ?? 0;
        const start = code.length;
        const step = frame.task.next(operands!);
        frame.cost += code.length - start;
        if (!step.done) {
          wire = step.value;
          break;
        }
        stack.pop();
        wire = frame.wire;
        operands = this.#operands[wire] = step.value;
        this.#costs[wire] = frame.cost;
        this.#lastRead[wire] = code.length;
      }
    }
  }

  /** The operands of a wire that takes no new code. */
  #atHand(wire: Wire): WireOperands | undefined {
    const { gates, lefts, words } = this.#builder;
    if (this.#builder.isUniform(wire)) {
      const word = (part: number): Operand => this.#pool.part(wire, part, false);
      return words[wire] === 1 ? [word(0)] : [word(0), word(1), word(2)];
    }
    if (!this.#builder.hasOperands(wire)) {
      const kind = gates[wire] === Gate.nextRow ? OperandKind.nextRow : OperandKind.currentRow;
      const word = (index: number): Operand => operand(kind, lefts[wire] + index);
      return (this.#operands[wire] ??= words[wire] === 1 ? [word(0)] : [word(0), word(1), word(2)]);
    }
    const now = this.#emitter.code.length;
    if (now - this.#lastRead[wire] > PATIENCE * this.#costs[wire]) return undefined;
    this.#lastRead[wire] = now;
    return this.#operands[wire];
  }

  #task(wire: Wire): Task {
    const gate = this.#builder.gates[wire];
    if (gate === Gate.inverse) return this.#inverse(this.#builder.lefts[wire]);
    return gate === Gate.isZero ? this.#isZero(this.#builder.lefts[wire]) : this.#sum(wire);
  }

  *#sum(wire: Wire): Task {
    const sums = [new WordSum(this.#emitter)];
    if (this.#builder.words[wire] === 3) sums.push(new WordSum(this.#emitter), new WordSum(this.#emitter));
    for (const { negative, left, right } of termsOf(this.#builder, this.#uses, wire)) {
      const x = yield left;
      if (right === undefined) x.forEach((word, index) => sums[index].addWord(negative, word));
      else if (this.#builder.isUniform(right)) this.#addUniformProduct(sums, negative, x, right);
      else this.#addProduct(sums, negative, x, yield right);
    }
    return sums.map((sum) => sum.total());
  }

  /** The signs go into the constants. */
  #addUniformProduct(sums: WordSum[], negative: boolean, x: WireOperands, y: Wire): void {
    if (this.#builder.words[y] === 1) {
      x.forEach((word, i) => sums[i].addProduct(false, word, this.#pool.part(y, 0, negative)));
      return;
    }
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < x.length; j++) {
        sums[i].addProduct(false, x[j], this.#pool.part(y, MATRIX[i][j], negative !== (i === 0 && j > 0)));
      }
    }
  }

  #addProduct(sums: WordSum[], negative: boolean, x: WireOperands, y: WireOperands): void {
    if (x.length === 1 || y.length === 1) {
      const [wide, [factor]] = x.length === 1 ? [y, x] : [x, y];
      wide.forEach((word, i) => sums[i].addProduct(negative, word, factor));
      return;
    }
    const parts = this.#parts(y);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) sums[i].addProduct(negative !== (i === 0 && j > 0), x[j], parts[MATRIX[i][j]]);
    }
  }

  #parts(y: WireOperands): Operand[] {
    return [...y, this.#emitter.add(y[0], y[2]), this.#emitter.sub(y[1], y[2])];
  }

  /** Cramer's rule on `MATRIX`, with one inversion in the base field. */
  *#inverse(wire: Wire): Task {
    const emitter = this.#emitter;
    const y = yield wire;
    if (y.length === 1) return [emitter.unary(Opcode.inverse, y[0])];

    const [y0, y1, y2, sum, difference] = this.#parts(y);
    const minor = (a: Operand, b: Operand, c: Operand, d: Operand): Operand =>
      emitter.sub(emitter.mul(a, b), emitter.mul(c, d));
    const cofactors = [minor(sum, sum, difference, y1), minor(difference, y2, y1, sum), minor(y1, y1, sum, y2)];
    const determinant = new WordSum(emitter)
      .addProduct(false, y0, cofactors[0])
      .addProduct(true, y2, cofactors[1])
      .addProduct(true, y1, cofactors[2]);
    const scale = emitter.unary(Opcode.inverse, determinant.total());
    return cofactors.map((cofactor) => emitter.mul(cofactor, scale));
  }

  *#isZero(wire: Wire): Task {
    const flags = (yield wire).map((word) => this.#emitter.unary(Opcode.isZero, word));
    return [flags.reduce((all, flag) => this.#emitter.mul(all, flag))];
  }
}
