/** Rejects only when no call is left that could still touch the caller's arrays. */
export async function allWhenSettled<T>(calls: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}
