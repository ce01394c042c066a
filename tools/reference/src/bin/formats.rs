//! Reads and writes files with the crates. Each line of input is `[kind, text]`, and each line of output is
//! `{"Ok": text}` or `{"Err": message}`.

use std::collections::HashMap;
use std::error::Error;
use std::io::stdin;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use triton_vm::prelude::*;

type Answer = Result<String, Box<dyn Error>>;

/// The fields of Neptune's `NeptuneProverJob`, whose crate is too large to depend on.
#[derive(Serialize, Deserialize)]
struct Job {
    program: Program,
    claim: Claim,
    non_determinism: NonDeterminism,
    max_log2_padded_height: Option<u8>,
    env_vars: HashMap<u8, Vec<(String, String)>>,
}

fn write_again<T: Serialize + DeserializeOwned>(text: &str) -> Answer {
    Ok(serde_json::to_string(&serde_json::from_str::<T>(text)?)?)
}

fn initial_state(job: Job) -> VMState {
    VMState::new(job.program, job.claim.input.into(), job.non_determinism)
}

fn answer(kind: &str, text: &str) -> Answer {
    match kind {
        "claim" => write_again::<Claim>(text),
        "non-determinism" => write_again::<NonDeterminism>(text),
        "program" => write_again::<Program>(text),
        "job" => write_again::<Job>(text),
        "assemble" => {
            let program = Program::from_code(text).map_err(|error| error.to_string())?;
            Ok(serde_json::to_string(&program)?)
        }
        "state-of-job" => Ok(serde_json::to_string(&initial_state(
            serde_json::from_str(text)?,
        ))?),
        "bytes-of-proof" => {
            let bytes = bincode::serialize(&serde_json::from_str::<Proof>(text)?)?;
            Ok(serde_json::to_string(&bytes)?)
        }
        _ => Err(format!("unknown kind {kind}").into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in stdin().lines() {
        let (kind, text): (String, String) = serde_json::from_str(&line?)?;
        let reply = answer(&kind, &text).map_err(|error| error.to_string());
        println!("{}", serde_json::to_string(&reply)?);
    }
    Ok(())
}
