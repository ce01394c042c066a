//! A wallet's Rust side, with files in the place of a page. `npm run differential -- neptune` drives it.
//!
//! `wallet jobs DIR INPUTS` makes up a witness with that many inputs, and writes `witness.bin` and `job-N.json`.
//! `wallet check DIR N…` assembles the files `proof-N.bin` in that order, and prints whether the main network would
//! accept the transaction.

use std::error::Error;
use std::fs;
use std::path::Path;

use neptune_consensus::consensus_rule_set::ConsensusRuleSet;
use neptune_consensus::transaction::Transaction;
use neptune_consensus::transaction::primitive_witness::PrimitiveWitness;
use neptune_consensus::transaction::transaction_proof::TransactionProof;
use neptune_primitives::network::Network;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

const OUTPUTS: usize = 2;
const ANNOUNCEMENTS: usize = 2;

fn write_jobs(folder: &Path, inputs: usize) -> Result<(), Box<dyn Error>> {
    let witnesses = PrimitiveWitness::arbitrary_with_size_numbers(Some(inputs), OUTPUTS, ANNOUNCEMENTS);
    let witness = witnesses.new_tree(&mut TestRunner::deterministic()).map_err(|reason| reason.to_string())?.current();
    fs::write(folder.join("witness.bin"), bincode::serialize(&witness)?)?;
    let jobs = triton_webgpu_neptune::jobs(&witness);
    for (index, job) in jobs.iter().enumerate() {
        fs::write(folder.join(format!("job-{index}.json")), job)?;
    }
    println!("{}", jobs.len());
    Ok(())
}

async fn check(folder: &Path, order: &[String]) -> Result<(), Box<dyn Error>> {
    let witness: PrimitiveWitness = bincode::deserialize(&fs::read(folder.join("witness.bin"))?)?;
    let proofs: Result<Vec<_>, _> = order.iter().map(|n| fs::read(folder.join(format!("proof-{n}.bin")))).collect();
    let verdict = match triton_webgpu_neptune::assemble(&witness, &proofs?) {
        Ok(collection) => {
            let transaction =
                Transaction { kernel: witness.kernel, proof: TransactionProof::ProofCollection(collection) };
            let valid = transaction.is_valid(Network::Main, ConsensusRuleSet::HardforkDelta).await;
            String::from(if valid { "valid" } else { "invalid" })
        }
        Err(error) => error.to_string(),
    };
    println!("{verdict}");
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    match std::env::args().skip(1).collect::<Vec<_>>().as_slice() {
        [command, folder, inputs] if command == "jobs" => write_jobs(Path::new(folder), inputs.parse()?),
        [command, folder, order @ ..] if command == "check" => check(Path::new(folder), order).await,
        _ => Err("usage: wallet jobs DIR INPUTS, or wallet check DIR N…".into()),
    }
}
