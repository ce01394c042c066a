/** V8 hashes a string with a random seed, but one of 2^14 characters or more by its length alone. */
const LONGEST_KEY = 2 ** 13;

/** Gives each name a short key of its own, so that long names of one length do not collide in a `Map`. */
export class NameKeys {
  readonly #pieces = new Map<string, number>();

  /** No name holds a space, and every key that stands for a longer text starts with one. */
  keyOf(name: string): string {
    if (name.length <= LONGEST_KEY) return name;
    let key = '';
    for (let at = 0; at < name.length; at += LONGEST_KEY) {
      const piece = name.slice(at, at + LONGEST_KEY);
      if (!this.#pieces.has(piece)) this.#pieces.set(piece, this.#pieces.size);
      key += ` ${this.#pieces.get(piece)}`;
    }
    return this.keyOf(key);
  }
}
