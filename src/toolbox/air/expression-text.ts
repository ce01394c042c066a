import { Gate, type CircuitBuilder, type Wire } from '../../air/circuit.js';
import { P, type Felt } from '../../math/field.js';
import { inputOf } from './graph.js';
import type { Names } from './names.js';

/** A longer part that occurs twice is written once, under a name. So the text grows no faster than the graph. */
const LONGEST_REPEATED_TEXT = 60;

/** Constants this close to p are written as negative numbers. */
const NEGATIVE_RANGE = 2n ** 32n;

interface Formula {
  readonly text: string;
  /** Whether it needs brackets as a factor, or after a minus. */
  readonly isSum: boolean;
}

function signed(word: Felt): string {
  return String(P - word < NEGATIVE_RANGE ? word - P : word);
}

function leafText(graph: CircuitBuilder, wire: Wire, names: Partial<Names>): string {
  const index = graph.lefts[wire];
  if (graph.gates[wire] === Gate.challenge) return names.challenges?.[index] ?? `challenge[${index}]`;
  if (graph.gates[wire] === Gate.constant) {
    const words = graph.constants[index].map(signed);
    return graph.words[wire] === 1 ? words[0] : `[${words.join(', ')}]`;
  }
  const { table, column, row } = inputOf(graph, wire);
  return `${names[table]?.[column] ?? `${table}[${column}]`}${row === 'next' ? "'" : ''}`;
}

function enclosed({ text, isSum }: Formula): string {
  return isSum ? `(${text})` : text;
}

function operationText(graph: CircuitBuilder, wire: Wire, left: Formula, right: Formula): Formula {
  if (graph.gates[wire] === Gate.mul) return { text: `${enclosed(left)} * ${enclosed(right)}`, isSum: false };
  if (graph.gates[wire] === Gate.add) {
    const addend = right.text.startsWith('-') ? `- ${right.text.slice(1)}` : `+ ${right.text}`;
    return { text: `${left.text} ${addend}`, isSum: true };
  }
  const minuend = graph.lefts[wire] === graph.zero ? '-' : `${left.text} - `;
  return { text: `${minuend}${enclosed(right)}`, isSum: true };
}

/** The formula, and after it a line `where #1 = …` for each part that it names. */
export function expressionText(graph: CircuitBuilder, root: Wire, names: Partial<Names>): string {
  const uses = graph.countUses([root]);
  const formulas = new Map<Wire, Formula>();
  const definitions: string[] = [];
  for (const wire of graph.cone([root])) {
    if (!graph.hasOperands(wire)) {
      formulas.set(wire, { text: leafText(graph, wire, names), isSum: false });
      continue;
    }
    const formula = operationText(graph, wire, formulas.get(graph.lefts[wire])!, formulas.get(graph.rights[wire])!);
    const named = uses[wire] > 1 && formula.text.length > LONGEST_REPEATED_TEXT;
    if (named) definitions.push(`\n  where #${definitions.length + 1} = ${formula.text}`);
    formulas.set(wire, named ? { text: `#${definitions.length}`, isSum: false } : formula);
  }
  return formulas.get(root)!.text + definitions.join('');
}
