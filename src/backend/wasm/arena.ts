/** First-fit addresses in a linear memory. They are multiples of a cache line, and no memory is touched here. */
export class Arena {
  /** Ascending by address. */
  readonly #blocks: { address: number; end: number }[] = [];

  take(words: number): number {
    let address = 0;
    let position = 0;
    for (const block of this.#blocks) {
      if (address + words <= block.address) break;
      address = block.end;
      position++;
    }
    this.#blocks.splice(position, 0, { address, end: address + Math.ceil(words / 8) * 8 });
    return address;
  }

  give(address: number): void {
    const position = this.#blocks.findIndex((block) => block.address === address);
    if (position >= 0) this.#blocks.splice(position, 1);
  }
}
