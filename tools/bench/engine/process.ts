// The driver in a process of its own, whose memory is then the engine's alone.
import * as driver from './driver.js';

process.on('message', async ({ name, args }: { name: keyof typeof driver; args: unknown[] }) => {
  process.send!({ result: await Reflect.apply(Reflect.get(driver, name), undefined, args) });
});
