//! Answers with the crate's parser and VM. For each request on standard input, a line of JSON, it writes a line of JSON:
//! whether the program is rejected, crashes, runs on or halts, and with what.

use std::io::stdin;
use std::panic::catch_unwind;

use serde::Deserialize;
use serde_json::{Value, json};
use strum::IntoEnumIterator;
use triton_vm::air::table::TableId;
use triton_vm::isa::instruction::InstructionError;
use triton_vm::prelude::*;

#[derive(Deserialize)]
#[serde(untagged)]
enum Code {
    Source(String),
    Assembled(Value),
}

#[derive(Deserialize)]
struct Request {
    program: Code,
    input: Vec<BFieldElement>,
    non_determinism: NonDeterminism,
    max_cycles: u32,
}

impl Request {
    fn program(&self) -> Option<Program> {
        match &self.program {
            // The parser panics on a text that ends inside the parameters of a hint's type.
            Code::Source(source) => catch_unwind(|| Program::from_code(source).ok()).unwrap_or(None),
            Code::Assembled(json) => Some(Program::deserialize(json).expect("a program")),
        }
    }

    fn input(&self) -> PublicInput {
        self.input.clone().into()
    }
}

fn main() {
    for line in stdin().lines() {
        let request = serde_json::from_str(&line.expect("a line")).expect("a request");
        println!("{}", answer(&request));
    }
}

fn answer(request: &Request) -> Value {
    let Some(program) = request.program() else {
        return json!({ "outcome": "rejected" });
    };
    let digest = program.hash().to_hex();
    let mut state = VMState::new(program.clone(), request.input(), request.non_determinism.clone());
    while !state.halting {
        if state.cycle_count == request.max_cycles {
            return json!({ "outcome": "runs on", "digest": digest });
        }
        if let Err(error) = state.step() {
            let (cause, error_id) = describe(error);
            let cycle = state.cycle_count;
            return json!({ "outcome": "crashes", "digest": digest, "cause": cause, "cycle": cycle, "errorId": error_id });
        }
    }

    let (output, profile) = VM::profile(program.clone(), request.input(), request.non_determinism.clone()).unwrap();
    let (trace, _) = VM::trace_execution(program, request.input(), request.non_determinism.clone()).unwrap();
    json!({
        "outcome": "halts",
        "digest": digest,
        "output": output.iter().map(|word| word.value().to_string()).collect::<Vec<_>>(),
        "heights": TableId::iter().map(|table| trace.height_of_table(table)).collect::<Vec<_>>(),
        "profile": profile.to_string(),
    })
}

/// The name of the error's variant, and the id of a failed assertion.
fn describe(error: InstructionError) -> (String, Option<String>) {
    let (debug, id) = match &error {
        InstructionError::OpStackError(inner) => (format!("{inner:?}"), None),
        InstructionError::AssertionFailed(failure) | InstructionError::VectorAssertionFailed(_, failure) => {
            (format!("{error:?}"), failure.id)
        }
        _ => (format!("{error:?}"), None),
    };
    let name = debug.chars().take_while(char::is_ascii_alphanumeric).collect();
    (name, id.map(|id| id.to_string()))
}
