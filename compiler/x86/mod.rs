//! The x86-64 back end: three-address code in, machine code out, one function at a time. [`compile_function`] lists the
//! steps.

mod abi;
mod allocate;
mod callees;
mod check;
pub mod code;
mod cross_jump;
mod encode;
mod flags;
mod frame;
mod instruction;
mod layout;
mod locations;
mod register;
mod routine;
mod select;
pub mod textbook;
mod upper_halves;
mod zeros;

use self::allocate::ValueNaming;
use self::callees::Clobbers;
pub use self::callees::compile;
use self::code::MachineCode;
pub use self::encode::assembler_name;
use self::frame::Frame;
use self::register::RegisterSet;
pub use crate::tac::Output;
use crate::tac::{Form, Function, Symbols};
use crate::work::stage;

/// The code of `function`, with nothing known of the registers that its callees leave alone.
pub fn compile_alone(function: &Function, symbols: &Symbols, options: &Options) -> MachineCode {
    compile_function(function, symbols, &Clobbers::default(), options).0
}

/// `function` must be out of SSA form. Gives its code, and the registers that a call of it may destroy.
fn compile_function(
    function: &Function,
    symbols: &Symbols,
    clobbers: &Clobbers,
    options: &Options,
) -> (MachineCode, RegisterSet) {
    assert_eq!(function.form, Form::Plain, "the back end takes no φs");
    let name = Some(&*symbols[function.symbol].name);
    // The flow graph does not show a second return from `setjmp`, so values must be at home between blocks.
    let may_return_twice = function.may_return_twice(symbols);
    let reach = if may_return_twice { DescriptorReach::Block } else { options.reach };
    let options =
        &Options { reach, favours_size: options.favours_size || symbols[function.symbol].is_cold, ..*options };

    let mut routine = stage("select", name, || select::select(function, symbols, clobbers, options));
    routine.may_return_twice = may_return_twice;
    let naming = options.record_steps.then_some(ValueNaming { function, symbols });
    let working = stage("allocate", name, || allocate::allocate(&mut routine, options, naming));
    if options.verify {
        stage("verify", name, || check::check(&routine).unwrap_or_else(|fault| panic!("wrong allocation: {fault}")));
    }
    let destroyed = if reach == DescriptorReach::Function { clobbers.made_by(&routine) } else { abi::CALLER_SAVED };
    let (frame, order) = stage("layout", name, || {
        upper_halves::clear(&mut routine);
        let mut frame = Frame::plan(&mut routine, function, options);
        if reach == DescriptorReach::Block {
            return (frame, layout::in_program_order(&routine));
        }
        flags::reuse(&mut routine, &frame);
        zeros::shorten(&mut routine);
        let order = layout::by_frequency(&mut routine, &mut frame, function, options);
        (frame, order)
    });
    let code = stage("encode", name, || encode::encode(&routine, &frame, &order, function, symbols, options));
    let personality =
        function.entry.cleanups.and_then(|own| Some((own.personality, frame.distance_below_frame_pointer(own.head)?)));
    let code = MachineCode {
        steps: working.steps,
        spill_count: working.spill_count,
        folds: routine.folds,
        personality,
        faults: routine.faults,
        ..code
    };
    (code, destroyed)
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub reach: DescriptorReach,
    /// How many general registers the allocator may use, within [`REGISTER_COUNTS`].
    pub registers: Option<u8>,
    pub output: Output,
    /// `-fno-omit-frame-pointer`
    pub keeps_frame_pointer: bool,
    /// `-fstack-clash-protection`: the prologue touches each page of a large frame in turn.
    pub probes_stack: bool,
    /// A crash is to be reported at the place of the instruction, so a load stays within its expression.
    pub reports_places: bool,
    /// `-Os`, and for a `cold` function: nothing is aligned, and no code is repeated to save a jump.
    pub favours_size: bool,
    /// Prove the allocation right with the symbolic checker.
    pub verify: bool,
    /// Fill in [`MachineCode::assembly`](code::MachineCode::assembly).
    pub assembly: Option<Syntax>,
    /// Fill in [`MachineCode::steps`](code::MachineCode::steps).
    pub record_steps: bool,
}

impl Options {
    /// Whether the function has one whatever its statements are.
    fn has_frame_pointer(&self, function: &Function) -> bool {
        let entry = &function.entry;
        self.keeps_frame_pointer
            || self.reach == DescriptorReach::Block
            || entry.realigns_stack
            || entry.cleanups.is_some()
    }

    /// Whether a debugger is to find each variable of the function at one place in the frame.
    fn keeps_variables_home(&self, function: &Function) -> bool {
        function.debug.is_some() && !function.has_variable_states() && self.reach == DescriptorReach::Block
    }
}

/// A store needs its address and its value in registers at once.
pub const REGISTER_COUNTS: std::ops::RangeInclusive<u8> = 2..=15;

/// How far the register and address descriptors are carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DescriptorReach {
    /// `-O0`: live values go home at the end of each block.
    Block,
    /// From `-O1` on: across the edges of the flow graph.
    Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// For reading.
    Intel,
    /// For GNU as, whose Intel syntax mistakes symbols such as `rax` or `byte` for its own words.
    Att,
}
