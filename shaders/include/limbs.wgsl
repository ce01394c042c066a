// Numbers modulo 2^96 + 1, which p divides, as four signed limbs of weights 2^0, 2^24, 2^48 and 2^72. Sums need no
// carry while limbs stay below 2^29, and multiplying by 2^24, an eighth root of unity, only turns the limbs around.
#import field

alias Limbs = vec4i;

const LIMB_MASK = 0xffffffu;

// The limbs of three words.
fn split96(a: vec3u) -> Limbs {
  let second = bitField(a.x, 24u, 8u) + (a.y & 0xffffu) * 0x100u;
  let third = highDigit(a.y) + (a.z & 0xffu) * 0x10000u;
  return Limbs(vec4u(a.x & LIMB_MASK, second, third, a.z >> 8u));
}

fn toLimbs(a: Felt) -> Limbs {
  return split96(vec3u(a, 0u));
}

// The product of loose values, not reduced: the fourth word has the weight 2^96 ≡ −1. Limbs are below 2^24 in size.
fn productLimbs(a: Felt, b: Felt) -> Limbs {
  let product = wideProduct(a, b, ZERO);
  return split96(product.xyz) - Limbs(vec4u(product.w & LIMB_MASK, bitField(product.w, 24u, 8u), 0u, 0u));
}

// 32·(2^96 + 1), spread so that every limb is about 2^29.
const POSITIVE_ZERO = Limbs(0x20000020, 0x1fffffe0, 0x1fffffe0, 0x1fffffe0);

// A loose value.
fn fromLimbs(a: Limbs) -> Felt {
  var limbs = vec4u(a + POSITIVE_ZERO);
  limbs.y += bitField(limbs.x, 24u, 8u);
  limbs.z += bitField(limbs.y, 24u, 8u);
  limbs.w += bitField(limbs.z, 24u, 8u);
  return reduce128(vec4u(
    (limbs.x & LIMB_MASK) + limbs.y * 0x1000000u,
    bitField(limbs.y, 8u, 16u) + limbs.z * 0x10000u,
    bitField(limbs.z, 16u, 8u) + limbs.w * 0x100u,
    bitField(limbs.w, 24u, 8u),
  ));
}

fn timesTwoTo24(a: Limbs) -> Limbs {
  return Limbs(-a.w, a.xyz);
}

// a·2^(12·count), for a constant count, so that the branches vanish. An odd count brings limbs back to 2^24 + 2^17.
fn shiftLimbs(a: Limbs, count: u32) -> Limbs {
  var result = a;
  if (count & 1u) != 0u {
    result = (result & Limbs(0xfff)) * 0x1000 + timesTwoTo24(result >> vec4u(12u));
  }
  if (count & 2u) != 0u {
    result = timesTwoTo24(result);
  }
  if (count & 4u) != 0u {
    result = timesTwoTo24(timesTwoTo24(result));
  }
  return select(result, -result, (count & 8u) != 0u);
}
