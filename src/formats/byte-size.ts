import { invalidArgument, shownOption } from '../arguments.js';

const PREFIXES = 'kmgt';
const BYTE_SIZE = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(ib?|b)?|b)?$/i;

/** A count of bytes, or text such as `256MiB`, `1.5 GB` or `512M`. KiB and K count in 1,024s, kB in 1,000s. */
export function parseByteSize(size: number | string, place = 'size'): number {
  const bytes = typeof size === 'string' ? bytesInText(size.trim()) : size;
  if (Number.isSafeInteger(bytes) && bytes > 0) return bytes;
  throw invalidArgument(place, 'a positive number of bytes or a size such as 256MiB or 2GB', shownOption(size));
}

function bytesInText(text: string): number {
  const match = BYTE_SIZE.exec(text.toLowerCase());
  if (!match) return NaN;
  const [, amount, prefix, suffix] = match;
  if (!prefix) return Number(amount);
  return Math.floor(Number(amount) * (suffix === 'b' ? 1000 : 1024) ** (PREFIXES.indexOf(prefix) + 1));
}

/** Rounded up, so that a size which a message calls enough is enough when given back to `parseByteSize`. */
export function formatByteSize(bytes: number): string {
  if (bytes < 2 ** 10) return `${bytes} B`;
  if (bytes < 2 ** 20) return `${Math.ceil(bytes / 2 ** 10)} KiB`;
  if (bytes < 10 * 2 ** 30) return `${Math.ceil(bytes / 2 ** 20)} MiB`;
  return `${Math.ceil((10 * bytes) / 2 ** 30) / 10} GiB`;
}
