import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { linter, lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { TritonError } from '../../src/entries/index.js';
import { assemble } from '../../src/isa/assembler.js';
import { breakpointLines, clearBreakpoints, debuggingMarks, standOn, toggleAt } from './breakpoints.js';
import { tritonAssembly } from './language.js';

/** A longer program is checked when it is run, in the engine's worker, so that typing stays smooth. */
const MOST_CHECKED_CHARACTERS = 100_000;

const theme = EditorView.theme({
  '&': { height: '100%', color: 'var(--text)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
  '.cm-content': { padding: '10px 0', caretColor: 'var(--text)' },
  '.cm-gutters': { background: 'var(--inset)', color: 'var(--muted)', border: 'none' },
  '.cm-activeLine': { background: 'transparent' },
  '&.cm-focused .cm-activeLine': { background: 'var(--active-line)' },
  '.cm-tooltip': { background: 'var(--card)', border: '1px solid var(--edge)', maxWidth: 'min(32rem, 90vw)' },
});

/** Marks the word that a syntax error points at, or the line on which the VM crashed. */
function diagnosticsOf(error: unknown, text: Text): Diagnostic[] {
  if (!(error instanceof TritonError) || (error.code !== 'SYNTAX_ERROR' && error.code !== 'VM_CRASH')) return [];
  const { line: number, column } = error.details as { line?: number; column?: number };
  if (number === undefined || number > text.lines) return [];
  const line = text.line(number);
  const start = Math.min(line.length, column === undefined ? Math.max(0, line.text.search(/\S/)) : column - 1);
  const rest = line.text.slice(start);
  const marked = column === undefined ? rest.split('//')[0].trimEnd() : rest.split(/\s/)[0];
  return [
    { from: line.from + start, to: line.from + start + marked.length, severity: 'error', message: error.message },
  ];
}

/** The program's editor. Tab is left alone, so that it moves the focus on. */
export class Editor {
  onEdit = (): void => {};
  readonly #view: EditorView;
  /** What the last run found, for as long as the text is the same. */
  #marks: Diagnostic[] = [];

  /** `onCheck` is told the syntax error, or nothing, a moment after each change. */
  constructor(parent: HTMLElement, onCheck: (problem: string) => void) {
    const check = ({ state: { doc } }: EditorView): Diagnostic[] => {
      try {
        if (doc.length <= MOST_CHECKED_CHARACTERS) assemble(doc.toString());
        onCheck('');
        return this.#marks;
      } catch (error) {
        const found = diagnosticsOf(error, doc);
        onCheck(found[0]?.message ?? '');
        return found;
      }
    };
    this.#view = new EditorView({
      parent,
      extensions: [
        debuggingMarks(),
        lineNumbers({ domEventHandlers: { mousedown: (view, line) => toggleAt(view, line.from) } }),
        lintGutter(),
        history(),
        highlightSpecialChars(),
        highlightActiveLine(),
        // Mod-Enter belongs to the page, which runs the program.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
        tritonAssembly(),
        linter(check, { delay: 400 }),
        theme,
        EditorView.contentAttributes.of({ 'aria-label': 'Program', tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged }) => {
          if (!docChanged) return;
          this.#marks = [];
          this.onEdit();
        }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Can be undone like any edit. */
  set text(text: string) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, effects: clearBreakpoints.of(null) });
    this.#view.scrollDOM.scrollTo(0, 0);
    this.mark(undefined);
  }

  get breakpointLines(): number[] {
    return breakpointLines(this.#view.state);
  }

  /** Marks the line on which the debugger stands, or none. */
  standOn(line: number | undefined, crashed = false): void {
    if (line === undefined) return this.#view.dispatch({ effects: standOn.of(undefined) });
    const at = this.#view.state.doc.line(line).from;
    this.#view.dispatch({ effects: standOn.of({ at, crashed }) });
    // Only the editor scrolls, so that the buttons stay under the finger.
    const [{ top, bottom }, scroller] = [this.#view.lineBlockAt(at), this.#view.scrollDOM];
    const margin = 2 * (bottom - top);
    scroller.scrollTop = Math.min(top - margin, Math.max(scroller.scrollTop, bottom + margin - scroller.clientHeight));
  }

  /** Shows an error at its place, if it has one, instead of any earlier one. */
  mark(error: unknown): void {
    const { state } = this.#view;
    this.#marks = diagnosticsOf(error, state.doc);
    const effects = this.#marks.map(({ from }) => EditorView.scrollIntoView(from));
    this.#view.dispatch(setDiagnostics(state, this.#marks), { effects });
  }
}
