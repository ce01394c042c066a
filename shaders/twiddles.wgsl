// The factors of all stages of ntt.wgsl. A stage joins `radix` transforms of `length` points. Their point k lies at
// x = offset·root^k, and the transform that is t-th in bit-reversed order is multiplied by x^t. That factor is stored
// at (bit-reversed t)·length + k, so the stages of a transform of n points share a table of n words with no gap.
#import dispatch
#import field

struct Params {
  // Those of the last stage. Each stage before it works on the 16th powers of the points of the next.
  offset: Felt,
  root: Felt,
  log2Rows: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read_write> twiddles: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  // The threads take the points of the last stage, then those of the one before, and so on.
  var k = threadIndex(invocation);
  var log2Joined = params.log2Rows;
  while log2Joined > STAGE_LAYERS && k >= (1u << (log2Joined - STAGE_LAYERS)) {
    log2Joined -= STAGE_LAYERS;
    k -= 1u << log2Joined;
  }
  let layers = min(log2Joined, STAGE_LAYERS);
  let points = 1u << (log2Joined - layers);
  if k >= points {
    return;
  }
  if threadIndex(invocation) == 0u {
    twiddles[0] = ONE;
  }
  var x = timesPower(params.offset, params.root, k);
  for (var layer = log2Joined; layer < params.log2Rows; layer++) {
    x = multiply(x, x);
  }
  var factor = x;
  for (var t = 1u; t < (1u << layers); t++) {
    twiddles[(reverseBits(t) >> (32u - layers)) * points + k] = factor;
    factor = multiply(factor, x);
  }
}
