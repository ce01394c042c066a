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
  gridWidth: u32,
}

@group(0) @binding(1) var<storage, read> code: array<u32>;
@group(0) @binding(2) var<storage, read> constants: array<Felt>;
@group(0) @binding(3) var<storage, read> inputs: array<Felt>;
@group(0) @binding(4) var<storage, read_write> outputs: array<Felt>;
@group(0) @binding(5) var<storage, read_write> spill: array<Felt>;

const FAST_WORDS = max(1u, FAST_REGISTERS * THREADS);

struct Registers {
  words: array<Felt, FAST_WORDS>,
}

// DXC takes half as long over the zeroing of an array if that is in a struct.
var<workgroup> fast: Registers;

// Where this thread's row is in each buffer.
struct Row {
  thread: u32,
  constants: u32,
  inputs: Cursor,
  outputs: Cursor,
  // Moved back by the fast registers, so that a register's number is its column.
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
  if kind >= KIND_CURRENT_ROW {
    value = inputs[address(row.inputs, index) + (kind - KIND_CURRENT_ROW)];
  } else if kind == KIND_CONSTANT {
    value = constants[row.constants + index];
  } else if isFast(index) {
    value = fast.words[index * THREADS + row.thread];
  } else {
    value = spill[address(row.spill, index)];
  }
  return value;
}

// a^(p − 2), whose exponent has 31 ones, a zero and 32 ones. After the first one, that is a square and a product in
// turn, but for the zero.
const INVERSE_STEPS = 2u * 63u - 1u;

fn reciprocal(a: Felt) -> Felt {
  var power = a;
  for (var step = 0u; step < INVERSE_STEPS; step++) {
    let squares = ((step + u32(step > 60u)) & 1u) == 0u;
    power = looseProduct(power, select(a, power, squares));
  }
  return power;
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
    cursor(params.spill, index % params.spill.rows - FAST_REGISTERS * params.spill.stride),
  );
  var at = 2u * params.code.offset;
  let end = at + params.codeLength;
  while at < end {
    // One load for all four. Where the last lies past the code, it is not used.
    let header = code[at];
    let destination = code[at + 1u];
    let first = code[at + 2u];
    let second = code[at + 3u];
    let opcode = header & ((1u << TERMS_SHIFT) - 1u);

    var value = ZERO;
    if opcode != OP_DOT {
      value = load(row, first);
    }
    if opcode <= OP_SUB {
      let b = load(row, second);
      at += 4u;
      value = subtract(value, select(b, complement(b), opcode == OP_ADD));
    } else {
      at += 2u + u32(opcode != OP_DOT);
      // The sum stays loose until its last term.
      let last = at + 2u * (header >> TERMS_SHIFT);
      for (; at < last; at += 2u) {
        let operands = vec2u(code[at], code[at + 1u]);
        value = reduce128(wideProduct(load(row, operands.x), load(row, operands.y), value));
      }
      if opcode == OP_INVERSE {
        value = reciprocal(value);
      }
      value = canonical(value);
      if opcode == OP_IS_ZERO {
        value = Felt(u32((value.x | value.y) == 0u), 0u);
      }
    }

    if opcode == OP_STORE {
      outputs[address(row.outputs, destination)] = value;
    } else if isFast(destination) {
      fast.words[destination * THREADS + row.thread] = value;
    } else {
      spill[address(row.spill, destination)] = value;
    }
  }
}
