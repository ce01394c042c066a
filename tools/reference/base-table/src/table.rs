//! Stands in for the crate's module `table`: it holds that module's children, and the trait that they implement.

use air::table::{self as layout, TableId};
use ndarray::prelude::*;
use triton_vm::aet::AlgebraicExecutionTrace;
use triton_vm::challenges::Challenges;
use triton_vm::prelude::{BFieldElement, XFieldElement};

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

type Columns<'a> = ArrayViewMut2<'a, BFieldElement>;

trait TraceTable: air::AIR {
    type FillParam;
    type FillReturnInfo;

    fn fill(columns: Columns, trace: &AlgebraicExecutionTrace, given: Self::FillParam) -> Self::FillReturnInfo;

    fn pad(columns: Columns, height: usize);

    #[expect(dead_code, reason = "aux columns are not compared here")]
    fn extend(main: ArrayView2<BFieldElement>, aux: ArrayViewMut2<XFieldElement>, challenges: &Challenges);
}

pub fn padded(trace: &AlgebraicExecutionTrace, rows: usize) -> Array2<BFieldElement> {
    let mut all = Array2::zeros((rows, layout::NUM_MAIN_COLUMNS).f());
    macro_rules! make {
        ($id:ident, $table:ty, $start:ident..$end:ident, $given:expr) => {{
            let mut columns = all.slice_mut(s![.., layout::$start..layout::$end]);
            let returned = <$table>::fill(columns.view_mut(), trace, $given);
            <$table>::pad(columns, trace.height_of_table(TableId::$id));
            returned
        }};
    }
    let clock_jumps = processor::ClkJumpDiffs {
        op_stack: make!(OpStack, layout::op_stack::OpStackTable, OP_STACK_TABLE_START..OP_STACK_TABLE_END, ()),
        ram: make!(Ram, layout::ram::RamTable, RAM_TABLE_START..RAM_TABLE_END, ()),
        jump_stack: make!(
            JumpStack,
            layout::jump_stack::JumpStackTable,
            JUMP_STACK_TABLE_START..JUMP_STACK_TABLE_END,
            ()
        ),
    };
    make!(Processor, layout::processor::ProcessorTable, PROCESSOR_TABLE_START..PROCESSOR_TABLE_END, clock_jumps);
    make!(Program, layout::program::ProgramTable, PROGRAM_TABLE_START..PROGRAM_TABLE_END, ());
    make!(Hash, layout::hash::HashTable, HASH_TABLE_START..HASH_TABLE_END, ());
    make!(Cascade, layout::cascade::CascadeTable, CASCADE_TABLE_START..CASCADE_TABLE_END, ());
    make!(Lookup, layout::lookup::LookupTable, LOOKUP_TABLE_START..LOOKUP_TABLE_END, ());
    make!(U32, layout::u32::U32Table, U32_TABLE_START..U32_TABLE_END, ());
    all
}
