const LONGEST_QUOTE = 48;

// Control characters, line and paragraph separators, and the invisible ones that reorder text.
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Users' text with everything escaped that a terminal or a log would act on, line breaks included. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
}

/** Users' text as a message shows it: short, printable and in quotes. */
export function quote(text: string): string {
  return `"${shortened(text, LONGEST_QUOTE)}"`;
}

/** Printable, and cut after `length` characters. */
export function shortened(text: string, length: number): string {
  return `${printable(text.slice(0, length))}${text.length > length ? '…' : ''}`;
}

/** Names the type of a value without showing the value. */
export function typeName(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
