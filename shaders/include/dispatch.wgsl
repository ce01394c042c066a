// What every kernel shares. Each defines its own `Params`, with the members `firstGroup` and `gridWidth`.

@group(0) @binding(0) var<uniform> params: Params;

// A column-major block of the buffer of the same name.
struct Region {
  offset: u32,
  stride: u32,
  columns: u32,
  rows: u32,
}

fn cell(region: Region, column: u32, row: u32) -> u32 {
  return region.offset + column * region.stride + row;
}

// The three cells of an extension element.
fn cellsX(region: Region, column: u32, row: u32) -> vec3u {
  return cell(region, column, row) + vec3u(0u, 1u, 2u) * region.stride;
}

struct Invocation {
  @builtin(workgroup_id) position: vec3u,
  @builtin(local_invocation_index) thread: u32,
}

// A kernel's workgroups are numbered from 0, however the host cuts them into dispatches and lays those out.
// The width is a parameter because naga's HLSL gives a helper function the wrong `num_workgroups`.
fn groupAt(position: vec3u) -> u32 {
  return params.firstGroup + position.y * params.gridWidth + position.x;
}

fn groupIndex(invocation: Invocation) -> u32 {
  return groupAt(invocation.position);
}

fn threadIndex(invocation: Invocation) -> u32 {
  return groupIndex(invocation) * THREADS + invocation.thread;
}

struct Cell {
  column: u32,
  row: u32,
}

// Neighbouring threads take neighbouring rows. The threads left over get a column past the end.
fn cellOfThread(invocation: Invocation, region: Region) -> Cell {
  let index = threadIndex(invocation);
  let column = index / region.rows;
  return Cell(column, index - column * region.rows);
}
