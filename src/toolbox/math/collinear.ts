import { invalidArgument } from '../../arguments.js';
import { typeName } from '../../quote.js';
import { checkArray } from './arguments.js';
import { packedOf, type ElementLike, type Field } from './fields.js';

export type Point<T> = readonly [x: ElementLike<T>, y: ElementLike<T>];

function toPoint<T>(field: Field<T>, point: Point<T>, place: string): [T, T] {
  if (!Array.isArray(point) || point.length !== 2) throw invalidArgument(place, 'a pair [x, y]', typeName(point));
  return [field.from(point[0], `${place}[0]`), field.from(point[1], `${place}[1]`)];
}

/**
 * Whether the points lie on the graph of one polynomial of degree at most 1, a horizontal line included. False for fewer
 * than three points, and if two share an x.
 */
export function areCollinear<T>(field: Field<T>, points: readonly Point<T>[]): boolean {
  packedOf(field);
  const checked = Array.from(checkArray(points, 'points'), (point, index) => toPoint(field, point, `points[${index}]`));
  if (checked.length < 3 || new Set(checked.map(([x]) => `(${x})`)).size < checked.length) return false;
  const [[x0, y0], [x1, y1]] = checked;
  const [run, rise] = [field.sub(x1, x0), field.sub(y1, y0)];
  return checked.every(([x, y]) => field.equals(field.mul(field.sub(y, y0), run), field.mul(field.sub(x, x0), rise)));
}

/** The y at `x` on the line through two points. */
export function collinearY<T>(field: Field<T>, first: Point<T>, second: Point<T>, x: ElementLike<T>): T {
  packedOf(field);
  const [[x0, y0], [x1, y1]] = [toPoint(field, first, 'first'), toPoint(field, second, 'second')];
  if (field.equals(x0, x1)) throw invalidArgument('second', 'another x than that of the first point', 'the same');
  const slope = field.div(field.sub(y1, y0), field.sub(x1, x0));
  return field.add(y0, field.mul(slope, field.sub(field.from(x, 'x'), x0)));
}
