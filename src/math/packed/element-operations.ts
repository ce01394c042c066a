import type { Address } from '../../runtime/exports.js';
import { hostExports } from '../../runtime/host.js';

/** Overwrites its operands, which lie one after the other, with its result. */
export type Operation = (operands: Address) => void;

/** What `assemblyscript/host/arithmetic.ts` exports. */
interface Arithmetic {
  readonly multiplyWords: Operation;
  readonly raiseWord: Operation;
  readonly invertWord: Operation;
  readonly addExtensions: Operation;
  readonly multiplyExtensions: Operation;
  readonly scaleExtension: Operation;
  readonly invertExtension: Operation;
}

/** Arithmetic on single elements, for the VM's instructions. */
export function arithmetic(): Arithmetic {
  return hostExports<Arithmetic>();
}
