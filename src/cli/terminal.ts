import { printable } from '../quote.js';
import { fileFailure } from './failure.js';

/** Resolves once the bytes have left the process, so that it can exit straight after. */
export function write(stream: NodeJS.WriteStream, content: string | Uint8Array): Promise<void> {
  // The callback reports a failure; without a listener the stream would also throw it.
  if (stream.listenerCount('error') === 0) stream.on('error', () => {});
  return new Promise((resolve, reject) => stream.write(content, (error) => (error ? reject(error) : resolve())));
}

/** Lines of a result, on standard output. A reader that has seen enough, such as `head`, is no failure. */
export async function print(text: string): Promise<void> {
  try {
    await write(process.stdout, asLines(text));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw fileFailure('write', 'standard output', error);
  }
}

/** Lines for people, on standard error. If that is closed, there is nobody left to tell. */
export function log(text: string, prefix = ''): Promise<void> {
  return write(process.stderr, asLines(text, prefix)).catch(() => {});
}

export function canRedraw(): boolean {
  return process.stderr.isTTY && process.env.TERM !== 'dumb';
}

/** Replaces the terminal's last line. */
export function redraw(line: string): void {
  write(process.stderr, `\r\x1b[K${line}`).catch(() => {});
}

/** Labels, file names and adapter names pass through here, so no escape sequence in them reaches a terminal. */
function asLines(text: string, prefix = ''): string {
  return text
    .split('\n')
    .map((line) => `${prefix}${printable(line)}\n`)
    .join('');
}
