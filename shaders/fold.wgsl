// One FRI round. A workgroup folds SERIES_ROWS rows of one coset, with 1/x as a geometric series as in powers.wgsl.
#import dispatch
#import extension

struct Params {
  low: Region,
  high: Region,
  output: Region,
  challenge: XFelt,
  start: Felt,
  cosetRatio: Felt,
  rowRatio: Felt,
  // rowRatio^THREADS
  leap: Felt,
  groupsPerCoset: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> low: array<Felt>;
@group(0) @binding(2) var<storage, read> high: array<Felt>;
@group(0) @binding(3) var<storage, read_write> output: array<Felt>;

// (p + 1)/2
const ONE_HALF = Felt(0x80000001u, 0x7fffffffu);

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let coset = groupIndex(invocation) / params.groupsPerCoset;
  let firstRow = (groupIndex(invocation) % params.groupsPerCoset) * SERIES_ROWS + invocation.thread;
  var inverseX = timesPower(timesPower(params.start, params.cosetRatio, coset), params.rowRatio, firstRow);
  for (var row = firstRow; row < min(firstRow + SERIES_ROWS, params.output.rows); row += THREADS) {
    let lowAt = cellsX(params.low, 3u * coset, row);
    let highAt = cellsX(params.high, 3u * coset, row);
    let a = XFelt(low[lowAt.x], low[lowAt.y], low[lowAt.z]);
    let b = XFelt(high[highAt.x], high[highAt.y], high[highAt.z]);
    let doubled = multiplyAddX(params.challenge, scaleX(subtractX(a, b), inverseX), addX(a, b), 3u);
    let folded = scaleX(doubled, ONE_HALF);
    let outputAt = cellsX(params.output, 3u * coset, row);
    output[outputAt.x] = folded.c0;
    output[outputAt.y] = folded.c1;
    output[outputAt.z] = folded.c2;
    inverseX = multiply(inverseX, params.leap);
  }
}
