import { compile, type CompiledCircuit } from '../../air/compile.js';
import {
  AUX_COLUMNS,
  BASE_COLUMNS,
  CHALLENGES,
  CONSTRAINED_AUX_COLUMNS,
  MAIN_COLUMNS,
  type ConstraintKind,
} from '../../air/layout.js';
import { mainLowering } from '../../air/lowering.js';
import { invalidArgument } from '../../arguments.js';
import { checkOptionNames } from '../../formats/option-names.js';
import { extension, type XFelt } from '../../math/extension.js';
import type { Backend } from '../backend.js';
import { checkCount } from '../math/arguments.js';
import { Circuit } from './circuit.js';
import { withSplitTrace, type SplitTrace, type Trace } from './columns.js';
import { CircuitBuilder, type Expression } from './expression.js';
import { tritonNames } from './names.js';
import { backendOf, runOverTrace, type BackendOption } from './running.js';
import { tritonConstraints, type Constraint } from './triton.js';

/** A constraint that is not zero where it must be. */
export interface Violation extends Omit<Constraint, 'expression'> {
  /** For a transition, the first of its two rows. */
  readonly row: number;
  readonly value: XFelt;
  /** The names of the columns that the constraint reads. */
  readonly columns: readonly string[];
  /** All of this but the value, in a sentence. */
  readonly message: string;
}

export interface ViolationOptions extends BackendOption {
  /** The most violations to report, or `Infinity`. Default: 100. */
  readonly limit?: number;
}

/** The message names this many columns. */
const NAMED_COLUMNS = 6;

/** A device only marks the rows where something fails. The host then works out what, in those rows alone. */
interface Checker {
  readonly constraints: readonly Constraint[];
  readonly values: Circuit;
  /** How many consistency constraints fail in each row, and how many transition constraints. */
  readonly failures: CompiledCircuit;
}

const checkers: { whole?: Checker; mainOnly?: Checker } = {};

/**
 * The constraints of Triton VM that a trace breaks, by row, and within a row in the order of their weights. Given only
 * the 149 base columns, it computes the rest of the main table. Without `aux` it checks the main table alone.
 */
export async function findViolations(trace: Trace, options: ViolationOptions = {}): Promise<Violation[]> {
  checkOptionNames(options, ['backend', 'limit']);
  const { limit = 100 } = options;
  if (limit !== Infinity && checkCount(limit, 'limit') === 0) throw invalidArgument('limit', '1 or more', '0');
  return withSplitTrace(trace, async (split) => {
    const scope = checkShape(split);
    const backend = await backendOf(options);
    if (split.main.length === BASE_COLUMNS) {
      const lowered = await runOverTrace(backend, mainLowering().circuit, split);
      split.main.push(...lowered.map((column) => [column]));
    }
    return collect(backend, (checkers[scope] ??= createChecker(scope)), split, limit);
  });
}

function checkShape({ main, aux, challenges }: SplitTrace): keyof typeof checkers {
  if (main.length !== BASE_COLUMNS && main.length !== MAIN_COLUMNS) {
    throw invalidArgument('main', `${BASE_COLUMNS} or ${MAIN_COLUMNS} columns`, String(main.length));
  }
  if (aux.length === 0 && challenges.length === 0) return 'mainOnly';
  if (aux.length !== CONSTRAINED_AUX_COLUMNS && aux.length !== AUX_COLUMNS) {
    throw invalidArgument('aux', `${CONSTRAINED_AUX_COLUMNS} or ${AUX_COLUMNS} columns`, String(aux.length));
  }
  if (challenges.length === CHALLENGES) return 'whole';
  throw invalidArgument('challenges', `all ${CHALLENGES}, as an aux table holds them`, String(challenges.length));
}

function createChecker(scope: keyof typeof checkers): Checker {
  const builder = new CircuitBuilder();
  const { graph } = builder;
  const constraints = tritonConstraints(builder).filter((one) => scope === 'whole' || one.expression.field === 'base');
  const failures = (['consistency', 'transition'] as const).map((kind) =>
    constraints
      .filter((constraint) => constraint.kind === kind)
      .reduce((sum, { expression }) => graph.add(sum, graph.sub(graph.one, graph.isZero(expression.wire))), graph.zero),
  );
  const values = new Circuit(constraints.map(({ expression }) => expression));
  return { constraints, values, failures: compile(graph, failures) };
}

async function collect(backend: Backend, checker: Checker, trace: SplitTrace, limit: number): Promise<Violation[]> {
  const [inconsistent, brokenTransitions] = await runOverTrace(backend, checker.failures, trace);
  const last = trace.rows - 1;
  const cells = (table: 'main' | 'aux', row: number): BigUint64Array =>
    BigUint64Array.from(trace[table].flat(), (column) => column[row % trace.rows]);

  const violations: Violation[] = [];
  for (let row = 0; row <= last && violations.length < limit; row++) {
    const suspect: Record<ConstraintKind, boolean> = {
      initial: row === 0,
      consistency: inconsistent[row] !== 0n,
      transition: row < last && brokenTransitions[row] !== 0n,
      terminal: row === last,
    };
    if (!Object.values(suspect).includes(true)) continue;
    const values = checker.values.evaluate({
      main: cells('main', row),
      aux: cells('aux', row),
      nextMain: cells('main', row + 1),
      nextAux: cells('aux', row + 1),
      challenges: trace.challenges,
    });
    checker.constraints.forEach((constraint, at) => {
      if (!suspect[constraint.kind] || extension.equals(values[at], extension.zero)) return;
      violations.push(describe(constraint, row, values[at]));
    });
  }
  return violations.slice(0, limit);
}

/** A trace that is far off breaks the same constraints in thousands of rows. */
const columnsRead = new Map<Expression, readonly string[]>();

function columnsReadBy(expression: Expression): readonly string[] {
  if (!columnsRead.has(expression)) {
    const names = new Circuit([expression]).inputs.map(({ table, column }) => tritonNames()[table][column]);
    columnsRead.set(expression, Object.freeze([...new Set(names)]));
  }
  return columnsRead.get(expression)!;
}

function describe({ expression, ...constraint }: Constraint, row: number, value: XFelt): Violation {
  const { kind, index, origin, indexInOrigin } = constraint;
  const columns = columnsReadBy(expression);
  const more = columns.length > NAMED_COLUMNS ? ` and ${columns.length - NAMED_COLUMNS} more` : '';
  const place = kind === 'transition' ? `from row ${row} to row ${row + 1}` : `in row ${row}`;
  const reads = `it reads ${columns.slice(0, NAMED_COLUMNS).join(', ')}${more}`;
  const message = `${kind} constraint ${index} (${origin} ${indexInOrigin}) fails ${place}; ${reads}`;
  return { ...constraint, row, value, columns, message };
}
