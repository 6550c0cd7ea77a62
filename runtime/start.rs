//! The start-up code of executables from tacc's own linker. C cannot express it, so it is a list of instructions.
//!
//! The kernel enters `_start` with `argc` on top of the stack and `argv` after it, and the dynamic linker leaves its
//! own exit function in `rdx`. glibc's `__libc_start_main(main, argc, argv, 0, 0, exit_function, stack_end)` then runs
//! the constructors, `main` and `exit`.

use iced_x86::Register::{EBP, ECX, R8D, R9, RDI, RDX, RIP, RSI, RSP};
use iced_x86::{Code, Encoder, IcedError, Instruction, MemoryOperand};

use super::{Debugging, Unit};
use crate::source::{Sources, Span};
use crate::tac::{Data, DataAddress, Linkage, Program, Symbol, SymbolInfo, SymbolKind, Visibility};
use crate::x86::code::{MachineCode, Relocation, RelocationKind, UnwindStep};

pub const ENTRY: &str = "_start";
pub const LIBC_ENTRY: &str = "__libc_start_main";

/// An instruction, and the symbol whose entry in the global offset table it reads.
type Line = (Instruction, Option<Symbol>);

fn instructions(main: Symbol, libc_entry: Symbol) -> Result<[Line; 12], IcedError> {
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
    let mut program = handle_program();
    let [entry, main, libc_entry] = [ENTRY, "main", LIBC_ENTRY].map(|name| {
        program.symbols.push(SymbolInfo::new(name.into(), SymbolKind::Function, Linkage::External, Span::default()))
    });
    let code = instructions(main, libc_entry).and_then(|lines| encode(entry, &lines));
    write(&program, &[code.expect("the start-up code is valid")])
}

/// An object with only `__dso_handle`, which the system's linker needs where gcc's start files are not installed.
pub fn handle_object() -> Vec<u8> {
    write(&handle_program(), &[])
}

/// `__dso_handle` holds its own address, by which `atexit` tells one executable or library from another.
fn handle_program() -> Program {
    let mut program = Program::default();
    let info = SymbolInfo::new("__dso_handle".into(), SymbolKind::Object, Linkage::External, Span::default());
    let symbol = program.symbols.push(SymbolInfo { visibility: Visibility::Hidden, ..info });
    let addresses = vec![DataAddress { offset: 0, symbol, addend: 0 }];
    program.data.push(Data { symbol, size: 8, align: 8, read_only: true, bytes: Vec::new(), addresses });
    program
}

fn encode(symbol: Symbol, lines: &[Line]) -> Result<MachineCode, IcedError> {
    const STACK_POINTER: u8 = 7;
    let (mut encoder, mut relocations, mut end) = (Encoder::new(64), Vec::new(), 0);
    for (instruction, target) in lines {
        end += encoder.encode(instruction, end.into())? as u32;
        let kind = RelocationKind::GotAddress;
        relocations.extend(target.map(|symbol| Relocation { offset: end - 4, kind, symbol, addend: -4 }));
    }
    Ok(MachineCode {
        bytes: encoder.take_buffer(),
        code_size: end,
        relocations,
        unwind: vec![(0, UnwindStep::FrameAddress { register: STACK_POINTER, offset: 16 })],
        ..MachineCode::empty(symbol, 16)
    })
}

fn write(program: &Program, code: &[MachineCode]) -> Vec<u8> {
    Unit { name: "start", program, code, sources: &Sources::default(), debugging: Debugging::UnwindTablesOnly }.object()
}
