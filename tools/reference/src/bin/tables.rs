//! Reports what the crate makes of a program's master tables, and of the constraints on their out-of-domain rows.
//!
//! The crate does not let other crates build its tables, so this proves the program and replays the transcript. The
//! two Merkle roots depend on every cell. Reads a request from standard input, and writes JSON in which each field
//! element is a string.

use std::error::Error;
use std::io;

use serde::Deserialize;
use serde_json::{Value, json};
use triton_vm::challenges::Challenges;
use triton_vm::prelude::*;
use triton_vm::proof_stream::ProofStream;
use triton_vm::stark::NUM_RANDOMIZED_QUOTIENT_SEGMENTS;
use triton_vm::table::auxiliary_table::Evaluable;
use triton_vm::table::master_table::{MasterAuxTable, MasterMainTable};

/// The combination has this many weights beyond those of the columns and the quotient's segments.
const DEEP_WEIGHTS: usize = 4;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    job: Job,
    seed: [u8; 32],
    security_level: usize,
    log2_expansion_factor: usize,
}

/// Of the claim, only the input counts.
#[derive(Deserialize)]
struct Job {
    program: Program,
    claim: Claim,
    non_determinism: NonDeterminism,
}

fn main() -> Result<(), Box<dyn Error>> {
    let request: Request = serde_json::from_reader(io::stdin().lock())?;
    let Job { program, claim, non_determinism } = request.job;
    let stark = Stark::new(request.security_level, request.log2_expansion_factor);
    let claim = Claim::about_program(&program).with_input(claim.input);
    let input = PublicInput::new(claim.input.clone());
    let (trace, output) = VM::trace_execution(program, input, non_determinism)?;
    let claim = claim.with_output(output);
    let proof =
        Prover::new(stark).set_randomness_seed_which_may_break_zero_knowledge(request.seed).prove(&claim, &trace)?;
    println!("{}", replay(stark, &claim, &proof)?);
    Ok(())
}

fn replay(stark: Stark, claim: &Claim, proof: &Proof) -> Result<Value, Box<dyn Error>> {
    let mut stream = ProofStream::try_from(proof)?;
    stream.alter_fiat_shamir_state_with(claim);
    let padded_height = 1 << stream.dequeue()?.try_into_log2_padded_height()?;
    let main_root = stream.dequeue()?.try_into_merkle_root()?;
    let challenges = Challenges::new(stream.sample_scalars(Challenges::SAMPLE_COUNT), claim);
    let aux_root = stream.dequeue()?.try_into_merkle_root()?;
    stream.sample_scalars(MasterAuxTable::NUM_CONSTRAINTS);
    stream.dequeue()?.try_into_merkle_root()?;

    let point = stream.sample_scalars(1);
    let main = stream.dequeue()?.try_into_out_of_domain_main_row()?;
    let aux = stream.dequeue()?.try_into_out_of_domain_aux_row()?;
    let next_main = stream.dequeue()?.try_into_out_of_domain_main_row()?;
    let next_aux = stream.dequeue()?.try_into_out_of_domain_aux_row()?;
    stream.dequeue()?.try_into_out_of_domain_quot_segments()?;
    stream.dequeue()?.try_into_out_of_domain_quot_segments()?;

    let columns = MasterMainTable::NUM_COLUMNS + MasterAuxTable::NUM_COLUMNS;
    stream.sample_scalars(columns + NUM_RANDOMIZED_QUOTIENT_SEGMENTS + DEEP_WEIGHTS);
    let fri = stark.fri(padded_height)?;
    let indices: Vec<usize> = fri.verify(&mut stream)?.iter().map(|pair| pair.0).collect();
    let main_rows = stream.dequeue()?.try_into_master_main_table_rows()?;
    let main_path = stream.dequeue()?.try_into_authentication_structure()?;
    let aux_rows = stream.dequeue()?.try_into_master_aux_table_rows()?;
    let aux_path = stream.dequeue()?.try_into_authentication_structure()?;

    let (m, a) = (main[..].into(), aux[..].into());
    let (next_m, next_a) = (next_main[..].into(), next_aux[..].into());
    let constraints = [
        MasterAuxTable::evaluate_initial_constraints(m, a, &challenges),
        MasterAuxTable::evaluate_consistency_constraints(m, a, &challenges),
        MasterAuxTable::evaluate_transition_constraints(m, a, next_m, next_a, &challenges),
        MasterAuxTable::evaluate_terminal_constraints(m, a, &challenges),
    ];

    Ok(json!({
        "point": words(&point),
        "indices": indices,
        "results": {
            "challenges": words(&challenges.challenges),
            "friLength": [fri.domain.len().to_string()],
            "quotientLength": [(stark.max_degree(padded_height) + 1).to_string()],
            "mainRoot": words(&[main_root]),
            "mainAtPoint": words(&main[..]),
            "mainAtNextPoint": words(&next_main[..]),
            "mainRevealed": words(&main_rows),
            "mainAuthentication": words(&main_path),
            "auxRoot": words(&[aux_root]),
            "auxAtPoint": words(&aux[..]),
            "auxAtNextPoint": words(&next_aux[..]),
            "auxRevealed": words(&aux_rows),
            "auxAuthentication": words(&aux_path),
            "constraints": words(&constraints.concat()),
        },
    }))
}

/// Items of a fixed size, word by word.
fn words<T: BFieldCodec>(items: &[T]) -> Vec<String> {
    let elements = items.iter().flat_map(T::encode);
    elements.map(|word| word.value().to_string()).collect()
}
