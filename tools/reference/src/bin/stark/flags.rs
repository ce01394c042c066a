use std::collections::HashMap;
use std::path::Path;

use triton_vm::prelude::Stark;

use crate::Result;
use crate::source::read_json;

const NAMES: [&str; 11] = [
    "case",
    "job",
    "program",
    "input-file",
    "non-determinism",
    "seed",
    "security-level",
    "log2-expansion-factor",
    "claim",
    "proof",
    "repeat",
];

/// Pairs of `--name value`.
pub struct Flags(HashMap<String, String>);

impl Flags {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self> {
        let mut flags = HashMap::new();
        while let Some(flag) = arguments.next() {
            let name = flag.strip_prefix("--").filter(|name| NAMES.contains(name));
            let name = name.ok_or(format!("unknown flag {flag}"))?;
            flags.insert(name.to_owned(), arguments.next().ok_or(format!("{flag} needs a value"))?);
        }
        Ok(Self(flags))
    }

    /// Takes what no flag gives from the `expected.json` of `--case`, if there is one.
    pub fn adopt_case_settings(&mut self) -> Result<()> {
        let Some(file) = self.path("case").map(|case| case.join("expected.json")).filter(|file| file.exists()) else {
            return Ok(());
        };
        let expected: serde_json::Value = read_json(&file)?;
        let settings =
            [("seed", "seed"), ("security-level", "securityLevel"), ("log2-expansion-factor", "log2ExpansionFactor")];
        for (name, key) in settings {
            if let Some(value) = expected.get(key) {
                self.0.entry(name.to_owned()).or_insert(value.as_str().map_or(value.to_string(), str::to_owned));
            }
        }
        Ok(())
    }

    pub fn path(&self, name: &str) -> Option<&Path> {
        self.0.get(name).map(Path::new)
    }

    pub fn claim_path(&self) -> &Path {
        self.path("claim").unwrap_or(Path::new("triton.claim"))
    }

    pub fn proof_path(&self) -> &Path {
        self.path("proof").unwrap_or(Path::new("triton.proof"))
    }

    pub fn number(&self, name: &str, default: usize) -> Result<usize> {
        let Some(text) = self.0.get(name) else { return Ok(default) };
        Ok(text.parse().map_err(|_| format!("--{name}: expected a number, got {text}"))?)
    }

    pub fn stark(&self) -> Result<Stark> {
        Ok(Stark::new(self.number("security-level", 160)?, self.number("log2-expansion-factor", 2)?))
    }

    pub fn seed(&self) -> Result<Option<[u8; 32]>> {
        let Some(hex) = self.0.get("seed") else { return Ok(None) };
        if hex.len() != 64 || !hex.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Err("--seed: expected 64 hexadecimal digits".into());
        }
        Ok(Some(std::array::from_fn(|at| u8::from_str_radix(&hex[2 * at..][..2], 16).expect("checked above"))))
    }
}
