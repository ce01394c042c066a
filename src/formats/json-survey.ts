import type { Limits } from '../limits.js';
import { checkListLength } from './text.js';

const [QUOTE, BACKSLASH, COMMA] = [0x22, 0x5c, 0x2c];
/** With this bit set, a square bracket reads as a curly one. */
const CURLY = 0x20;
const [OPEN, CLOSE] = [0x7b, 0x7d];

/**
 * Refuses a list that is too long before any value is built, since the lists before it, or its own first members, could
 * fill the heap. It only counts commas: every other fault is the reader's to find and to explain.
 */
export function surveyLists(text: string, limits: Limits): void {
  // A member and its comma take two characters.
  if (text.length <= 2 * limits.maxVmWords) return;
  const outer: number[] = [];
  let members = 1;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === COMMA) {
      if (outer.length > 0) checkListLength(++members, limits);
    } else if (code === QUOTE) {
      while (++at < text.length && text.charCodeAt(at) !== QUOTE) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if ((code | CURLY) === OPEN) {
      if (outer.push(members) > limits.maxJsonDepth) return;
      members = 1;
    } else if ((code | CURLY) === CLOSE) {
      if (outer.length <= 1) return;
      members = outer.pop()!;
    }
  }
}
