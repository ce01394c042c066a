import { argumentError } from '../arguments.js';
import { TritonError } from '../errors.js';
import { DEFAULT_LIMITS, resolveLimits, type Limits } from '../limits.js';
import type { Felt } from '../math/field.js';
import { checkFelt, toFelts, type Secrecy } from './felt.js';
import { checkListLength, decodeText, formatError, type FileContent, type FileLimits } from './text.js';

const TOKEN = /[,[\]]|[^\s,[\]]+/g;
const ELEMENT = /[^\s,[\]]+/g;
const QUOTED = /^"(.*)"$/;

/**
 * Reads field elements that are separated by commas, spaces or lines, or written as a JSON array. A comma may follow
 * the last one. Two commas in a row are refused, since a value may have gone missing between them.
 */
export function parseInput(content: FileContent, limits?: FileLimits): Felt[] {
  return readElements(decodeText(content, limits), resolveLimits(limits), false);
}

function readElements(text: string, limits: Limits, secret: boolean): Felt[] {
  surveyElements(text, limits);
  const values: Felt[] = [];
  let bracket: 'none' | 'open' | 'closed' = 'none';
  let afterValue = false;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (bracket === 'closed') throw formatError(text, index, 'expected nothing after "]"');
    // Not quoted: it may be a file of secret input, given in the wrong place.
    if (token.startsWith('{')) throw formatError(text, index, 'expected a list of elements, got a JSON object');
    if (token === '[' && bracket === 'none' && values.length === 0) bracket = 'open';
    else if (token === ']' && bracket === 'open') bracket = 'closed';
    else if (token === '[' || token === ']') throw formatError(text, index, `unexpected "${token}" in a flat list`);
    else if (token === ',') {
      if (!afterValue) throw formatError(text, index, 'expected a value before this comma');
      afterValue = false;
    } else {
      const felt = checkFelt(token.startsWith('"') ? token.replace(QUOTED, '$1') : token, secret);
      if (typeof felt !== 'bigint') throw formatError(text, index, felt.problem, `element ${values.length + 1}`);
      values.push(felt);
      afterValue = true;
    }
  }
  if (bracket === 'open') throw formatError(text, text.length, 'expected "]", got the end of the input');
  return values;
}

/** Counts the elements before any is built. Each takes a character, and all but the last a separator. */
function surveyElements(text: string, limits: Limits): void {
  if (text.length <= 2 * limits.maxVmWords) return;
  ELEMENT.lastIndex = 0;
  for (let count = 1; ELEMENT.test(text); count++) checkListLength(count, limits);
}

/** A user's list of field elements: an array, or text as `parseInput` reads it. */
export function toInput(value: unknown, place: string, secrecy?: Secrecy): Felt[] {
  if (typeof value !== 'string') return toFelts(value, place, secrecy);
  try {
    return readElements(value, DEFAULT_LIMITS, secrecy?.secret ?? false);
  } catch (error) {
    if (!(error instanceof TritonError) || error.code !== 'INVALID_FORMAT') throw error;
    throw argumentError(place, error.message, error.details);
  }
}
