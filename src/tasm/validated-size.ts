import { asm, generatedSnippet, type Code, type Snippet } from './code.js';
import { advance, countdown, ERROR_IDS, takeIndicator, takeWord } from './fragments.js';
import { inEncodingOrder, shapeOf, type Shape, type Type } from './types.js';

/**
 * `_ *value → _ size`, for any type. Crashes unless every size indicator in the value, at any depth, is below 2^28 and
 * is the true size of its part. Words of static size are not read, so a `u32` or a `bool` may still be out of range.
 */
export function validatedSize(type: Type): Code {
  const shape = shapeOf(type, 'type');
  if (shape.staticSize !== undefined) return asm`pop 1 push ${shape.staticSize}`;
  return asm`dup 0 call ${walker(shape)} pick 1 push -1 mul add`;
}

/** `_ *value → _ *end`, validating on the way. */
function walker(shape: Shape): Snippet {
  return generatedSnippet(`walk_${shape.kind}`, asm`${walk(shape)} return`);
}

function walk(shape: Shape): Code {
  switch (shape.kind) {
    case 'array':
      return asm`push ${shape.length} ${walkElements(shape.element)}`;
    case 'list':
      return asm`${takeIndicator(ERROR_IDS.listTooLong)} ${walkElements(shape.element)}`;
    case 'option':
      // Only 0 and 1 are their own squares.
      return asm`
        ${takeWord()}
        dup 0 dup 0 mul dup 1 eq assert error_id ${ERROR_IDS.optionTag}
        skiz call ${walker(shape.element)}`;
    case 'tuple':
    case 'struct': {
      const fields = inEncodingOrder(shape.fields);
      return asm`${fields.map(({ type }) => walkPart(type, ERROR_IDS.fieldSizeTooLarge, ERROR_IDS.fieldSizeWrong))}`;
    }
    default:
      return advance(shape.staticSize);
  }
}

/** `_ *first_element count → _ *end` */
function walkElements(element: Shape): Code {
  if (element.staticSize !== undefined) return asm`push ${element.staticSize} mul add`;
  const step = walkPart(element, ERROR_IDS.elementSizeTooLarge, ERROR_IDS.elementSizeWrong);
  return asm`place 1 call ${countdown('walk_elements', 1, step)} swap 1 pop 1`;
}

/** `_ *start → _ *end`, for a field or an element. The end that its indicator claims must be the one that is reached. */
function walkPart(shape: Shape, tooLarge: number, wrong: number): Code {
  if (shape.staticSize !== undefined) return advance(shape.staticSize);
  return asm`
    ${takeIndicator(tooLarge)}
    dup 1 add pick 1 call ${walker(shape)}
    dup 1 eq assert error_id ${wrong}`;
}
