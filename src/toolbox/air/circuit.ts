import type { CircuitBuilder as Graph, Wire } from '../../air/circuit.js';
import { compile, type CompiledCircuit } from '../../air/compile.js';
import { HostCircuit } from '../../air/host-circuit.js';
import { invalidArgument } from '../../arguments.js';
import { checkOptionNames } from '../../formats/option-names.js';
import type { XFelt } from '../../math/extension.js';
import type { Felt } from '../../math/field.js';
import { wipe } from '../../math/packed/words.js';
import { typeName } from '../../quote.js';
import { isBuiltIn } from '../../realm.js';
import { checkArray } from '../math/arguments.js';
import { base, type ElementsLike, type XFeltLike } from '../math/fields.js';
import { checkObject, joinWordColumns, toXFelts, withSplitTrace, type Trace } from './columns.js';
import { Expression } from './expression.js';
import { locate, survey, type Input } from './graph.js';
import { backendOf, runOverTrace, type BackendOption } from './running.js';

/** A main row. Outside the domain its cells are in the extension field; a `BigUint64Array` has one word for each. */
export type MainRowLike = readonly XFeltLike[] | BigUint64Array;

/** Two adjacent rows, and the challenges. What the circuit does not read may be left out. */
export interface Rows {
  readonly main?: MainRowLike;
  readonly aux?: ElementsLike<XFelt>;
  readonly nextMain?: MainRowLike;
  readonly nextAux?: ElementsLike<XFelt>;
  readonly challenges?: ElementsLike<XFelt>;
}

const ROW_KEYS = { current: { main: 'main', aux: 'aux' }, next: { main: 'nextMain', aux: 'nextAux' } } as const;

/** Expressions of one builder that are computed together, each shared part once. */
export class Circuit {
  readonly outputs: readonly Expression[];
  /** The highest of the outputs. */
  readonly degree: number;
  /** The distinct sums, differences and products. */
  readonly gates: number;
  /** The cells that it reads: main before aux, by column, the current row first. */
  readonly inputs: readonly Input[];
  /** One more than the highest challenge that it reads. */
  readonly challengeCount: number;

  readonly #graph: Graph;
  readonly #wires: readonly Wire[];
  #host: HostCircuit | undefined;
  #compiled: CompiledCircuit | undefined;

  constructor(outputs: readonly Expression[]) {
    const [first] = checkArray(outputs, 'outputs');
    if (!(first instanceof Expression)) throw invalidArgument('outputs[0]', 'an expression', typeName(first));
    const { builder } = first;
    this.#graph = builder.graph;
    this.#wires = builder.wiresOf(outputs, 'outputs');
    this.outputs = Object.freeze(this.#wires.map((wire) => builder.expressionOf(wire)));
    this.degree = this.outputs.reduce((most, { degree }) => Math.max(most, degree), -1);
    const { inputs, challengeCount, gates } = survey(this.#graph, this.#wires);
    this.gates = gates;
    this.inputs = Object.freeze(inputs);
    this.challengeCount = challengeCount;
    Object.freeze(this);
  }

  /** The value of each output, in the extension field. */
  evaluate(rows: Rows = {}): XFelt[] {
    checkObject(rows, ['main', 'aux', 'nextMain', 'nextAux', 'challenges'], 'rows');
    const mainRow = (place: 'main' | 'nextMain'): readonly (Felt | XFelt)[] => {
      const { [place]: cells = [] } = rows;
      return isBuiltIn(cells, 'BigUint64Array') ? base.unpack(base.pack(cells, place)) : toXFelts(cells, place);
    };
    const given = {
      main: mainRow('main'),
      nextMain: mainRow('nextMain'),
      aux: toXFelts(rows.aux ?? [], 'aux'),
      nextAux: toXFelts(rows.nextAux ?? [], 'nextAux'),
    };
    const challenges = toXFelts(rows.challenges ?? [], 'challenges');
    this.#checkSupply(challenges, ({ table, row }) => [ROW_KEYS[row][table], given[ROW_KEYS[row][table]]]);

    this.#host ??= new HostCircuit(this.#graph, this.#wires);
    return this.#host.evaluate(challenges, (wordColumn, _words, row) => {
      const { table, column } = locate(wordColumn);
      return given[ROW_KEYS[row][table]][column];
    });
  }

  /**
   * For each output, its value in every row: one word a row, or three if its `field` is the extension. The row after the
   * last is the first.
   */
  async run(trace: Trace, options: BackendOption = {}): Promise<BigUint64Array[]> {
    checkOptionNames(options, ['backend']);
    return withSplitTrace(trace, async (split) => {
      this.#checkSupply(split.challenges, ({ table }) => [table, split[table]]);
      this.#compiled ??= compile(this.#graph, this.#wires);
      const written = await runOverTrace(await backendOf(options), this.#compiled, split);
      let first = 0;
      return this.#wires.map((wire) => {
        const own = written.slice(first, (first += this.#graph.words[wire]));
        const column = joinWordColumns(own);
        wipe(...own);
        return column;
      });
    });
  }

  #checkSupply(
    challenges: readonly XFelt[],
    source: (input: Input) => [place: string, given: readonly unknown[]],
  ): void {
    if (challenges.length < this.challengeCount) {
      throw invalidArgument('challenges', `at least ${this.challengeCount}`, String(challenges.length));
    }
    for (const input of this.inputs.toReversed()) {
      const [place, { length }] = source(input);
      if (length <= input.column) throw invalidArgument(place, `at least ${input.column + 1} columns`, String(length));
    }
  }
}
