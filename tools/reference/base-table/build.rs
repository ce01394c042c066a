//! Declares the table modules of `triton-vm` as modules of this binary. `TRITON_VM_SOURCE` is that crate's `src` folder.

use std::path::Path;
use std::{env, fs};

const TABLE_MODULES: &str = "cascade hash jump_stack lookup op_stack processor program ram running_arguments u32";

fn main() {
    println!("cargo::rerun-if-env-changed=TRITON_VM_SOURCE");
    let source = env::var("TRITON_VM_SOURCE").expect("TRITON_VM_SOURCE, which tools/differential/vm.ts sets");
    let out = env::var("OUT_DIR").unwrap();
    let declare = |folder: &str, name: &str| {
        let file = Path::new(&source).join(folder).join(format!("{name}.rs"));
        format!("#[allow(unused)] #[path = {file:?}] pub mod {name};\n")
    };
    let tables: String = TABLE_MODULES.split(' ').map(|name| declare("table", name)).collect();
    fs::write(Path::new(&out).join("tables.rs"), tables).unwrap();
    fs::write(Path::new(&out).join("helper.rs"), declare("", "ndarray_helper")).unwrap();
}
