// One pass of a transform by decimation in time. A workgroup holds a tile of several independent small transforms,
// its lanes, and runs up to three stages on it. In a stage a thread takes 16 points, multiplies them by the factors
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
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> source: array<Felt>;
@group(0) @binding(2) var<storage, read> twiddles: array<Felt>;
@group(0) @binding(3) var<storage, read> scales: array<Felt>;
@group(0) @binding(4) var<storage, read_write> output: array<Felt>;

const RADIX = 1u << STAGE_LAYERS;
const TILE_WORDS = RADIX * NTT_THREADS;
const PAIRS = RADIX / 2u;
// The protocol's 16th root of unity is 2^(12·13).
const ROOT_SHIFTS = 13u;

// Point i of lane j is at i·lanes + j. Values are loose.
struct Tile {
  words: array<Felt, TILE_WORDS>,
}

// DXC takes half as long over the zeroing of an array if that is in a struct.
var<workgroup> tile: Tile;

// The sixteen points of a lane that a thread moves between memory and the tile.
struct Share {
  lane: u32,
  firstPoint: u32,
  column: u32,
  // Which of the column's small transforms the lane is.
  index: u32,
}

// The base-2 logarithms of the threads that share a lane, and of the lanes in a tile.
fn shareBits() -> u32 {
  return max(params.layers, STAGE_LAYERS) - STAGE_LAYERS;
}

fn laneBits() -> u32 {
  return firstTrailingBit(NTT_THREADS) - shareBits();
}

fn lowBits(value: u32, bits: u32) -> u32 {
  return value & ((1u << bits) - 1u);
}

fn reversed(value: u32, bits: u32) -> u32 {
  // In two steps, as a shift by 32 would be one by 0.
  return (reverseBits(value) >> 1u) >> (31u - bits);
}

fn shareOf(group: u32, lane: u32, firstPoint: u32) -> Share {
  let indexBits = params.log2Rows - params.layers;
  let number = (group << laneBits()) + lane;
  return Share(lane, firstPoint, number >> indexBits, lowBits(number, indexBits));
}

// A share's points in memory and in the tile: point i is i·step past the first.
struct Walk {
  row: u32,
  rowStep: u32,
  slot: u32,
  slotStep: u32,
  // Applied to i. A lane of fewer than 16 points is walked several times over, which does no harm.
  mask: u32,
}

fn walkMask() -> u32 {
  return lowBits(RADIX - 1u, params.layers);
}

// A thread takes every 16th part of the column, and reversing the bits of a point makes these adjacent in the tile.
fn sourceWalk(share: Share) -> Walk {
  let indexBits = params.log2Rows - params.layers;
  let slot = (reversed(share.firstPoint, params.layers) << laneBits()) + share.lane;
  let row = share.index + (share.firstPoint << indexBits);
  return Walk(row, 1u << (indexBits + shareBits()), slot, 1u << laneBits(), walkMask());
}

// The first pass puts the lanes in bit-reversed order. Later, a lane's points are one finished transform apart.
fn outputWalk(share: Share) -> Walk {
  let done = params.doneLayers;
  let block = select(share.index >> done, reversed(share.index, params.log2Rows - params.layers), done == 0u);
  let row = (((block << params.layers) + share.firstPoint) << done) + lowBits(share.index, done);
  return Walk(row, 1u << (done + shareBits()), (share.firstPoint << laneBits()) + share.lane, NTT_THREADS, walkMask());
}

fn loadSource(share: Share) {
  let walk = sourceWalk(share);
  let column = cell(params.source, share.column, 0u);
  let rows = params.output.rows;
  let coefficients = params.source.rows;
  let backwards = params.backwards != 0u;
  let walkBits = countOneBits(walk.mask);
  #unroll unless SOFTWARE
  for (var i = 0u; i < RADIX; i++) {
    let forward = walk.row + (i & walk.mask) * walk.rowStep;
    let row = select(forward, (rows - forward) & (rows - 1u), backwards);
    let value = source[column + min(row, coefficients - 1u)];
    tile.words[walk.slot + reversed(i & walk.mask, walkBits) * walk.slotStep] = select(ZERO, value, row < coefficients);
  }
  // The coefficients past the first `rows` continue the same walk.
  var factor = ONE;
  for (var i = walk.mask + 1u; walk.row + i * walk.rowStep < coefficients; i++) {
    if (i & walk.mask) == 0u {
      factor = looseProduct(factor, params.wrap);
    }
    let slot = walk.slot + reversed(i & walk.mask, walkBits) * walk.slotStep;
    tile.words[slot] = multiplyAdd(source[column + walk.row + i * walk.rowStep], factor, tile.words[slot]);
  }
}

fn loadOutput(share: Share) {
  let walk = outputWalk(share);
  let first = cell(params.output, share.column, walk.row);
  #unroll unless SOFTWARE
  for (var i = 0u; i < RADIX; i++) {
    tile.words[walk.slot + i * walk.slotStep] = output[first + i * walk.rowStep];
  }
}

fn store(share: Share) {
  let walk = outputWalk(share);
  let first = cell(params.output, share.column, walk.row);
  if params.scaled == 0u {
    #unroll unless SOFTWARE
    for (var i = 0u; i < RADIX; i++) {
      output[first + (i & walk.mask) * walk.rowStep] = canonical(tile.words[walk.slot + (i & walk.mask) * walk.slotStep]);
    }
  } else {
    for (var i = 0u; i <= walk.mask; i++) {
      let distance = i * walk.rowStep;
      output[first + distance] = multiply(tile.words[walk.slot + i * walk.slotStep], scales[walk.row + distance]);
    }
  }
}

// Runs `layers` layers, after the first `before` of this pass. In fewer than four, 16 points are several transforms.
fn runStage(share: Share, before: u32, layers: u32) {
  let inner = lowBits(share.firstPoint, before);
  let firstSlot = ((((share.firstPoint - inner) << STAGE_LAYERS) + inner) << laneBits()) + share.lane;
  let slotStep = 1u << (before + laneBits());
  let k = (inner << params.doneLayers) + lowBits(share.index, params.doneLayers);
  let length = 1u << (params.doneLayers + before);
  let mask = (1u << layers) - 1u;

  var points: array<Limbs, RADIX>;
  points[0] = toLimbs(tile.words[firstSlot]);
  #unroll unless SOFTWARE
  for (var i = 1u; i < RADIX; i++) {
    points[i] = productLimbs(tile.words[firstSlot + i * slotStep], twiddles[(i & mask) * length + k]);
  }
  // Each layer doubles the limbs, from 2^24 to about 2^28.
  #unroll
  for (var layer = 0u; layer < STAGE_LAYERS; layer++) {
    if layer < layers {
      #unroll
      for (var pair = 0u; pair < PAIRS; pair++) {
        const half = 1u << layer;
        const low = 2u * pair - pair % half;
        let turned = shiftLimbs(points[low + half], (pair % half) * (PAIRS / half) * ROOT_SHIFTS);
        points[low + half] = points[low] - turned;
        points[low] += turned;
      }
    }
  }
  #unroll unless SOFTWARE
  for (var i = 0u; i < RADIX; i++) {
    tile.words[firstSlot + i * slotStep] = fromLimbs(points[i]);
  }
}

@compute @workgroup_size(NTT_THREADS)
fn main(invocation: Invocation) {
  let group = groupIndex(invocation);
  let thread = invocation.thread;
  let firstPass = params.doneLayers == 0u;

  // Neighbouring lanes are neighbours in memory, so neighbouring threads take them.
  var share = shareOf(group, lowBits(thread, laneBits()), thread >> laneBits());
  if share.column < params.output.columns {
    if firstPass {
      loadSource(share);
    } else {
      loadOutput(share);
    }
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
  if firstPass {
    share = shareOf(group, thread >> shareBits(), lowBits(thread, shareBits()));
  }
  if share.column < params.output.columns {
    store(share);
  }
}
