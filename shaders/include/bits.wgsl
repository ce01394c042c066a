// `bitField` gives the `count` ≤ 22 bits of a word from bit `first` up, for constant arguments.
// `highDigit` is bitField(word, 16, 16), spelt out: a product takes twenty, and compilers are slow to fold so many.

#if SOFTWARE
// SwiftShader shifts one lane at a time, but adds floats four at a time. The last place of 1.5·2^(23 + first) is
// 2^first, so adding a field of bits to that number is exact, and leaves the field in the lowest bits of the sum.
fn bitField(word: u32, first: u32, count: u32) -> u32 {
  let mask = (1u << count) - 1u;
  let anchor = bitcast<f32>(((150u + first) << 23u) | 0x400000u);
  return bitcast<u32>(f32(i32(word & (mask << first))) + anchor) & mask;
}

fn highDigit(word: u32) -> u32 {
  return bitcast<u32>(f32(i32(word & 0xffff0000u)) + 0x1.8p39f) & 0xffffu;
}
#else
// Implementations clamp `extractBits` in ways of their own, so it gets no field that reaches the top of the word.
fn bitField(word: u32, first: u32, count: u32) -> u32 {
  return select(extractBits(word, first, count), word >> first, first + count == 32u);
}

fn highDigit(word: u32) -> u32 {
  return word >> 16u;
}
#end
