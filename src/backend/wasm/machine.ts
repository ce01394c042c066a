import { base } from '../../math/field.js';
import type { Address } from '../../runtime/exports.js';
import { WasmInstance } from '../../runtime/module.js';
import { circuitBlocks, DOT_SCRATCH_WORDS, transformScratchWords } from '../../runtime/scratch-sizes.js';
import type { KernelCall, Region } from '../kernels.js';

/**
 * The kernels on one Wasm instance. Its memory holds the module's data, then the arena, then the kernels' scratch.
 * A `BufferId` is a word address in the arena.
 */
export class WasmMachine {
  #instance: WasmInstance | undefined;
  #arenaWords = 0;

  get #wasm(): WasmInstance {
    return (this.#instance ??= new WasmInstance());
  }

  get memoryBytes(): number {
    return this.#instance?.words.byteLength ?? 0;
  }

  /** Makes the arena at least this large. Its contents stay, and what is new is unspecified. */
  grow(arenaWords: number): void {
    this.#wasm.ensure(this.#wasm.freeAddress + 8 * arenaWords);
    this.#arenaWords = Math.max(this.#arenaWords, arenaWords);
  }

  /** Valid until the next `grow`, `run` or `wipe`. */
  view(address: number, words: number): BigUint64Array {
    return this.#wasm.view(this.#wasm.freeAddress + 8 * address, words);
  }

  /** Zeroes all memory and lets it go: the machine is as new, with an empty arena. */
  wipe(): void {
    this.#instance?.words.fill(0n);
    this.#instance = undefined;
    this.#arenaWords = 0;
  }

  run(call: KernelCall): void {
    const { exports: wasm, freeAddress: arena } = this.#wasm;
    const at = (region: Region, column = 0): Address =>
      arena + 8 * (region.buffer + region.offset + column * region.stride);
    const block = (region: Region, column = 0): [start: Address, strideBytes: number] => [
      at(region, column),
      8 * region.stride,
    ];
    switch (call.kernel) {
      case 'clear':
        for (let c = 0; c < call.target.columns; c++) this.#wasm.view(at(call.target, c), call.target.rows).fill(0n);
        return;
      case 'copy': {
        const { source, target } = call;
        for (let c = 0; c < target.columns; c++) {
          wasm.copyStepped(at(target, c), target.step ?? 1, at(source, c), source.step ?? 1, target.rows);
        }
        return;
      }
      case 'gather':
        return wasm.gather(at(call.target), arena + 8 * call.source, at(call.addresses), call.target.rows);
      case 'addScaled': {
        const { source, target, factor } = call;
        for (let c = 0; c < target.columns; c++) wasm.addScaledEach(at(target, c), at(source, c), target.rows, factor);
        return;
      }
      case 'powers': {
        const { target, words, starts, ratios } = call;
        for (let c = 0; c < target.columns; c += words) {
          const series = [...starts.slice(c, c + words), ...ratios.slice(c, c + words)];
          if (words === 1) wasm.fillPowers(at(target, c), target.rows, series[0], series[1]);
          else wasm.fillExtensionPowers(...block(target, c), target.rows, ...series);
        }
        return;
      }
      case 'evaluate':
      case 'interpolate': {
        const { source, target, offset } = call;
        const rest = [...block(target), target.rows, target.columns, offset] as const;
        const scratch = this.#scratch(transformScratchWords(target.rows));
        if (call.kernel === 'interpolate') return wasm.interpolate(...block(source), ...rest, scratch);
        return wasm.evaluate(...block(source), source.rows, ...rest, scratch);
      }
      case 'absorb': {
        const { source, state, first, last } = call;
        return wasm.absorb(...block(source), 8, source.columns, ...block(state), 8, source.rows, first, last);
      }
      case 'merkle': {
        const [nodes, stride] = block(call.nodes);
        for (let count = call.nodes.rows / 4; count >= 1; count /= 2) {
          wasm.hashPairs(nodes + 16 * count, nodes + 8 * count, stride, 8, count);
        }
        return;
      }
      case 'circuit': {
        const { code, codeLength, registers, constants, inputs, outputs } = call;
        const { blockRows, scratchWords } = circuitBlocks(registers);
        const program = [at(code), codeLength, at(constants)] as const;
        const scratch = this.#scratch(scratchWords);
        return wasm.runCircuit(...program, ...block(inputs), ...block(outputs), outputs.rows, blockRows, scratch);
      }
      case 'scan':
        for (let c = 0; c < call.target.columns; c += 3) {
          wasm.scan(...block(call.steps, 2 * c), ...block(call.carry, c), ...block(call.target, c), call.target.rows);
        }
        return;
      case 'dot': {
        const { left, right, target } = call;
        const operands = [...block(left), left.columns, ...block(right), right.columns] as const;
        return wasm.dot(...operands, ...block(target), left.rows, this.#scratch(DOT_SCRATCH_WORDS));
      }
      case 'fold': {
        const { low, high, target, challenge, cosetRatio, rowRatio } = call;
        for (let c = 0, start = call.start; c < target.columns; c += 3, start = base.mul(start, cosetRatio)) {
          const coset = [...block(low, c), ...block(high, c), ...block(target, c)] as const;
          wasm.fold(...coset, target.rows, ...challenge, start, rowRatio);
        }
      }
    }
  }

  #scratch(words: number): Address {
    const address = this.#wasm.freeAddress + 64 * Math.ceil(this.#arenaWords / 8);
    this.#wasm.ensure(address + 8 * words);
    return address;
  }
}
