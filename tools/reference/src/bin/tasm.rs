//! Answers with `BFieldCodec` and `tasm-lib`, for the types that tools/differential/tasm.ts describes too.
//!
//! - `tasm decode` reads lines of words, and writes for each the `Sample` that they encode, as JSON, or `null`.
//! - `tasm code` writes a JSON object of assembly: each entry a piece of code, with the subroutines that it calls.

use std::io::stdin;

use serde::Serialize;
use serde_json::{Map, json};
use tasm_lib::list::higher_order::inner_function::{InnerFunction, RawCode};
use tasm_lib::list::higher_order::map::ChainMap;
use tasm_lib::prelude::*;
use tasm_lib::structure::tasm_object::TasmStruct;
use triton_vm::prelude::*;
// The derive macros look for these at the root.
use {::tasm_lib, ::triton_vm, ::twenty_first};

#[derive(BFieldCodec, TasmObject, Serialize)]
struct Coin {
    lock: Digest,
    state: Vec<BFieldElement>,
    amount: u128,
}

#[derive(BFieldCodec, TasmObject, Serialize)]
struct Wallet {
    coins: Vec<Coin>,
    height: u64,
    memo: Option<Vec<u32>>,
    point: XFieldElement,
    pair: (Vec<bool>, u32),
    keys: [u64; 2],
}

/// A wallet, and what `tasm-lib` generates no code for.
#[derive(BFieldCodec, Serialize)]
struct Sample {
    wallet: Wallet,
    rows: [Vec<u32>; 2],
    triple: (bool, Option<u64>, u128),
    nested: Option<Option<BFieldElement>>,
}

const WALLET_FIELDS: [&str; 6] = ["coins", "height", "memo", "point", "pair", "keys"];

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("decode") => stdin().lines().for_each(|line| decode(&line.expect("a line"))),
        Some("code") => print_code(),
        _ => {
            eprintln!("usage: tasm decode|code");
            std::process::exit(2);
        }
    }
}

fn decode(line: &str) {
    let words: Vec<BFieldElement> = line.split_whitespace().map(|word| word.parse().expect("a word")).collect();
    let sample = Sample::decode(&words).ok();
    assert!(sample.as_ref().is_none_or(|sample| sample.encode() == words));
    println!("{}", serde_json::to_string(&sample).unwrap());
}

fn print_code() {
    let mut entries = Map::new();
    let mut add = |name: &str, generate: &dyn Fn(&mut Library) -> Vec<LabelledInstruction>| {
        let mut library = Library::new();
        let text = |code: Vec<LabelledInstruction>| code.iter().map(|line| format!("{line}\n")).collect::<String>();
        let code = text(generate(&mut library));
        entries.insert(name.into(), json!({ "code": code, "subroutines": text(library.all_imports()) }));
    };
    for field in WALLET_FIELDS {
        add(&format!("pointer {field}"), &|_| Wallet::get_field(field));
        add(&format!("with size {field}"), &|_| Wallet::get_field_with_size(field));
    }
    add("destructure", &|_| Wallet::destructure());
    add("size", &Wallet::compute_size_and_assert_valid_size_indicator);

    // Both functions reach a value of the caller's, below the 5 internal registers that `tasm-lib` states. For
    // elements of dynamic size it takes one more than it states.
    let on_stack = triton_asm!(f: dup 7 pick 2 addi 1 return);
    let in_memory = triton_asm!(f: pick 1 read_mem 1 pop 1 dup 8 return);
    let pointer_and_size = DataType::Tuple(vec![DataType::List(Box::new(DataType::U32)), DataType::Bfe]);
    for (name, body, input) in [("map static", on_stack, DataType::U64), ("map dynamic", in_memory, pointer_and_size)] {
        add(name, &|library| {
            let inner = InnerFunction::RawCode(RawCode::new(body.clone(), input.clone(), DataType::Xfe));
            let label = library.import(Box::new(ChainMap::<2>::new(inner)));
            triton_asm!(call { label })
        });
    }
    println!("{}", json!(entries));
}
