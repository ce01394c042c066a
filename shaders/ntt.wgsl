// One pass of a transform by decimation in time. A workgroup holds a tile of several independent small transforms,
// its lanes, and runs one or two stages on it. In a stage a thread takes 16 points, multiplies them by the factors
// of twiddles.wgsl, and runs up to four layers of butterflies whose roots of unity are powers of two.
//
// The first pass reads the source and writes the output in bit-reversed order; later passes work on that in place.
#import dispatch
#import limbs

struct Params {
  source: Region,
  output: Region,
  // The value of X^rows on the coset, by which the coefficients past that many are folded.
  wrap: Felt,
  log2Rows: u32,
  // The layers that earlier passes have run, and that this one runs.
  doneLayers: u32,
  layers: u32,
  // Whether to read the source's rows in the order 0, −1, −2, …, which turns the transform into its inverse.
  backwards: u32,
  // Whether to multiply each row of the output by its word in `scales`.
  scaled: u32,
  firstGroup: u32,
}

@group(0) @binding(1) var<storage, read> source: array<Felt>;
@group(0) @binding(2) var<storage, read> twiddles: array<Felt>;
@group(0) @binding(3) var<storage, read> scales: array<Felt>;
@group(0) @binding(4) var<storage, read_write> output: array<Felt>;

const RADIX = 1u << STAGE_LAYERS;
// The protocol's 16th root of unity is 2^(12·13).
const ROOT_SHIFTS = 13u;

// Point i of lane j is at i·lanes + j. Values are loose.
var<workgroup> tile: array<Felt, RADIX * NTT_THREADS>;

// Threads for each lane, and lanes in the tile, as powers of two.
var<private> shareBits: u32;
var<private> laneBits: u32;

// The part of a lane that a thread moves: the points `first`, `first + 2^shareBits`, and so on up to `end`.
struct Share {
  lane: u32,
  first: u32,
  end: u32,
  column: u32,
  // Which of the column's small transforms the lane is.
  index: u32,
}

fn shareOf(group: u32, lane: u32, first: u32) -> Share {
  let indexBits = params.log2Rows - params.layers;
  let number = (group << laneBits) + lane;
  let column = number >> indexBits;
  return Share(lane, first, select(0u, 1u << params.layers, column < params.output.columns), column, lowBits(number, indexBits));
}

fn lowBits(value: u32, bits: u32) -> u32 {
  return value & ((1u << bits) - 1u);
}

fn reversed(value: u32, bits: u32) -> u32 {
  // In two steps, as a shift by 32 would be one by 0.
  return (reverseBits(value) >> 1u) >> (31u - bits);
}

// The output's row for point 0 of a lane. Further points lie 2^doneLayers rows apart.
fn firstRow(share: Share) -> u32 {
  let block = select(share.index >> params.doneLayers, reversed(share.index, params.log2Rows - params.layers), params.doneLayers == 0u);
  return (block << (params.doneLayers + params.layers)) + lowBits(share.index, params.doneLayers);
}

fn sourceRow(share: Share, point: u32) -> u32 {
  return share.index + (point << (params.log2Rows - params.layers));
}

fn sourceSlot(share: Share, point: u32) -> u32 {
  return (reversed(point, params.layers) << laneBits) + share.lane;
}

fn loadSource(share: Share) {
  let rows = params.output.rows;
  let step = 1u << shareBits;
  let column = cell(params.source, share.column, 0u);
  for (var point = share.first; point < share.end; point += step) {
    let row = select(sourceRow(share, point), (rows - sourceRow(share, point)) & (rows - 1u), params.backwards != 0u);
    var value = ZERO;
    if row < params.source.rows {
      value = source[column + row];
    }
    tile[sourceSlot(share, point)] = value;
  }
  var factor = params.wrap;
  for (var fold = rows; fold < params.source.rows; fold += rows) {
    for (var point = share.first; point < share.end && fold + sourceRow(share, point) < params.source.rows; point += step) {
      let slot = sourceSlot(share, point);
      tile[slot] = multiplyAdd(source[column + fold + sourceRow(share, point)], factor, tile[slot]);
    }
    factor = looseProduct(factor, params.wrap);
  }
}

fn loadOutput(share: Share) {
  let first = cell(params.output, share.column, firstRow(share));
  for (var point = share.first; point < share.end; point += 1u << shareBits) {
    tile[(point << laneBits) + share.lane] = output[first + (point << params.doneLayers)];
  }
}

// Runs `layers` layers, after the first `before` of this pass. With fewer than four, the 16 points are several transforms.
fn runStage(share: Share, before: u32, layers: u32) {
  let inner = lowBits(share.first, before);
  let firstSlot = ((((share.first - inner) << STAGE_LAYERS) + inner) << laneBits) + share.lane;
  let slotStep = 1u << (before + laneBits);
  let k = (inner << params.doneLayers) + lowBits(share.index, params.doneLayers);
  let length = 1u << (params.doneLayers + before);

  var points: array<Limbs, RADIX>;
  points[0] = toLimbs(tile[firstSlot]);
  #unroll
  for (var i = 1u; i < RADIX; i++) {
    points[i] = productLimbs(tile[firstSlot + i * slotStep], twiddles[lowBits(i, layers) * length + k]);
  }
  // Each layer doubles the limbs, from 2^24 to about 2^28.
  #unroll
  for (var layer = 0u; layer < STAGE_LAYERS; layer++) {
    if layer < layers {
      #unroll
      for (var pair = 0u; pair < 8u; pair++) {
        const half = 1u << layer;
        const low = 2u * pair - pair % half;
        let turned = shiftLimbs(points[low + half], (pair % half) * (8u / half) * ROOT_SHIFTS);
        points[low + half] = points[low] - turned;
        points[low] += turned;
      }
    }
  }
  #unroll
  for (var i = 0u; i < RADIX; i++) {
    tile[firstSlot + i * slotStep] = fromLimbs(points[i]);
  }
}

fn store(share: Share) {
  let row = firstRow(share);
  let first = cell(params.output, share.column, row);
  if params.scaled == 0u {
    for (var point = share.first; point < share.end; point += 1u << shareBits) {
      output[first + (point << params.doneLayers)] = canonical(tile[(point << laneBits) + share.lane]);
    }
  } else {
    for (var point = share.first; point < share.end; point += 1u << shareBits) {
      let distance = point << params.doneLayers;
      output[first + distance] = multiply(tile[(point << laneBits) + share.lane], scales[row + distance]);
    }
  }
}

@compute @workgroup_size(NTT_THREADS)
fn main(invocation: Invocation) {
  shareBits = max(params.layers, STAGE_LAYERS) - STAGE_LAYERS;
  laneBits = firstTrailingBit(NTT_THREADS) - shareBits;
  let group = groupIndex(invocation);
  let thread = invocation.thread;

  // Neighbouring lanes are neighbours in memory, so neighbouring threads take them.
  var share = shareOf(group, lowBits(thread, laneBits), thread >> laneBits);
  if params.doneLayers == 0u {
    loadSource(share);
  } else {
    loadOutput(share);
  }
  workgroupBarrier();

  // Only the first stage of a transform can be short.
  var layers = (params.layers + STAGE_LAYERS - 1u) % STAGE_LAYERS + 1u;
  for (var before = 0u; before < params.layers; layers = STAGE_LAYERS) {
    runStage(share, before, layers);
    workgroupBarrier();
    before += layers;
  }

  // In the first pass's output it is a lane's points that are neighbours.
  if params.doneLayers == 0u {
    share = shareOf(group, thread >> shareBits, lowBits(thread, shareBits));
  }
  store(share);
}
