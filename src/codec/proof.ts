/** A STARK proof: the field elements of its encoded transcript. */
export interface Proof {
  readonly words: BigUint64Array;
}
