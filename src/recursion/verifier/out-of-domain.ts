import { Gate, type Wire } from '../../air/circuit.js';
import { readConstraints } from '../../air/constraints.js';
import { AUX_COLUMNS, CONSTRAINT_KINDS, MAIN_COLUMNS } from '../../air/layout.js';
import { rootOfUnity, type Felt } from '../../math/field.js';
import { ZETA } from '../../stark/out-of-domain.js';
import { QUOTIENT_SEGMENTS } from '../../stark/parameters.js';
import { ELEMENT_WORDS } from '../../stark/proof-items.js';
import { asm, generatedSnippet, snippet, type Code, type Snippet } from '../../tasm/code.js';
import { countdown, repeated } from '../../tasm/fragments.js';
import { circuitCode } from './circuit.js';
import { CELLS, DEEP_TERMS, elementAt, load, store } from './memory.js';
import { receive } from './transcript.js';

/** `_ → _` */
export function receiveOutOfDomainRows(): Code {
  const rows = [
    ['outOfDomainMainRow', CELLS.main],
    ['outOfDomainAuxRow', CELLS.aux],
    ['outOfDomainMainRow', CELLS.nextMain],
    ['outOfDomainAuxRow', CELLS.nextAux],
    ['outOfDomainSegments', CELLS.lowSegments],
    ['outOfDomainSegments', CELLS.highSegments],
  ] as const;
  return asm`${rows.map(([kind, cell]) => receive(kind, ELEMENT_WORDS[kind], cell))}`;
}

/** `_ [x] → _ [x^length]`, for a power of two. */
export function raiseTo(length: number): Code {
  const squarings = countdown('square', 0, asm`place 3 dup 2 dup 2 dup 2 xx_mul pick 3`);
  return asm`push ${Math.log2(length)} call ${squarings} pop 1`;
}

/** `_ → _`: stores all that the out-of-domain check needs to know of the height. */
export function describeTrace(traceLength: number): Code {
  return asm`
    ${load(CELLS.point)} ${raiseTo(traceLength)} ${store(CELLS.pointToTheLength)}
    push 0 push 0 push ${rootOfUnity(traceLength)} ${store(CELLS.generator)}`;
}

let quotients: Snippet | undefined;

/**
 * `_ → _ [from_constraints] [from_segments]`: the quotient at z, in the two ways that must agree. It also stores the
 * `negatedPoints`. This is most of the verifier's words, and the same for every height and all security options.
 */
export function evaluateQuotients(): Snippet {
  if (quotients) return quotients;
  const { builder, constraints } = readConstraints();
  const cells = new Map<Wire, Felt>();
  // The circuit takes other cells as challenges, with negative numbers.
  const cell = (address: Felt): Wire => {
    const wire = builder.challenge(-1 - cells.size);
    cells.set(wire, address);
    return wire;
  };
  const addressOf = (leaf: Wire): Felt => {
    const [gate, index] = [builder.gates[leaf], builder.lefts[leaf]];
    if (gate === Gate.challenge) return cells.get(leaf) ?? elementAt(CELLS.challenges, index);
    const [main, aux] = gate === Gate.nextRow ? [CELLS.nextMain, CELLS.nextAux] : [CELLS.main, CELLS.aux];
    return index < MAIN_COLUMNS ? elementAt(main, index) : elementAt(aux, (index - MAIN_COLUMNS) / 3);
  };

  let weights = 0;
  const [initial, consistency, transition, terminal] = CONSTRAINT_KINDS.map((kind) =>
    constraints[kind]
      .map((constraint) => builder.mul(constraint, cell(elementAt(CELLS.quotientWeights, weights++))))
      .reduce((sum, term) => builder.add(sum, term)),
  );
  const [z, zToTheLength, generator] = [CELLS.point, CELLS.pointToTheLength, CELLS.generator].map(cell);
  const over = (numerator: Wire, zerofier: Wire): Wire => builder.mul(numerator, builder.inverse(zerofier));
  const lastRow = builder.sub(z, builder.inverse(generator));
  const fromConstraints = [
    over(initial, builder.sub(z, builder.one)),
    over(builder.add(consistency, builder.mul(transition, lastRow)), builder.sub(zToTheLength, builder.one)),
    over(terminal, lastRow),
  ].reduce((sum, term) => builder.add(sum, term));

  const horner = (segments: Felt, x: Wire): Wire =>
    Array.from({ length: QUOTIENT_SEGMENTS }, (_, index) => cell(elementAt(segments, index))).reduceRight(
      (sum, segment) => builder.add(builder.mul(sum, x), segment),
    );
  const zetaZ = builder.mul(z, builder.constant(ZETA));
  const fromSegments = builder.add(horner(CELLS.lowSegments, z), horner(CELLS.highSegments, zetaZ));

  const square = (x: Wire): Wire => builder.mul(x, x);
  const points = [z, builder.mul(z, generator), square(square(z)), square(square(zetaZ))];
  const roots = [fromConstraints, fromSegments, ...points.map((point) => builder.neg(point))];
  const storePoints = points.map((_, term) => store(elementAt(CELLS.negatedPoints, DEEP_TERMS - 1 - term)));
  const body = asm`${circuitCode(builder, roots, addressOf, CELLS.circuit)} ${storePoints} return`;
  return (quotients = snippet('tasm_evaluate_quotients', body));
}

/** Where the combination weights of each table start. */
export function weightsOf(table: 'main' | 'aux' | 'segments'): Felt {
  return elementAt(
    CELLS.combinationWeights,
    { main: 0, aux: MAIN_COLUMNS, segments: MAIN_COLUMNS + AUX_COLUMNS }[table],
  );
}

/** `_ → _`: stores the `negatedValues`, the weighted sums of the out-of-domain rows. */
export function combineOutOfDomainRows(): Code {
  const dot = (count: number, row: Felt, weights: Felt): Code => {
    const steps = generatedSnippet('dot', asm`${repeated(count, asm`xx_dot_step`)} pop 2 return`);
    return asm`push ${weights} push ${row} call ${steps}`;
  };
  const tables = (main: Felt, aux: Felt): Code =>
    asm`${dot(MAIN_COLUMNS, main, weightsOf('main'))} ${dot(AUX_COLUMNS, aux, weightsOf('aux'))}`;
  const sums = [
    tables(CELLS.main, CELLS.aux),
    tables(CELLS.nextMain, CELLS.nextAux),
    dot(QUOTIENT_SEGMENTS, CELLS.lowSegments, weightsOf('segments')),
    dot(QUOTIENT_SEGMENTS, CELLS.highSegments, elementAt(weightsOf('segments'), 1)),
  ];
  return asm`${sums.map(
    (sum, term) => asm`push 0 push 0 push 0 ${sum} push -1 xb_mul ${store(elementAt(CELLS.negatedValues, term))}`,
  )}`;
}
