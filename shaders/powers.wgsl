// Geometric series of one word or three. A workgroup fills SERIES_ROWS rows of one series: a thread finds its first
// term by squaring, and then leaps THREADS rows at a time.
#import dispatch
#import extension

struct Params {
  output: Region,
  words: u32,
  groupsPerSeries: u32,
  firstGroup: u32,
  gridWidth: u32,
  // For each column, a word of the start and a word of the ratio.
  series: array<vec4u, SERIES_COLUMNS>,
}

@group(0) @binding(1) var<storage, read_write> output: array<Felt>;

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let words = params.words;
  let column = (groupIndex(invocation) / params.groupsPerSeries) * words;
  let firstRow = (groupIndex(invocation) % params.groupsPerSeries) * SERIES_ROWS + invocation.thread;
  var term = XFelt(params.series[column].xy, ZERO, ZERO);
  var square = XFelt(params.series[column].zw, ZERO, ZERO);
  if words > 1u {
    term = XFelt(term.c0, params.series[column + 1u].xy, params.series[column + 2u].xy);
    square = XFelt(square.c0, params.series[column + 1u].zw, params.series[column + 2u].zw);
  }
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
    output[cell(params.output, column, row)] = term.c0;
    if words > 1u {
      output[cell(params.output, column + 1u, row)] = term.c1;
      output[cell(params.output, column + 2u, row)] = term.c2;
    }
    term = multiplyX(term, leap, words);
  }
}
