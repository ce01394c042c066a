/** Runs tasks on a fixed set of resources, first come first served. Tasks of one key run in turn. */
export class ResourcePool<Resource> {
  readonly #idle: Resource[];
  /** A queue as two stacks, since `shift` takes linear time on long arrays. */
  #arrived: ((resource: Resource) => void)[] = [];
  #leaving: ((resource: Resource) => void)[] = [];
  readonly #lastOfKey = new Map<number, Promise<void>>();

  constructor(resources: readonly Resource[]) {
    this.#idle = [...resources];
  }

  run(key: number, task: (resource: Resource) => Promise<void>): Promise<void> {
    const result = this.#runAfter(this.#lastOfKey.get(key), task);
    const forget = (): void => {
      if (this.#lastOfKey.get(key) === settled) this.#lastOfKey.delete(key);
    };
    const settled = result.then(forget, forget);
    this.#lastOfKey.set(key, settled);
    return result;
  }

  /** Resolves when every task given so far has settled. */
  async drain(): Promise<void> {
    await Promise.all(this.#lastOfKey.values());
  }

  async #runAfter(earlier: Promise<void> | undefined, task: (resource: Resource) => Promise<void>): Promise<void> {
    if (earlier) await earlier;
    const resource = this.#idle.pop() ?? (await new Promise<Resource>((resolve) => this.#arrived.push(resolve)));
    try {
      await task(resource);
    } finally {
      if (this.#leaving.length === 0) [this.#leaving, this.#arrived] = [this.#arrived.reverse(), this.#leaving];
      const next = this.#leaving.pop();
      if (next) next(resource);
      else this.#idle.push(resource);
    }
  }
}
