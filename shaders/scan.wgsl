// Recurrences s′ = a·s + b, each as a tree. A thread takes a run of SCAN_RUN steps. On the way up it composes them into
// one step of the level above; on the way down it applies them to the value that the level above has found.
// The lowest level is the caller's. The others lie in `levels`, where each step's b gives way to the value before it.
#import dispatch
#import extension

struct Params {
  // The level being read: a region of `steps` if it is the lowest, else of `levels`.
  level: Region,
  above: Region,
  carry: Region,
  output: Region,
  upward: u32,
  lowest: u32,
  firstGroup: u32,
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> steps: array<Felt>;
@group(0) @binding(2) var<storage, read_write> levels: array<Felt>;
@group(0) @binding(3) var<storage, read_write> carry: array<Felt>;
@group(0) @binding(4) var<storage, read_write> output: array<Felt>;

// The columns of a step.
const A = 0u;
const B = 3u;
const STEP_COLUMNS = 6u;

fn loadLevels(at: vec3u) -> XFelt {
  return XFelt(levels[at.x], levels[at.y], levels[at.z]);
}

fn storeLevels(at: vec3u, value: XFelt) {
  levels[at.x] = value.c0;
  levels[at.y] = value.c1;
  levels[at.z] = value.c2;
}

fn loadStep(column: u32, row: u32) -> XFelt {
  let at = cellsX(params.level, column, row);
  if params.lowest == 0u {
    return loadLevels(at);
  }
  return XFelt(steps[at.x], steps[at.y], steps[at.z]);
}

fn storeValue(recurrence: u32, row: u32, value: XFelt) {
  if params.lowest == 0u {
    storeLevels(cellsX(params.level, recurrence * STEP_COLUMNS + B, row), value);
  } else {
    let at = cellsX(params.output, 3u * recurrence, row);
    output[at.x] = value.c0;
    output[at.y] = value.c1;
    output[at.z] = value.c2;
  }
}

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let rows = params.level.rows;
  let runs = (rows + SCAN_RUN - 1u) / SCAN_RUN;
  let recurrence = threadIndex(invocation) / runs;
  let run = threadIndex(invocation) - recurrence * runs;
  let column = recurrence * STEP_COLUMNS;
  if column >= params.level.columns {
    return;
  }
  // The top level is a single run, which leads from the carry to the new carry.
  let top = rows <= SCAN_RUN;
  let upward = params.upward != 0u;
  let carryAt = cellsX(params.carry, 3u * recurrence, 0u);
  var slope = XFelt(ONE, ZERO, ZERO);
  var value = XFelt();
  if top {
    value = XFelt(carry[carryAt.x], carry[carryAt.y], carry[carryAt.z]);
  } else if !upward {
    value = loadLevels(cellsX(params.above, column + B, run));
  }
  for (var row = run * SCAN_RUN; row < min((run + 1u) * SCAN_RUN, rows); row++) {
    let a = loadStep(column + A, row);
    let b = loadStep(column + B, row);
    if upward {
      slope = multiplyX(a, slope, 3u);
    } else {
      storeValue(recurrence, row, value);
    }
    value = multiplyAddX(a, value, b, 3u);
  }
  if top {
    carry[carryAt.x] = value.c0;
    carry[carryAt.y] = value.c1;
    carry[carryAt.z] = value.c2;
  } else if upward {
    storeLevels(cellsX(params.above, column + A, run), slope);
    storeLevels(cellsX(params.above, column + B, run), value);
  }
}
