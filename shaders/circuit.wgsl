// The interpreter of the bytecode in src/air/bytecode.ts, with a thread for each row. All threads run the same
// instruction, so no branch diverges, and every load is either one word for all or neighbouring words.
#import dispatch
#import field

struct Params {
  code: Region,
  constants: Region,
  inputs: Region,
  outputs: Region,
  // A column for each register past the fast ones. It has a row for each thread of a dispatch, and then repeats.
  spill: Region,
  codeLength: u32,
  firstGroup: u32,
}

@group(0) @binding(1) var<storage, read> code: array<u32>;
@group(0) @binding(2) var<storage, read> constants: array<Felt>;
@group(0) @binding(3) var<storage, read> inputs: array<Felt>;
@group(0) @binding(4) var<storage, read_write> outputs: array<Felt>;
@group(0) @binding(5) var<storage, read_write> spill: array<Felt>;

var<workgroup> fast: array<Felt, max(1u, FAST_REGISTERS * THREADS)>;

// Where this thread's row is in each buffer.
struct Row {
  thread: u32,
  constants: u32,
  inputs: Cursor,
  outputs: Cursor,
  spill: Cursor,
}

struct Cursor {
  first: u32,
  stride: u32,
}

fn cursor(region: Region, row: u32) -> Cursor {
  return Cursor(cell(region, 0u, row), region.stride);
}

fn address(cursor: Cursor, column: u32) -> u32 {
  return cursor.first + column * cursor.stride;
}

fn isFast(index: u32) -> bool {
  return FAST_REGISTERS > 0u && index < FAST_REGISTERS;
}

fn load(row: Row, operand: u32) -> Felt {
  let index = operand >> OPERAND_KIND_BITS;
  let kind = operand & ((1u << OPERAND_KIND_BITS) - 1u);
  var value: Felt;
  if kind == KIND_CONSTANT {
    value = constants[row.constants + index];
  } else if kind != KIND_REGISTER {
    value = inputs[address(row.inputs, index) + u32(kind == KIND_NEXT_ROW)];
  } else if isFast(index) {
    value = fast[index * THREADS + row.thread];
  } else {
    value = spill[address(row.spill, index - FAST_REGISTERS)];
  }
  return value;
}

// An inverse is a^(p − 2), whose exponent has 31 ones, a zero and 32 ones. After the first one, that is a square and a
// product in turn, but for the zero.
const INVERSE_STEPS = 2u * 63u - 1u;

fn isSquaringStep(step: u32) -> bool {
  return ((step + u32(step > 60u)) & 1u) == 0u;
}

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  let index = threadIndex(invocation);
  if index >= params.outputs.rows {
    return;
  }
  let row = Row(
    invocation.thread,
    params.constants.offset,
    cursor(params.inputs, index),
    cursor(params.outputs, index),
    cursor(params.spill, index % params.spill.rows),
  );
  var at = 2u * params.code.offset;
  let end = at + params.codeLength;
  while at < end {
    let header = code[at];
    let destination = code[at + 1u];
    let opcode = header & ((1u << TERMS_SHIFT) - 1u);
    let isDot = (opcode == OP_DOT) | (opcode == OP_DOT_ADD);
    let isSum = (opcode == OP_ADD) | (opcode == OP_SUB);

    // Every instruction has a first operand, and most have a second. They share these loads and the one product below,
    // because SwiftShader runs every branch, taken or not.
    let first = load(row, code[at + 2u]);
    at += 3u;
    var value = select(first, ZERO, opcode == OP_DOT);
    let steps = select(select(u32(isSum), INVERSE_STEPS, opcode == OP_INVERSE), header >> TERMS_SHIFT, isDot);
    for (var step = 0u; step < steps; step++) {
      var a = first;
      var b = value;
      if opcode == OP_INVERSE {
        a = select(first, value, isSquaringStep(step));
        value = ZERO;
      } else {
        if isDot & ((step > 0u) | (opcode == OP_DOT_ADD)) {
          a = load(row, code[at]);
          at++;
        }
        b = load(row, code[at]);
        at++;
      }
      if isSum {
        value = subtract(a, select(b, complement(b), opcode == OP_ADD));
      } else {
        value = multiplyAdd(a, b, value);
      }
    }
    if opcode == OP_IS_ZERO {
      value = Felt(u32((first.x | first.y) == 0u), 0u);
    }

    if opcode == OP_STORE {
      outputs[address(row.outputs, destination)] = value;
    } else if isFast(destination) {
      fast[destination * THREADS + row.thread] = value;
    } else {
      spill[address(row.spill, destination - FAST_REGISTERS)] = value;
    }
  }
}
