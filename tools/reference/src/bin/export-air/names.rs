//! What the crate calls its columns and challenges, and which table each constraint belongs to.

use std::fmt::Display;

use strum::IntoEnumIterator;
use triton_constraint_circuit::ConstraintCircuitBuilder as Builder;
use triton_vm::air::challenge_id::ChallengeId;
use triton_vm::air::cross_table_argument::GrandCrossTableArg;
use triton_vm::air::{AIR, table};

use crate::by_kind;

struct Table {
    name: &'static str,
    main: String,
    aux: String,
    /// Initial, consistency, transition and terminal constraints.
    counts: [usize; 4],
}

macro_rules! constraint_counts {
    ($source:ty) => {
        [
            <$source>::initial_constraints(&Builder::new()).len(),
            <$source>::consistency_constraints(&Builder::new()).len(),
            <$source>::transition_constraints(&Builder::new()).len(),
            <$source>::terminal_constraints(&Builder::new()).len(),
        ]
    };
}

fn variants<E: IntoEnumIterator + Display>() -> String {
    let names: Vec<String> = E::iter().map(|variant| format!("'{variant}'")).collect();
    format!("[{}]", names.join(", "))
}

fn describe<T: AIR>(name: &'static str) -> Table
where
    T::MainColumn: IntoEnumIterator + Display,
    T::AuxColumn: IntoEnumIterator + Display,
{
    Table { name, main: variants::<T::MainColumn>(), aux: variants::<T::AuxColumn>(), counts: constraint_counts!(T) }
}

fn tables() -> [Table; 9] {
    [
        describe::<table::program::ProgramTable>("program"),
        describe::<table::processor::ProcessorTable>("processor"),
        describe::<table::op_stack::OpStackTable>("opStack"),
        describe::<table::ram::RamTable>("ram"),
        describe::<table::jump_stack::JumpStackTable>("jumpStack"),
        describe::<table::hash::HashTable>("hash"),
        describe::<table::cascade::CascadeTable>("cascade"),
        describe::<table::lookup::LookupTable>("lookup"),
        describe::<table::u32::U32Table>("u32"),
    ]
}

pub fn columns_and_challenges() -> String {
    let (mut main, mut aux) = (String::new(), String::new());
    for table in tables() {
        main += &format!("  {}: {},\n", table.name, table.main);
        aux += &format!("  {}: {},\n", table.name, table.aux);
    }
    let challenges = variants::<ChallengeId>();
    format!(
        "\nexport const MAIN_COLUMN_NAMES = {{\n{main}}} as const;\n\
         \nexport const AUX_COLUMN_NAMES = {{\n{aux}}} as const;\n\
         \nexport const CHALLENGE_NAMES = {challenges} as const;\n"
    )
}

/// `weight_orders` gives, for each kind, the position that each constraint has in the crate's own list: the tables'
/// constraints, then the cross-table arguments, then the lowering rules.
pub fn origins(weight_orders: [Vec<usize>; 4]) -> String {
    let mut sources = Vec::from(tables().map(|table| (table.name, table.counts)));
    sources.push(("crossTable", constraint_counts!(GrandCrossTableArg)));

    let lists = std::array::from_fn(|kind| {
        let mut listed: Vec<(&str, usize)> =
            sources.iter().flat_map(|&(name, counts)| (0..counts[kind]).map(move |index| (name, index))).collect();
        let rules = weight_orders[kind].len() - listed.len();
        listed.extend((0..rules).map(|index| ("lowering", index)));
        let pairs: Vec<String> =
            weight_orders[kind].iter().map(|&at| format!("['{}', {}]", listed[at].0, listed[at].1)).collect();
        format!("[{}] as const", pairs.join(", "))
    });
    by_kind("ORIGINS", lists)
}
