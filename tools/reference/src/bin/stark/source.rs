use std::fs;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use triton_vm::prelude::*;

use crate::Result;
use crate::flags::Flags;

/// What is to be proven.
pub struct Source {
    pub program: Program,
    pub input: Vec<BFieldElement>,
    pub non_determinism: NonDeterminism,
}

/// The parts of a Neptune prover job that decide the proof.
#[derive(Deserialize)]
struct Job {
    program: Program,
    claim: Claim,
    non_determinism: NonDeterminism,
}

impl Source {
    pub fn read(flags: &Flags) -> Result<Self> {
        let file = |flag: &str, name_in_case: &str| {
            let in_case = flags.path("case").map(|case| case.join(name_in_case)).filter(|file| file.exists());
            flags.path(flag).map(Path::to_owned).or(in_case)
        };
        if let Some(job) = file("job", "job.json") {
            let Job { program, claim, non_determinism } = read_json(&job)?;
            return Ok(Self { program, input: claim.input, non_determinism });
        }

        let program = file("program", "program.tasm").ok_or("found neither a job nor a program")?;
        let program = Program::from_code(&read_text(&program)?).map_err(|error| error.to_string())?;
        let input = file("input-file", "input.txt").map_or(Ok(String::new()), |file| read_text(&file))?;
        let input = input.split(',').map(str::trim).filter(|number| !number.is_empty());
        let non_determinism = file("non-determinism", "non_determinism.json").map(|file| read_json(&file));
        Ok(Self {
            program,
            input: input.map(str::parse).collect::<std::result::Result<_, _>>()?,
            non_determinism: non_determinism.transpose()?.unwrap_or_default(),
        })
    }
}

pub fn read_bytes(file: &Path) -> Result<Vec<u8>> {
    Ok(fs::read(file).map_err(|error| format!("{}: {error}", file.display()))?)
}

fn read_text(file: &Path) -> Result<String> {
    Ok(String::from_utf8(read_bytes(file)?)?)
}

pub fn read_json<T: DeserializeOwned>(file: &Path) -> Result<T> {
    Ok(serde_json::from_slice(&read_bytes(file)?).map_err(|error| format!("{}: {error}", file.display()))?)
}
