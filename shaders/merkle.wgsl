// One level of a Merkle tree: a thread hashes the two children of one node.
#import dispatch
#import tip5

struct Params {
  nodes: Region,
  // The number of nodes in the level, which is also the row of its first.
  width: u32,
  firstGroup: u32,
}

@group(0) @binding(2) var<storage, read_write> nodes: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  loadSbox(invocation.thread);
  let node = params.width + threadIndex(invocation);
  if node >= 2u * params.width {
    return;
  }
  #unroll unless SOFTWARE
  for (var index = 0u; index < RATE; index++) {
    sponge[index] = toMontgomery(nodes[cell(params.nodes, index % DIGEST_WORDS, 2u * node + index / DIGEST_WORDS)]);
  }
  #unroll unless SOFTWARE
  for (var index = RATE; index < STATE_WORDS; index++) {
    sponge[index] = toMontgomery(ONE);
  }
  permute();
  #unroll unless SOFTWARE
  for (var index = 0u; index < DIGEST_WORDS; index++) {
    nodes[cell(params.nodes, index, node)] = fromMontgomery(sponge[index]);
  }
}
