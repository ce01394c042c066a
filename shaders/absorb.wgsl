// One thread is the sponge of one row.
#import dispatch
#import tip5

struct Params {
  source: Region,
  state: Region,
  first: u32,
  last: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(2) var<storage, read> source: array<Felt>;
@group(0) @binding(3) var<storage, read_write> state: array<Felt>;

// Past the end of the row comes the padding: a one, then zeros.
fn paddedWord(column: u32, row: u32) -> Felt {
  let columns = params.source.columns;
  let word = source[cell(params.source, min(column, columns - 1u), row)];
  return select(Felt(u32(column == columns), 0u), word, column < columns);
}

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  loadSbox(invocation.thread);
  let row = threadIndex(invocation);
  if row >= params.source.rows {
    return;
  }
  if params.first == 0u {
    #unroll unless SOFTWARE
    for (var index = RATE; index < STATE_WORDS; index++) {
      sponge[index] = toMontgomery(state[cell(params.state, index - RATE, row)]);
    }
  }
  for (var column = 0u; column < params.source.columns + params.last; column += RATE) {
    #unroll unless SOFTWARE
    for (var index = 0u; index < RATE; index++) {
      sponge[index] = toMontgomery(paddedWord(column + index, row));
    }
    permute();
  }
  #unroll unless SOFTWARE
  for (var index = 0u; index < CAPACITY; index++) {
    let kept = select(sponge[RATE + index], sponge[index], params.last != 0u);
    state[cell(params.state, index, row)] = fromMontgomery(kept);
  }
}
