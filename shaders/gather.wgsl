// One thread fetches the word at one address.
#import dispatch

struct Params {
  addresses: Region,
  output: Region,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> source: array<vec2u>;
@group(0) @binding(2) var<storage, read> addresses: array<vec2u>;
@group(0) @binding(3) var<storage, read_write> output: array<vec2u>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let row = threadIndex(invocation);
  if row < params.output.rows {
    output[cell(params.output, 0u, row)] = source[addresses[cell(params.addresses, 0u, row)].x];
  }
}
