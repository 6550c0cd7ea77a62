//! The start-up code of executables from tacc's own linker. C cannot express it, so it is a list of instructions.
//!
//! The kernel enters `_start` with `argc` on top of the stack and `argv` after it, and the dynamic linker leaves its
//! own exit function in `rdx`. glibc's `__libc_start_main(main, argc, argv, 0, 0, exit_function, stack_end)` then runs
//! the constructors, `main` and `exit`.

use iced_x86::Register::{EBP, ECX, R8D, R9, RDI, RDX, RIP, RSI, RSP};
use iced_x86::{Code, Encoder, IcedError, Instruction, MemoryOperand};

use object::elf;

use super::object::{
    self as model, Atom, Object, Relocation, SectionHeader, Symbol, SymbolDefinition, SymbolId, Target,
};
use crate::x86::code::UnwindStep;

pub const ENTRY: &str = "_start";
pub const LIBC_ENTRY: &str = "__libc_start_main";

/// An instruction, and the symbol whose entry in the global offset table it reads.
type Line = (Instruction, Option<SymbolId>);

fn instructions(main: SymbolId, libc_entry: SymbolId) -> Result<[Line; 12], IcedError> {
    let table_entry = MemoryOperand::with_base_displ_size(RIP, 0, 8);
    Ok([
        // A null frame pointer and, below, a null return address end a backtrace.
        (Instruction::with2(Code::Xor_rm32_r32, EBP, EBP)?, None),
        (Instruction::with2(Code::Mov_rm64_r64, R9, RDX)?, None),
        (Instruction::with1(Code::Pop_r64, RSI)?, None),
        (Instruction::with2(Code::Mov_rm64_r64, RDX, RSP)?, None),
        (Instruction::with2(Code::And_rm64_imm8, RSP, -16)?, None),
        (Instruction::with1(Code::Pushq_imm8, 0)?, None),
        (Instruction::with1(Code::Push_r64, RSP)?, None),
        (Instruction::with2(Code::Xor_rm32_r32, R8D, R8D)?, None),
        (Instruction::with2(Code::Xor_rm32_r32, ECX, ECX)?, None),
        (Instruction::with2(Code::Mov_r64_rm64, RDI, table_entry)?, Some(main)),
        (Instruction::with1(Code::Call_rm64, table_entry)?, Some(libc_entry)),
        (Instruction::with(Code::Hlt), None),
    ])
}

/// The object that every executable starts with.
pub fn object() -> Vec<u8> {
    let mut object = object_with_handle();
    let entry = Symbol { kind: elf::STT_FUNC, definition: SymbolDefinition::Atom, ..Symbol::undefined(ENTRY) };
    let [entry, main, libc_entry] =
        [entry, Symbol::undefined("main"), Symbol::undefined(LIBC_ENTRY)].map(|symbol| object.symbols.push(symbol));
    let code = instructions(main, libc_entry).and_then(|lines| encode(&lines)).expect("the start-up code is valid");
    let text = object.section(SectionHeader::text());
    object.add(text, Atom { symbol: Some(entry), ..code });
    object.elf_file()
}

/// An object with only `__dso_handle`, which the system's linker needs where gcc's start files are not installed.
pub fn handle_object() -> Vec<u8> {
    object_with_handle().elf_file()
}

/// `__dso_handle` holds its own address, by which `atexit` tells one executable or library from another.
fn object_with_handle() -> Object<'static> {
    let mut object = Object::new("start");
    let (kind, visibility, definition) = (elf::STT_OBJECT, elf::STV_HIDDEN, SymbolDefinition::Atom);
    let handle = object.symbols.push(Symbol { kind, visibility, definition, ..Symbol::undefined("__dso_handle") });
    let section = object.section(SectionHeader::relocated_constants());
    object.add(section, Atom { symbol: Some(handle), ..Atom::pointer_to(handle) });
    object
}

fn encode(lines: &[Line]) -> Result<Atom<'static>, IcedError> {
    const STACK_POINTER: u8 = 7;
    let (mut encoder, mut relocations, mut end) = (Encoder::new(64), Vec::new(), 0);
    for (instruction, target) in lines {
        end += encoder.encode(instruction, end)? as u64;
        let (kind, target) = (elf::R_X86_64_REX_GOTPCRELX, target.map(Target::Symbol));
        relocations.extend(target.map(|target| Relocation { offset: end - 4, kind, target, addend: -4 }));
    }
    let unwind = &[(0, UnwindStep::FrameAddress { register: STACK_POINTER, offset: 16 })];
    let code = model::FunctionDetails { personality: None, size: end as u32, unwind, listing: &[], lines: Vec::new() };
    Ok(Atom { code: Some(code), ..Atom::new(encoder.take_buffer(), 16, relocations) })
}
