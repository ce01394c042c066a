// The gutter of breakpoints, and the line on which the debugger stands. Both move with their text.
import { RangeSet, StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker, keymap, type DecorationSet } from '@codemirror/view';

class Dot extends GutterMarker {
  override elementClass = 'cm-breakpoint';
}

const DOT = new Dot();

/** Takes the start of a line. */
const toggleBreakpoint = StateEffect.define<number>();
export const clearBreakpoints = StateEffect.define();
export const standOn = StateEffect.define<{ readonly at: number; readonly crashed: boolean } | undefined>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(dots, { changes, effects, state }) {
    dots = dots.map(changes);
    for (const effect of effects) {
      if (effect.is(clearBreakpoints)) dots = RangeSet.empty;
      if (!effect.is(toggleBreakpoint)) continue;
      const others = dots.update({ filter: (at) => state.doc.lineAt(at).from !== effect.value });
      dots = others.size < dots.size ? others : dots.update({ add: [DOT.range(effect.value)] });
    }
    return dots;
  },
});

const currentLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lines, { changes, effects }) {
    const effect = effects.findLast((it) => it.is(standOn));
    if (!effect) return lines.map(changes);
    if (!effect.value) return Decoration.none;
    return Decoration.set(
      Decoration.line({ class: effect.value.crashed ? 'cm-crashed' : 'cm-current' }).range(effect.value.at),
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Line numbers, from 1. */
export function breakpointLines(state: EditorState): number[] {
  const lines: number[] = [];
  for (const dots = state.field(breakpoints).iter(); dots.value; dots.next())
    lines.push(state.doc.lineAt(dots.from).number);
  return lines;
}

export function toggleAt(view: EditorView, position: number): true {
  view.dispatch({ effects: toggleBreakpoint.of(view.state.doc.lineAt(position).from) });
  return true;
}

export function debuggingMarks(): Extension {
  return [
    breakpoints,
    currentLine,
    gutter({
      class: 'cm-breakpoints',
      markers: ({ state }) => state.field(breakpoints),
      renderEmptyElements: true,
      domEventHandlers: { mousedown: (view, line) => toggleAt(view, line.from) },
    }),
    keymap.of([{ key: 'F9', run: (view) => toggleAt(view, view.state.selection.main.head) }]),
  ];
}
