// One thread adds the parts of one dot product to its cell.
#import dispatch
#import field

struct Params {
  // For each part, as many columns as the output has.
  parts: Region,
  output: Region,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> parts: array<Felt>;
@group(0) @binding(2) var<storage, read_write> output: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let at = cellOfThread(invocation, params.output);
  if at.column < params.output.columns {
    let address = cell(params.output, at.column, at.row);
    var total = output[address];
    for (var column = at.column; column < params.parts.columns; column += params.output.columns) {
      total = add(total, parts[cell(params.parts, column, at.row)]);
    }
    output[address] = total;
  }
}
