//! Proves and verifies with the published crate: the peer of the benchmarks and the judge of the differential runs.

mod flags;
mod source;

use std::error::Error;
use std::fs;
use std::io::{self, BufRead};
use std::panic;
use std::process::ExitCode;
use std::time::Instant;

use serde::Deserialize;
use serde_json::json;
use tasm_lib::memory::encode_to_memory;
use tasm_lib::verifier::stark_verify::StarkVerify;
use triton_vm::prelude::*;

use flags::Flags;
use source::Source;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "\
usage: stark prove SOURCE [--seed HEX] [OPTIONS]
       stark verify [--repeat N] [OPTIONS]
       stark verify-edits [OPTIONS] < EDITS
       stark recursion-input [OPTIONS]

SOURCE   --case DIR | --job FILE | --program FILE [--input-file FILE] [--non-determinism FILE]
         A case's expected.json gives the seed and the parameters, unless a flag does.
OPTIONS  --claim FILE (triton.claim)  --proof FILE (triton.proof)
         --security-level N (160)  --log2-expansion-factor N (2)
EDITS    A line for each variant of the proof: {\"at\": N, \"remove\": N, \"insert\": [WORD], \"claim\": CLAIM or null}

Each answer is a line of JSON. RAYON_NUM_THREADS sets the number of threads.";

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let command = match arguments.next().as_deref() {
        Some("prove") => prove,
        Some("verify") => verify,
        Some("verify-edits") => verify_edits,
        Some("recursion-input") => recursion_input,
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    Flags::parse(arguments).and_then(command).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

/// The time covers running the program and proving, not reading or writing files.
fn prove(mut flags: Flags) -> Result<ExitCode> {
    flags.adopt_case_settings()?;
    let Source { program, input, non_determinism } = Source::read(&flags)?;
    let mut prover = Prover::new(flags.stark()?);
    if let Some(seed) = flags.seed()? {
        prover = prover.set_randomness_seed_which_may_break_zero_knowledge(seed);
    }

    let start = Instant::now();
    let claim = Claim::about_program(&program).with_input(input.clone());
    let (trace, output) = VM::trace_execution(program, PublicInput::new(input), non_determinism)?;
    let claim = claim.with_output(output);
    let proof = prover.prove(&claim, &trace)?;
    let seconds = start.elapsed().as_secs_f64();

    fs::write(flags.claim_path(), serde_json::to_vec(&claim)?)?;
    fs::write(flags.proof_path(), bincode::serialize(&proof)?)?;
    let tallest = trace.height();
    let report = json!({
        "seconds": seconds,
        "log2PaddedHeight": trace.padded_height().ilog2(),
        "tallestTable": { "name": tallest.table.to_string(), "height": tallest.height },
        "peakBytes": peak_resident_bytes(),
    });
    println!("{report}");
    Ok(ExitCode::SUCCESS)
}

/// Known on Linux only.
fn peak_resident_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.trim_end_matches("kB").trim().parse::<u64>().ok()?)
}

fn read_claim_and_proof(flags: &Flags) -> Result<(Claim, Proof)> {
    let claim = source::read_json(flags.claim_path())?;
    let proof = bincode::deserialize(&source::read_bytes(flags.proof_path())?)?;
    Ok((claim, proof))
}

/// Exits with 1 for an invalid proof. The time is the median of the repeats.
fn verify(flags: Flags) -> Result<ExitCode> {
    let stark = flags.stark()?;
    let (claim, proof) = read_claim_and_proof(&flags)?;
    let mut times = vec![];
    let mut error = None;
    for _ in 0..flags.number("repeat", 1)?.max(1) {
        let start = Instant::now();
        error = stark.verify(&claim, &proof).err().map(|error| error.to_string());
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    println!("{}", json!({ "valid": error.is_none(), "error": error, "seconds": times[times.len() / 2] }));
    Ok(if error.is_none() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[derive(Deserialize)]
struct Edit {
    at: usize,
    remove: usize,
    insert: Vec<BFieldElement>,
    claim: Option<Claim>,
}

/// A panic of the crate counts as a rejection, and is marked.
fn verify_edits(flags: Flags) -> Result<ExitCode> {
    let stark = flags.stark()?;
    let (claim, proof) = read_claim_and_proof(&flags)?;
    panic::set_hook(Box::new(|_| ()));
    for line in io::stdin().lock().lines() {
        let edit: Edit = serde_json::from_str(&line?)?;
        let before = proof.0.get(..edit.at).ok_or("an edit starts beyond the proof")?;
        let after = proof.0.get(edit.at + edit.remove..).ok_or("an edit ends beyond the proof")?;
        let edited = Proof([before, &edit.insert, after].concat());
        let verdict = panic::catch_unwind(|| stark.verify(edit.claim.as_ref().unwrap_or(&claim), &edited).is_ok());
        println!("{}", json!({ "valid": matches!(verdict, Ok(true)), "panicked": verdict.is_err() }));
    }
    Ok(ExitCode::SUCCESS)
}

/// The non-determinism for the in-VM verifier of `tasm-lib`, with the proof at address 0 and the claim at 2^24.
fn recursion_input(flags: Flags) -> Result<ExitCode> {
    let (claim, proof) = read_claim_and_proof(&flags)?;
    let mut non_determinism = NonDeterminism::default();
    StarkVerify::new_with_dynamic_layout(flags.stark()?).update_nondeterminism(&mut non_determinism, &proof, &claim);
    encode_to_memory(&mut non_determinism.ram, bfe!(0), &proof);
    encode_to_memory(&mut non_determinism.ram, bfe!(1 << 24), &claim);
    println!("{}", serde_json::to_string(&non_determinism)?);
    Ok(ExitCode::SUCCESS)
}
