/** A canonical field element, as an i64 crosses the boundary. */
type Felt = bigint;

/** A byte address in an instance's memory. */
export type Address = number;

/** A distance in bytes. */
type Bytes = number;

/** What the files in `assemblyscript/` export; they document each function. */
// prettier-ignore
export interface KernelExports {
  staticBytes(): number;

  copyStepped(target: Address, targetStep: number, source: Address, sourceStep: number, count: number): void;
  gather(target: Address, source: Address, addresses: Address, count: number): void;

  addEach(target: Address, other: Address, count: number): void;
  subtractEach(target: Address, other: Address, count: number): void;
  multiplyEach(target: Address, other: Address, count: number): void;
  scaleEach(target: Address, source: Address, count: number, factor: Felt): void;
  addScaledEach(target: Address, source: Address, count: number, factor: Felt): void;
  scaleByPowers(target: Address, count: number, start: Felt, ratio: Felt): void;
  fillPowers(target: Address, count: number, start: Felt, ratio: Felt): void;
  invertEach(target: Address, source: Address, count: number): void;

  evaluate(
    source: Address, sourceStride: Bytes, sourceRows: number, target: Address, targetStride: Bytes, rows: number,
    columns: number, offset: Felt, scratch: Address,
  ): void;
  interpolate(
    source: Address, sourceStride: Bytes, target: Address, targetStride: Bytes, rows: number,
    columns: number, offset: Felt, scratch: Address,
  ): void;

  absorb(
    source: Address, sourceStride: Bytes, sourceStep: Bytes, columns: number,
    state: Address, stateStride: Bytes, stateStep: Bytes, rows: number, first: boolean, last: boolean,
  ): void;
  hashPairs(children: Address, parents: Address, stride: Bytes, step: Bytes, count: number): void;
  tracePermutation(states: Address): void;
  absorbBlocks(state: Address, words: Address, blocks: number): void;

  fillExtensionPowers(target: Address, stride: Bytes, rows: number, ...startAndRatio: Felt[]): void;
  scan(
    steps: Address, stepsStride: Bytes, carry: Address, carryStride: Bytes,
    target: Address, targetStride: Bytes, rows: number,
  ): void;
  fold(
    low: Address, lowStride: Bytes, high: Address, highStride: Bytes, target: Address, targetStride: Bytes,
    rows: number, c0: Felt, c1: Felt, c2: Felt, start: Felt, ratio: Felt,
  ): void;

  dot(
    left: Address, leftStride: Bytes, leftColumns: number, right: Address, rightStride: Bytes, rightColumns: number,
    target: Address, targetStride: Bytes, rows: number, scratch: Address,
  ): void;
  runCircuit(
    code: Address, codeLength: number, constants: Address, inputs: Address, inputStride: Bytes,
    outputs: Address, outputStride: Bytes, rows: number, blockRows: number, scratch: Address,
  ): void;
}
