import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import { instructionNamed } from '../../src/isa/instructions.js';

const CONTROL = new Set(['call', 'return', 'recurse', 'recurse_or_return', 'skiz', 'halt', 'assert', 'assert_vector']);
const ANNOTATIONS = new Set(['hint', 'break', 'error_id']);

interface State {
  inComment: boolean;
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.match('/*')) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return 'comment';
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return 'comment';
  if (stream.match(/^[+-]?\d+/)) return 'number';
  if (!stream.match(/^[\p{L}_][\p{L}\p{N}_-]*/u)) {
    stream.next();
    return null;
  }
  const word = stream.current();
  if (CONTROL.has(word)) return 'controlKeyword';
  if (ANNOTATIONS.has(word)) return 'meta';
  return instructionNamed(word) ? 'keyword' : 'labelName';
}

/** Highlighting for Triton assembly, in the colours of the page's theme. */
export function tritonAssembly(): Extension {
  const language = StreamLanguage.define<State>({
    name: 'tasm',
    startState: () => ({ inComment: false }),
    token,
    languageData: { commentTokens: { line: '//' } },
  });
  const style = HighlightStyle.define([
    { tag: tags.comment, color: 'var(--muted)' },
    { tag: tags.keyword, color: 'var(--code-instruction)' },
    { tag: tags.controlKeyword, color: 'var(--code-control)' },
    { tag: tags.number, color: 'var(--code-number)' },
    { tag: tags.meta, color: 'var(--muted)', fontStyle: 'italic' },
    { tag: tags.labelName, fontWeight: '600' },
  ]);
  return [language, syntaxHighlighting(style)];
}
