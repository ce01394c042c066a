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

const LEVEL_WORDS = DIGEST_WORDS * THREADS;

// The digests of the last level, in Montgomery form. They do not pass through `nodes`, which naga does not mark as coherent.
var<workgroup> digests: array<Felt, LEVEL_WORDS>;

#if SUBTREES
fn keptWord(at: u32) -> Felt {
  return digests[at];
}

fn keepWord(at: u32, word: Felt) {
  digests[at] = word;
}
#else
// There is one level only, and an array that no function uses takes no memory.
fn keptWord(at: u32) -> Felt {
  return ZERO;
}

fn keepWord(at: u32, word: Felt) {}
#end

fn loadChildren(node: u32, thread: u32, lowest: bool) {
  #unroll unless SOFTWARE
  for (var index = 0u; index < RATE; index++) {
    let word = index % DIGEST_WORDS;
    let child = index / DIGEST_WORDS;
    if lowest {
      sponge[index] = toMontgomery(nodes[cell(params.nodes, word, 2u * node + child)]);
    } else {
      sponge[index] = keptWord(word * THREADS + 2u * thread + child);
    }
  }
  #unroll unless SOFTWARE
  for (var index = RATE; index < STATE_WORDS; index++) {
    sponge[index] = toMontgomery(ONE);
  }
}

fn storeDigest(node: u32, thread: u32) {
  #unroll unless SOFTWARE
  for (var index = 0u; index < DIGEST_WORDS; index++) {
    nodes[cell(params.nodes, index, node)] = fromMontgomery(sponge[index]);
    keepWord(index * THREADS + thread, sponge[index]);
  }
}

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let thread = invocation.thread;
  loadSbox(thread);
  let firstNode = params.width + groupIndex(invocation) * THREADS;
  for (var level = 0u; level < params.levels; level++) {
    let node = (firstNode >> level) + thread;
    let hasNode = thread < (min(params.width, THREADS) >> level);
    if hasNode {
      loadChildren(node, thread, level == 0u);
    }
    workgroupBarrier();
    if hasNode {
      permute();
      storeDigest(node, thread);
    }
    workgroupBarrier();
  }
}
