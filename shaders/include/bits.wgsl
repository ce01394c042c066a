// SwiftShader shifts one lane at a time, but adds floats four at a time. The last place of 1.5·2^(23 + first) is
// 2^first, so adding a field of bits to that number is exact, and leaves the field in the lowest bits of the sum.

// The `count` ≤ 22 bits of a word from bit `first` up, for constant arguments.
fn bitField(word: u32, first: u32, count: u32) -> u32 {
  let mask = (1u << count) - 1u;
  let anchor = bitcast<f32>(((150u + first) << 23u) | 0x400000u);
  let added = bitcast<u32>(f32(i32(word & (mask << first))) + anchor) & mask;
  return select(extractBits(word, first, count), added, SOFTWARE != 0u);
}

// bitField(word, 16, 16), spelt out: a product takes twenty, and compilers are slow to fold so many.
fn highDigit(word: u32) -> u32 {
  return select(word >> 16u, bitcast<u32>(f32(i32(word & 0xffff0000u)) + 0x1.8p39f) & 0xffffu, SOFTWARE != 0u);
}
