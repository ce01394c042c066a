// One thread zeroes one cell.
#import dispatch

struct Params {
  output: Region,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read_write> output: array<vec2u>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let at = cellOfThread(invocation, params.output);
  if at.column < params.output.columns {
    output[cell(params.output, at.column, at.row)] = vec2u();
  }
}
