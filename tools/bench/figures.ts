// Cells of the benchmark's tables. A figure that was not measured is a dash.
import { formatByteSize } from '../../src/formats/byte-size.js';

const ABSENT = '–';

export function seconds(value: number | undefined): string {
  return value === undefined ? ABSENT : `${value.toFixed(2)} s`;
}

export function milliseconds(inSeconds: number | undefined): string {
  return inSeconds === undefined ? ABSENT : `${(1000 * inSeconds).toFixed(1)} ms`;
}

export function bytes(value: number | undefined): string {
  return value === undefined ? ABSENT : formatByteSize(value);
}

export function ratio(value: number | undefined, basis: number | undefined): string {
  return value === undefined || basis === undefined ? ABSENT : `${(value / basis).toFixed(2)}×`;
}

export function percent(value: number | undefined, basis: number | undefined): string {
  return value === undefined || basis === undefined ? ABSENT : `${((100 * value) / basis).toFixed(1)}%`;
}

export function fraction(value: number | undefined, basis: number | undefined): string {
  return value === undefined || basis === undefined ? ABSENT : `1/${(basis / value).toFixed(1)}`;
}
