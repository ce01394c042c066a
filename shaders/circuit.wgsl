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

var<workgroup> fast: array<Felt, FAST_REGISTERS * THREADS>;
var<private> thread: u32;
var<private> row: u32;
var<private> spillRow: u32;

fn load(operand: u32) -> Felt {
  let index = operand >> OPERAND_KIND_BITS;
  let kind = operand & ((1u << OPERAND_KIND_BITS) - 1u);
  var value: Felt;
  if kind == KIND_CONSTANT {
    value = constants[cell(params.constants, 0u, index)];
  } else if kind != KIND_REGISTER {
    value = inputs[cell(params.inputs, index, row + u32(kind == KIND_NEXT_ROW))];
  } else if index < FAST_REGISTERS {
    value = fast[index * THREADS + thread];
  } else {
    value = spill[cell(params.spill, index - FAST_REGISTERS, spillRow)];
  }
  return value;
}

fn setRegister(index: u32, value: Felt) {
  if index < FAST_REGISTERS {
    fast[index * THREADS + thread] = value;
  } else {
    spill[cell(params.spill, index - FAST_REGISTERS, spillRow)] = value;
  }
}

// a^(p − 2). From the top, the exponent has 31 ones, a zero and 32 ones. Even steps square, and odd steps multiply.
fn inverse(a: Felt) -> Felt {
  var power = a;
  for (var step = 2u; step < 128u; step += 1u + u32(step == 62u)) {
    power = multiply(power, select(a, power, (step & 1u) == 0u));
  }
  return power;
}

@compute @workgroup_size(THREADS)
fn main(invocation: Invocation) {
  thread = invocation.thread;
  row = threadIndex(invocation);
  spillRow = row % params.spill.rows;
  if row >= params.outputs.rows {
    return;
  }
  var at = 2u * params.code.offset;
  let end = at + params.codeLength;
  while at < end {
    let opcode = code[at] & ((1u << TERMS_SHIFT) - 1u);
    let terms = code[at] >> TERMS_SHIFT;
    let destination = code[at + 1u];
    at += 2u;
    var value = ZERO;
    if opcode != OP_DOT {
      value = load(code[at]);
      at++;
    }
    if opcode == OP_DOT || opcode == OP_DOT_ADD {
      for (var term = 0u; term < terms; term++) {
        value = multiplyAdd(load(code[at]), load(code[at + 1u]), value);
        at += 2u;
      }
    } else if opcode == OP_ADD || opcode == OP_SUB {
      let other = load(code[at]);
      at++;
      value = subtract(value, select(other, complement(other), opcode == OP_ADD));
    } else if opcode == OP_INVERSE {
      value = inverse(value);
    } else if opcode == OP_IS_ZERO {
      value = Felt(u32((value.x | value.y) == 0u), 0u);
    }
    if opcode == OP_STORE {
      outputs[cell(params.outputs, destination, row)] = value;
    } else {
      setRegister(destination, value);
    }
  }
}
