// Assembly for a struct or tuple in memory. A field's start is its size indicator, if it has one, and else the field.
import { invalidArgument } from '../arguments.js';
import { quote } from '../quote.js';
import { asm, type Code } from './code.js';
import { advance, ERROR_IDS, takeIndicator } from './fragments.js';
import { inEncodingOrder, shapeOf, type Field, type RecordType, type Shape } from './types.js';

/** `_ *struct → _ *field` */
export function fieldPointer<Key extends string | number>(type: RecordType<unknown, Key>, key: NoInfer<Key>): Code {
  const { seek, field } = seekField(type, key, ERROR_IDS.fieldPointer);
  return asm`${seek} ${enter(field, ERROR_IDS.fieldPointer)}`;
}

/** `_ *struct → _ *field field_size` */
export function fieldWithSize<Key extends string | number>(type: RecordType<unknown, Key>, key: NoInfer<Key>): Code {
  const { seek, field } = seekField(type, key, ERROR_IDS.fieldWithSize);
  return asm`${seek} ${enterWithSize(field, ERROR_IDS.fieldWithSize)}`;
}

/** `_ *struct → _ *field_start distance`. The field that is encoded next starts at their sum. */
export function fieldStartWithDistance<Key extends string | number>(
  type: RecordType<unknown, Key>,
  key: NoInfer<Key>,
): Code {
  const { seek, field } = seekField(type, key, ERROR_IDS.fieldStart);
  if (field.staticSize !== undefined) return asm`${seek} push ${field.staticSize}`;
  return asm`${seek} dup 0 ${takeIndicator(ERROR_IDS.fieldStart)} addi 1 swap 1 pop 1`;
}

/** `_ *struct → _ *last_field … *first_field` */
export function destructure(type: RecordType): Code {
  const fields = inEncodingOrder(fieldsOf(type));
  if (fields.length === 0) return asm`pop 1`;
  const steps = fields.map(({ type: field }, index) =>
    index < fields.length - 1
      ? asm`${enterWithSize(field, ERROR_IDS.destructure)} dup 1 add`
      : enter(field, ERROR_IDS.destructure),
  );
  return asm`${steps}`;
}

/** `_ *field_start → _ *field` */
function enter(field: Shape, errorId: number): Code {
  return field.staticSize === undefined ? asm`${takeIndicator(errorId)} pop 1` : asm``;
}

/** `_ *field_start → _ *field field_size` */
function enterWithSize(field: Shape, errorId: number): Code {
  return field.staticSize === undefined ? takeIndicator(errorId) : asm`push ${field.staticSize}`;
}

/** A field's type, and code for `_ *struct → _ *field_start`. */
function seekField(type: RecordType, key: string | number, errorId: number): { seek: Code; field: Shape } {
  const fields = fieldsOf(type);
  const jumps: Code[] = [];
  let staticWords = 0;
  for (const field of inEncodingOrder(fields)) {
    if (field.key === key) return { seek: asm`${jumps} ${advance(staticWords)}`, field: field.type };
    if (field.type.staticSize === undefined) {
      jumps.push(asm`${advance(staticWords)} ${takeIndicator(errorId)} add`);
      staticWords = 0;
    } else {
      staticWords += field.type.staticSize;
    }
  }
  const show = (name: unknown): string => (typeof name === 'string' ? quote(name) : String(name));
  const known = fields.map((field) => show(field.key)).join(', ');
  throw invalidArgument('field', `one of [${known}]`, show(key));
}

function fieldsOf(type: RecordType): readonly Field[] {
  const shape = shapeOf(type, 'type');
  if (shape.kind === 'struct' || shape.kind === 'tuple') return shape.fields;
  throw invalidArgument('type', 'a struct or a tuple', `the type ${shape.kind}`);
}
