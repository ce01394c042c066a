// One thread copies one cell.
#import dispatch

struct Params {
  source: Region,
  output: Region,
  sourceStep: u32,
  outputStep: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> source: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> output: array<vec2u>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let at = cellOfThread(invocation, params.output);
  if at.column < params.output.columns {
    let word = source[cell(params.source, at.column, at.row * params.sourceStep)];
    output[cell(params.output, at.column, at.row * params.outputStep)] = word;
  }
}
