// One geometric series, in as many words as the output has columns. A workgroup fills SERIES_ROWS rows: a thread finds
// its first term by squaring, and then leaps THREADS rows at a time.
#import dispatch
#import extension

struct Params {
  output: Region,
  start: XFelt,
  ratio: XFelt,
  firstGroup: u32,
}

@group(0) @binding(1) var<storage, read_write> output: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let words = params.output.columns;
  let firstRow = groupIndex(invocation) * SERIES_ROWS + invocation.thread;
  var term = params.start;
  var square = params.ratio;
  var leap = square;
  for (var bit = 1u; bit <= max(firstRow, THREADS); bit *= 2u) {
    if bit == THREADS {
      leap = square;
    }
    if (firstRow & bit) != 0u {
      term = multiplyX(term, square, words);
    }
    square = multiplyX(square, square, words);
  }
  for (var row = firstRow; row < min(firstRow + SERIES_ROWS, params.output.rows); row += THREADS) {
    output[cell(params.output, 0u, row)] = term.c0;
    if words > 1u {
      output[cell(params.output, 1u, row)] = term.c1;
      output[cell(params.output, 2u, row)] = term.c2;
    }
    term = multiplyX(term, leap, words);
  }
}
