import { setWord, wordAt } from './lib/field';

/** target[i·targetStep] = source[i·sourceStep], with steps in words. */
export function copyStepped(target: usize, targetStep: u32, source: usize, sourceStep: u32, count: u32): void {
  for (let i: u32 = 0; i < count; i++) setWord(target, i * targetStep, wordAt(source, i * sourceStep));
}

export function gather(target: usize, source: usize, addresses: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) setWord(target, i, wordAt(source, u32(wordAt(addresses, i))));
}
