// The factors of one stage of ntt.wgsl, which joins `radix` transforms of `length` points. Their point k lies at
// x = offset·root^k, and the transform that is t-th in bit-reversed order is multiplied by x^t. That factor is stored
// at (bit-reversed t)·length + k, so the stages of a transform of n points share a table of n words with no gap.
#import dispatch
#import field

struct Params {
  offset: Felt,
  root: Felt,
  length: u32,
  layers: u32,
  firstGroup: u32,
}

@group(0) @binding(1) var<storage, read_write> twiddles: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let k = threadIndex(invocation);
  if k >= params.length {
    return;
  }
  if k == 0u {
    twiddles[0] = ONE;
  }
  let x = timesPower(params.offset, params.root, k);
  var factor = x;
  for (var t = 1u; t < 1u << params.layers; t++) {
    twiddles[(reverseBits(t) >> (32u - params.layers)) * params.length + k] = factor;
    factor = multiply(factor, x);
  }
}
