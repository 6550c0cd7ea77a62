//! Writes a unit as text for GNU as. The back end has written the instructions; this adds all that stands round them.

use std::fmt::{Display, Write};

use object::elf;
use rustc_hash::FxHashMap;

use super::dwarf::{LineRow, line_rows};
use super::unit::{Debugging, PRODUCER, Section, Unit};
use crate::tac::{Data, Linkage, Symbol, SymbolKind, Visibility};
use crate::x86::assembler_name;
use crate::x86::code::{LineKind, MachineCode, UnwindStep};

const BYTES_PER_LINE: usize = 32;

struct Writer<'a> {
    unit: Unit<'a>,
    text: String,
    section: String,
    /// The number that a `.file` directive gave each source file.
    files: FxHashMap<&'a str, usize>,
}

impl Unit<'_> {
    /// The text of the unit's `.s` file. The code must have been compiled with its assembly, in AT&T syntax.
    pub fn assembly(self) -> String {
        let mut writer =
            Writer { unit: self, text: String::new(), section: String::new(), files: FxHashMap::default() };
        writer.directive(format_args!(".file {}", quoted(self.name.as_bytes())));
        writer.directive(".text");
        self.code.iter().for_each(|code| writer.function(code));
        self.program.data.iter().for_each(|data| writer.data(data));
        writer.text.push('\n');
        for (section, function) in self.hooks() {
            writer.enter(section);
            writer.directive(".balign 8");
            writer.directive(format_args!(".quad {}", writer.name(function)));
        }
        for &(alias, target) in &self.program.aliases {
            writer.declare(alias);
            writer.directive(format_args!(".set {}, {}", writer.name(alias), writer.name(target)));
        }
        self.undefined_symbols().into_iter().for_each(|symbol| writer.qualify(symbol));
        writer.directive(format_args!(".ident \"{PRODUCER}\""));
        writer.directive(".section .note.GNU-stack,\"\",@progbits");
        writer.text
    }
}

impl<'a> Writer<'a> {
    fn directive(&mut self, text: impl Display) {
        let _ = writeln!(self.text, "\t{text}");
    }

    fn label(&mut self, name: &str) {
        let _ = writeln!(self.text, "{name}:");
    }

    fn name(&self, symbol: Symbol) -> String {
        assembler_name(&self.unit.program.symbols[symbol].name).into_owned()
    }

    fn enter(&mut self, Section { name, kind, flags }: Section) {
        if self.section == name {
            return;
        }
        let letters = [(elf::SHF_ALLOC, 'a'), (elf::SHF_WRITE, 'w'), (elf::SHF_TLS, 'T')];
        let letters: String =
            letters.iter().filter(|&&(flag, _)| flags.contains(flag)).map(|&(_, letter)| letter).collect();
        let kind = if kind == elf::SHT_NOBITS { ",@nobits" } else { "" };
        self.directive(format_args!(".section {name},\"{letters}\"{kind}"));
        self.section = name;
    }

    /// The directives that hold for a symbol whether or not it is defined here.
    fn qualify(&mut self, symbol: Symbol) {
        let (info, name) = (&self.unit.program.symbols[symbol], self.name(symbol));
        if info.linkage == Linkage::Weak {
            self.directive(format_args!(".weak {name}"));
        }
        match info.visibility {
            Visibility::Default => {}
            Visibility::Protected => self.directive(format_args!(".protected {name}")),
            Visibility::Hidden => self.directive(format_args!(".hidden {name}")),
        }
    }

    fn declare(&mut self, symbol: Symbol) {
        let (info, name) = (&self.unit.program.symbols[symbol], self.name(symbol));
        if info.linkage == Linkage::External {
            self.directive(format_args!(".globl {name}"));
        }
        self.qualify(symbol);
        let kind = if info.kind == SymbolKind::Function { "function" } else { "object" };
        self.directive(format_args!(".type {name}, @{kind}"));
    }

    fn function(&mut self, code: &MachineCode) {
        let name = self.name(code.symbol);
        self.text.push('\n');
        self.directive(format_args!(".balign {}", code.align));
        self.declare(code.symbol);
        self.label(&name);
        self.directive(".cfi_startproc");
        let rows = if self.unit.debugging == Debugging::Full { line_rows(code, self.unit.sources) } else { Vec::new() };
        let (mut rows, mut steps) = (rows.into_iter().peekable(), code.unwind.iter().peekable());
        let end = code.assembly.iter().rposition(|line| line.kind == LineKind::Instruction).map_or(0, |last| last + 1);
        for line in &code.assembly[..end] {
            while let Some(&(_, step)) = steps.next_if(|&&(offset, _)| offset <= line.offset) {
                self.unwind_step(step);
            }
            while let Some(row) = rows.next_if(|row| row.offset <= line.offset && line.kind == LineKind::Instruction) {
                self.line_row(row);
            }
            self.line(line.kind, &line.text);
        }
        self.directive(".cfi_endproc");
        self.directive(format_args!(".size {name}, .-{name}"));
        code.assembly[end..].iter().for_each(|line| self.line(line.kind, &line.text));
    }

    fn line(&mut self, kind: LineKind, text: &str) {
        if kind == LineKind::Label { self.label(text) } else { self.directive(text) }
    }

    fn unwind_step(&mut self, step: UnwindStep) {
        match step {
            UnwindStep::FrameAddress { register, offset } => {
                self.directive(format_args!(".cfi_def_cfa {register}, {offset}"))
            }
            UnwindStep::Saved { register, below } => self.directive(format_args!(".cfi_offset {register}, -{below}")),
            UnwindStep::Restored { register } => self.directive(format_args!(".cfi_restore {register}")),
        }
    }

    fn line_row(&mut self, row: LineRow<'a>) {
        let unused = self.files.len() + 1;
        let file = *self.files.entry(row.file).or_insert(unused);
        if file == unused {
            self.directive(format_args!(".file {file} {}", quoted(row.file.as_bytes())));
        }
        let mark = if row.ends_prologue { " prologue_end" } else { "" };
        self.directive(format_args!(".loc {file} {} 0{mark}", row.line));
    }

    fn data(&mut self, data: &Data) {
        let name = self.name(data.symbol);
        self.text.push('\n');
        self.enter(self.unit.section_for(data));
        if data.align > 1 {
            self.directive(format_args!(".balign {}", data.align));
        }
        if !name.starts_with(".L") {
            self.declare(data.symbol);
            self.directive(format_args!(".size {name}, {}", data.size));
        }
        self.label(&name);
        let mut start = 0;
        for address in &data.addresses {
            self.bytes(data, start, address.offset);
            let addend = if address.addend == 0 { String::new() } else { format!("{:+}", address.addend) };
            self.directive(format_args!(".quad {}{addend}", self.name(address.symbol)));
            start = address.offset + 8;
        }
        self.bytes(data, start, data.size);
    }

    fn bytes(&mut self, data: &Data, start: u64, end: u64) {
        let stored = |offset: u64| (offset as usize).min(data.bytes.len());
        let bytes = &data.bytes[stored(start)..stored(end)];
        let used = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        for line in bytes[..used].chunks(BYTES_PER_LINE) {
            if line.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
                self.directive(format_args!(".ascii {}", quoted(line)));
            } else {
                self.directive(format_args!(".byte {}", line.iter().map(u8::to_string).collect::<Vec<_>>().join(",")));
            }
        }
        if let zeros @ 1.. = end - start - used as u64 {
            self.directive(format_args!(".zero {zeros}"));
        }
    }
}

/// A string as GNU as reads it. Its hexadecimal escapes have no end, so these are octal.
fn quoted(bytes: &[u8]) -> String {
    let escaped = bytes.iter().map(|&byte| match byte {
        b'"' | b'\\' | b'\n' | b'\t' => byte.escape_ascii().to_string(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
