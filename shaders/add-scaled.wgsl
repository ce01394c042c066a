// One thread adds a multiple of one cell to another.
#import dispatch
#import field

struct Params {
  source: Region,
  output: Region,
  factor: Felt,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> source: array<Felt>;
@group(0) @binding(2) var<storage, read_write> output: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let at = cellOfThread(invocation, params.output);
  if at.column < params.output.columns {
    let address = cell(params.output, at.column, at.row);
    output[address] = multiplyAdd(source[cell(params.source, at.column, at.row)], params.factor, output[address]);
  }
}
