//! Writes an object as text for GNU as. The back end has written the instructions; this adds all that stands round
//! them.
//!
//! The assembler may choose other encodings than tacc's own, so the text never states an offset within code. Unwind
//! steps and line numbers become directives, and whatever else points into a function gets a label there.

use std::collections::BTreeSet;
use std::fmt::{Display, Write};
use std::ops::Range;

use object::elf;

use super::unwind::{ADDRESS_ENCODING, DATA_ENCODING};
use super::{
    Atom, FunctionDetails, LineRow, Object, PRODUCER, Personality, Relocation, Section, SectionId, SymbolDefinition,
    SymbolId, Target,
};
use crate::source::Span;
use crate::x86::assembler_name;
use crate::x86::code::{AssemblyLine, LineKind, UnwindStep};

const BYTES_PER_LINE: usize = 32;

pub struct AssemblyFile {
    pub text: String,
    /// The bytes of the text that each `asm` of the source has become, and its place there.
    pub templates: Vec<(Range<usize>, Span)>,
}

struct AssemblyWriter<'a> {
    object: &'a Object<'a>,
    text: String,
    templates: Vec<(Range<usize>, Span)>,
    /// The places within functions that need a label, each as a symbol's number and an offset.
    code_labels: BTreeSet<(u32, i64)>,
}

impl Object<'_> {
    pub fn assembly(&self) -> AssemblyFile {
        let code_labels = self.atoms().flat_map(|atom| &atom.relocations).filter_map(|each| self.code_label(each));
        let mut text = AssemblyWriter {
            object: self,
            text: String::new(),
            templates: Vec::new(),
            code_labels: code_labels.collect(),
        };
        text.directive(format_args!(".file {}", quoted(self.source_name.as_bytes())));
        for (number, file) in (1..).zip(&self.files) {
            text.directive(format_args!(".file {number} {}", quoted(file.as_bytes())));
        }
        self.templates.iter().for_each(|(template, span)| text.template(template, *span));
        self.sections.iter().for_each(|(id, section)| text.section(id, section));
        text.text.push('\n');
        self.symbols.keys().for_each(|symbol| text.symbol_without_atom(symbol));
        // A template may put anything in the object, so tacc's linker must not take that for one of its own.
        let helper = if text.templates.is_empty() { "" } else { "GNU as for " };
        text.directive(format_args!(".ident \"{helper}{PRODUCER}\""));
        text.directive(".section .note.GNU-stack,\"\",@progbits");
        AssemblyFile { text: text.text, templates: text.templates }
    }

    fn code_label(&self, relocation: &Relocation) -> Option<(u32, i64)> {
        let Target::Atom(symbol) = relocation.target else { return None };
        (self.symbols[symbol].kind == elf::STT_FUNC).then_some((symbol.as_u32(), relocation.addend))
    }
}

impl AssemblyWriter<'_> {
    fn directive(&mut self, text: impl Display) {
        let _ = writeln!(self.text, "\t{text}");
    }

    fn label(&mut self, name: &str) {
        let _ = writeln!(self.text, "{name}:");
    }

    fn name(&self, symbol: SymbolId) -> String {
        assembler_name(self.object.symbols[symbol].name).into_owned()
    }

    fn section(&mut self, id: SectionId, Section { header, atoms }: &Section) {
        let letters = [
            (elf::SHF_ALLOC, 'a'),
            (elf::SHF_WRITE, 'w'),
            (elf::SHF_EXECINSTR, 'x'),
            (elf::SHF_TLS, 'T'),
            (elf::SHF_GNU_RETAIN, 'R'),
        ];
        let letters: String =
            letters.iter().filter(|&&(flag, _)| header.flags.contains(flag)).map(|&(_, letter)| letter).collect();
        let kind = if header.kind == elf::SHT_NOBITS { ",@nobits" } else { "" };
        match &header.name[..] {
            ".text" => self.directive(".text"),
            name => self.directive(format_args!(".section {},\"{letters}\"{kind}", assembler_name(name))),
        }
        if !header.flags.contains(elf::SHF_ALLOC) {
            self.label(&section_label(id));
        }
        // The assembler makes the line table itself, from the `.loc` directives.
        if header.name != ".debug_line" {
            atoms.iter().for_each(|atom| self.atom(atom));
        }
    }

    /// The directives that give a symbol its binding, visibility and type.
    fn declare(&mut self, id: SymbolId) {
        let (symbol, name) = (&self.object.symbols[id], self.name(id));
        let is_defined = symbol.definition != SymbolDefinition::Elsewhere;
        match symbol.binding {
            elf::STB_WEAK => self.directive(format_args!(".weak {name}")),
            elf::STB_GLOBAL if is_defined => self.directive(format_args!(".globl {name}")),
            _ => {}
        }
        match symbol.visibility {
            elf::STV_PROTECTED => self.directive(format_args!(".protected {name}")),
            elf::STV_HIDDEN => self.directive(format_args!(".hidden {name}")),
            _ => {}
        }
        let kind = match symbol.kind {
            elf::STT_FUNC => "function",
            elf::STT_GNU_IFUNC => "gnu_indirect_function",
            _ => "object",
        };
        if is_defined {
            self.directive(format_args!(".type {name}, @{kind}"));
        }
    }

    fn symbol_without_atom(&mut self, id: SymbolId) {
        match self.object.symbols[id].definition {
            SymbolDefinition::Atom => return,
            SymbolDefinition::Elsewhere => {}
            SymbolDefinition::Alias(target) => {
                self.directive(format_args!(".set {}, {}", self.name(id), self.name(target)))
            }
            SymbolDefinition::Common { size, align } => {
                self.directive(format_args!(".comm {}, {size}, {align}", self.name(id)))
            }
        }
        self.declare(id);
    }

    fn atom(&mut self, atom: &Atom) {
        self.text.push('\n');
        if atom.align > 1 {
            self.directive(format_args!(".balign {}", atom.align));
        }
        let Some(symbol) = atom.symbol else { return self.data(atom) };
        let name = self.name(symbol);
        if !self.object.symbols[symbol].is_label() {
            self.declare(symbol);
            if atom.code.is_none() {
                self.directive(format_args!(".size {name}, {}", atom.size));
            }
        }
        self.label(&name);
        match &atom.code {
            Some(code) => self.function(symbol, code),
            None => self.data(atom),
        }
    }

    fn function(&mut self, symbol: SymbolId, code: &FunctionDetails) {
        let (name, number) = (self.name(symbol), symbol.as_u32());
        let labels: Vec<_> = self.code_labels.range((number, 0)..(number + 1, 0)).copied().collect();
        let mut labels = labels.into_iter().peekable();
        let (mut rows, mut steps) = (code.lines.iter().peekable(), code.unwind.iter().peekable());
        let end = code.listing.iter().rposition(|line| line.kind.is_code()).map_or(0, |last| last + 1);
        self.directive(".cfi_startproc");
        if let Some(Personality { routine, data }) = code.personality {
            self.directive(format!(".cfi_personality {}, {}", ADDRESS_ENCODING.0, self.name(routine)));
            self.directive(format_args!(".cfi_lsda {}, {data}", DATA_ENCODING.0));
        }
        for line in &code.listing[..end] {
            while let Some(&(_, step)) = steps.next_if(|&&(offset, _)| offset <= line.offset) {
                self.unwind_step(step);
            }
            while let Some(place) = labels.next_if(|&(_, offset)| offset <= line.offset.into()) {
                self.label(&code_label(place));
            }
            // A variable's location may end after the first byte of an instruction.
            if let Some(place) = labels.next_if(|&(_, offset)| offset < (line.offset + line.length).into()) {
                self.directive(format_args!(".set {}, . + 1", code_label(place)));
            }
            while let Some(&row) = rows.next_if(|row| row.offset <= line.offset && line.kind.is_code()) {
                self.line_row(row);
            }
            self.line(line);
        }
        labels.for_each(|place| self.label(&code_label(place)));
        self.directive(".cfi_endproc");
        self.directive(format_args!(".size {name}, .-{name}"));
        code.listing[end..].iter().for_each(|line| self.line(line));
    }

    fn line(&mut self, line: &AssemblyLine) {
        match line.kind {
            LineKind::Label => self.label(&line.text),
            LineKind::Template => self.template(&line.text, line.span),
            LineKind::Instruction | LineKind::Directive => self.directive(&line.text),
        }
    }

    fn template(&mut self, text: &str, span: Span) {
        let start = self.text.len();
        self.directive(text);
        self.templates.push((start..self.text.len(), span));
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

    fn line_row(&mut self, row: LineRow) {
        let mark = if row.ends_prologue { " prologue_end" } else { "" };
        self.directive(format_args!(".loc {} {} 0{mark}", row.file, row.line));
    }

    fn data(&mut self, atom: &Atom) {
        let mut start = 0;
        for relocation in &atom.relocations {
            self.bytes(atom, start, relocation.offset);
            let value = self.value(relocation);
            let (directive, size) = match relocation.kind {
                elf::R_X86_64_64 => (format!(".quad {value}"), 8),
                elf::R_X86_64_32 => (format!(".long {value}"), 4),
                elf::R_X86_64_PC32 => (format!(".long {value} - ."), 4),
                elf::R_X86_64_DTPOFF32 => (format!(".long {value}@dtpoff"), 4),
                _ => unreachable!("only code has other relocations"),
            };
            self.directive(directive);
            start = relocation.offset + size;
        }
        self.bytes(atom, start, atom.size);
    }

    fn value(&self, relocation: &Relocation) -> String {
        let base = match relocation.target {
            _ if let Some(place) = self.object.code_label(relocation) => return code_label(place),
            Target::Symbol(symbol) | Target::Atom(symbol) => self.name(symbol),
            Target::Section(id) => section_label(id),
        };
        if relocation.addend == 0 { base } else { format!("{base}{:+}", relocation.addend) }
    }

    fn bytes(&mut self, atom: &Atom, start: u64, end: u64) {
        let stored = |offset: u64| (offset as usize).min(atom.bytes.len());
        let bytes = &atom.bytes[stored(start)..stored(end)];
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

fn code_label((symbol, offset): (u32, i64)) -> String {
    format!(".Lcode{symbol}_{offset}")
}

fn section_label(section: SectionId) -> String {
    format!(".Lsection{}", section.as_u32())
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
