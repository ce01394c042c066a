//! The Rust half of a browser wallet's payment: [`jobs`] for `engine.proveAll`, and [`assemble`] for its proofs.
//!
//! The claims have the version of Triton VM 9, which the main network asks for since its hard fork Delta.

use bincode::Options;
use neptune_consensus::proof_abstractions::SecretWitness;
use neptune_consensus::proof_abstractions::tasm::neptune_prover_job::NeptuneProverJob;
use neptune_consensus::transaction::primitive_witness::PrimitiveWitness;
use neptune_consensus::transaction::transaction_kernel::TransactionKernelField;
use neptune_consensus::transaction::validity::collect_lock_scripts::CollectLockScriptsWitness;
use neptune_consensus::transaction::validity::collect_type_scripts::CollectTypeScriptsWitness;
use neptune_consensus::transaction::validity::kernel_to_outputs::KernelToOutputsWitness;
use neptune_consensus::transaction::validity::neptune_proof::NeptuneProof;
use neptune_consensus::transaction::validity::proof_collection::ProofCollection;
use neptune_consensus::transaction::validity::removal_records_integrity::RemovalRecordsIntegrityWitness;
use neptune_consensus::triton_vm::prelude::{Claim, Digest, NonDeterminism, Program, Proof, Tip5};
use neptune_primitives::mast_hash::MastHash;

/// The jobs that every transaction has, before those of its scripts.
const FIXED_JOBS: usize = 4;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AssemblyError {
    #[error("expected {expected} proofs, one for each job, got {got}")]
    ProofCount { expected: usize, got: usize },
    #[error("the bytes for job {job} are not a proof")]
    NotAProof { job: usize, source: bincode::Error },
}

/// The transaction's jobs, each as the JSON that `jobFromJson` reads. They hold the wallet's secrets.
///
/// The order is: integrity of the removal records, collecting lock scripts, kernel to outputs, collecting type scripts,
/// each lock script, each type script. A witness always gives the same claims, so a kept proof can be found by its claim.
pub fn jobs(witness: &PrimitiveWitness) -> Vec<String> {
    let hashes = transaction_hashes(witness);
    let mut jobs = vec![
        fixed_job::<RemovalRecordsIntegrityWitness>(witness),
        fixed_job::<CollectLockScriptsWitness>(witness),
        fixed_job::<KernelToOutputsWitness>(witness),
        fixed_job::<CollectTypeScriptsWitness>(witness),
    ];
    for lock in &witness.lock_scripts_and_witnesses {
        jobs.push(script_job(&lock.program, &hashes[..1], lock.nondeterminism()));
    }
    for script in &witness.type_scripts_and_witnesses {
        jobs.push(script_job(&script.program, &hashes, script.nondeterminism()));
    }
    jobs
}

/// The collection of the proofs of [`jobs`], given in that order as the bytes of `proofToBytes`.
///
/// Nothing is verified here: the engine has verified each proof, and `Transaction::is_valid` checks the whole.
pub fn assemble(witness: &PrimitiveWitness, proofs: &[impl AsRef<[u8]>]) -> Result<ProofCollection, AssemblyError> {
    let (locks, types) = (&witness.lock_scripts_and_witnesses, &witness.type_scripts_and_witnesses);
    let expected = FIXED_JOBS + locks.len() + types.len();
    if proofs.len() != expected {
        return Err(AssemblyError::ProofCount { expected, got: proofs.len() });
    }
    let proof =
        |job: usize| read_proof(proofs[job].as_ref()).map_err(|source| AssemblyError::NotAProof { job, source });
    let first_type_script = FIXED_JOBS + locks.len();
    let [kernel_mast_hash, salted_inputs_hash, salted_outputs_hash] = transaction_hashes(witness);
    Ok(ProofCollection {
        removal_records_integrity: proof(0)?,
        collect_lock_scripts: proof(1)?,
        kernel_to_outputs: proof(2)?,
        collect_type_scripts: proof(3)?,
        lock_scripts_halt: (FIXED_JOBS..first_type_script).map(proof).collect::<Result<_, _>>()?,
        type_scripts_halt: (first_type_script..expected).map(proof).collect::<Result<_, _>>()?,
        lock_script_hashes: locks.iter().map(|lock| lock.program.hash()).collect(),
        type_script_hashes: types.iter().map(|script| script.program.hash()).collect(),
        kernel_mast_hash,
        salted_inputs_hash,
        salted_outputs_hash,
        merge_bit_mast_path: witness.kernel.mast_path(TransactionKernelField::MergeBit),
    })
}

/// Of the kernel, the salted inputs and the salted outputs. A lock script reads the first, and a type script all.
fn transaction_hashes(witness: &PrimitiveWitness) -> [Digest; 3] {
    [witness.kernel.mast_hash(), Tip5::hash(&witness.input_utxos), Tip5::hash(&witness.output_utxos)]
}

fn fixed_job<Part: SecretWitness + for<'a> From<&'a PrimitiveWitness>>(witness: &PrimitiveWitness) -> String {
    let part = Part::from(witness);
    job_json(part.program(), part.claim(), part.nondeterminism())
}

/// A script has no output, and reads each digest from its last word to its first.
fn script_job(program: &Program, digests: &[Digest], secrets: NonDeterminism) -> String {
    let input: Vec<_> = digests.iter().flat_map(|digest| digest.reversed().values()).collect();
    job_json(program.clone(), Claim::about_program(program).with_input(input), secrets)
}

fn job_json(program: Program, claim: Claim, non_determinism: NonDeterminism) -> String {
    let job = NeptuneProverJob {
        program,
        claim,
        non_determinism,
        max_log2_padded_height: None,
        env_vars: Default::default(),
    };
    serde_json::to_string(&job).expect("every key of a job's maps is a number or a string")
}

/// Refuses bytes after the proof's end.
fn read_proof(bytes: &[u8]) -> bincode::Result<NeptuneProof> {
    bincode::options().with_fixint_encoding().deserialize::<Proof>(bytes).map(NeptuneProof::from)
}
