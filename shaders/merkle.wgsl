// Levels of a Merkle tree: a thread hashes the two children of one node. A workgroup takes THREADS nodes of the lowest
// level, and may go on through the subtree above them, with half as many threads at each level.
#import dispatch
#import tip5

struct Params {
  nodes: Region,
  // The number of nodes in the lowest level, which is also the row of its first.
  width: u32,
  levels: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(2) var<storage, read_write> nodes: array<Felt>;

fn hashChildren(node: u32) {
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

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  loadSbox(invocation.thread);
  let firstNode = params.width + groupIndex(invocation) * THREADS;
  for (var level = 0u; level < params.levels; level++) {
    if invocation.thread < (min(params.width, THREADS) >> level) {
      hashChildren((firstNode >> level) + invocation.thread);
    }
    storageBarrier();
  }
}
