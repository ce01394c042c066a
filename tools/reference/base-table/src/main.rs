//! `base-table ROWS < request` runs a program, and writes the 149 base columns of its table, padded to `ROWS` rows:
//! column by column, as canonical little-endian words.

mod table;

use std::io::{Write, stdin, stdout};

use serde::Deserialize;
use triton_vm::prelude::*;
// The crate's table modules look for these at the root.
use triton_vm::{aet, challenges};

include!(concat!(env!("OUT_DIR"), "/helper.rs"));

mod profiler {
    macro_rules! profiler {
        ($($ignored:tt)*) => {};
    }
    pub(crate) use profiler;
}

#[derive(Deserialize)]
struct Request {
    program: Program,
    input: Vec<BFieldElement>,
    non_determinism: NonDeterminism,
}

fn main() -> std::io::Result<()> {
    let rows = std::env::args().nth(1).and_then(|rows| rows.parse().ok());
    let request: Request = serde_json::from_reader(stdin().lock())?;
    let (trace, _) = VM::trace_execution(request.program, request.input.into(), request.non_determinism)
        .expect("a program that halts");
    let table = table::padded(&trace, rows.expect("usage: base-table ROWS < request"));
    let bytes: Vec<u8> = table.t().iter().flat_map(|word| word.value().to_le_bytes()).collect();
    let mut out = stdout();
    out.write_all(&bytes)?;
    out.flush()
}
