// Runs in Deno, and answers the calls of deno-host.ts until its input ends.
import { ANSWER_MARK, fromLine, toLine, type Answer } from './deno-messages.js';
import * as driver from './driver.js';

declare const Deno: { stdin: { readable: ReadableStream<BufferSource> }; exit(): never };

async function answer(line: string): Promise<Answer> {
  const [name, parameters] = fromLine(line) as [keyof typeof driver, unknown[]];
  try {
    // oxlint-disable-next-line import/namespace
    return { result: await (driver[name] as (...parameters: unknown[]) => unknown)(...parameters) };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

const reader = Deno.stdin.readable.pipeThrough(new TextDecoderStream()).getReader();
let unfinished = '';
for (let text = await reader.read(); !text.done; text = await reader.read()) {
  const lines = (unfinished + text.value).split('\n');
  unfinished = lines.pop()!;
  for (const line of lines) console.log(ANSWER_MARK + toLine(await answer(line)));
}
Deno.exit();
