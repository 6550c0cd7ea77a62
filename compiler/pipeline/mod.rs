//! The way from a source file to an object, which every command takes as far as it needs:
//!
//! ```text
//! source --translate--> three-address code --optimize--> --generate--> machine code --emit--> object or assembly
//! ```

mod piecemeal;

use std::ffi::OsString;

use crate::emit::{self, CompiledUnit};
use crate::front::{self, Outcome, TextForm};
use crate::link::assembler::Assembler;
use crate::link::object::{AssemblyFile, Object};
use crate::opt::{self, Change, Ending, Hardening, Level, Plan};
use crate::reader::{self, FragmentOptions, Purpose};
use crate::source::{Diagnostic, Origin, SourceFile, Sources, Span};
use crate::tac::{Function, Output, Program, Statement, Symbols};
use crate::work;
use crate::x86::code::MachineCode;
use crate::x86::{self, DescriptorReach, Syntax};
use crate::{link, lto};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    Tac,
    Assembly,
    /// Assembly that goes through the C preprocessor first.
    AssemblyWithMacros,
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub file: &'a SourceFile,
    pub language: Language,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Machine {
    #[default]
    #[value(name = "x86-64", aliases = ["x86", "x86_64"])]
    X86,
    /// A load-store machine: LD, ST, and operations on three registers
    Textbook,
}

/// All that decides what a source compiles to.
#[derive(Clone, Default)]
pub struct Settings {
    pub front: front::Options,
    pub fragment: FragmentOptions,
    pub emit: emit::Options,
    pub assembler: Assembler,
    /// It decides how registers are allocated, whatever the plan.
    pub level: Level,
    pub plan: Plan,
    pub hardening: Hardening,
    pub keeps_frame_pointer: bool,
    pub registers: Option<u8>,
    /// What the views allocate registers for. Objects are always for x86-64.
    pub machine: Machine,
    pub verify: bool,
    pub gives_remarks: bool,
    /// `-flto`
    pub carries_code: bool,
}

/// A source's object file.
pub struct Compiled {
    pub name: String,
    pub object: Vec<u8>,
    pub symbols: Symbols,
    /// Whether it must be linked with the harness that runs fragments.
    pub is_fragment: bool,
}

impl Source<'_> {
    /// Roughly how many statements' worth of work it is, headers included.
    pub fn size(&self) -> usize {
        1000 + self.file.text().len() / 16
    }
}

impl Settings {
    fn output(&self) -> Output {
        if self.front.shared_code { Output::SharedLibrary } else { Output::Executable }
    }

    /// Whether objects say which source their code comes from, for a debugger or for reports at run time.
    pub fn describes_source(&self) -> bool {
        self.front.debug_info || self.front.reports_places
    }

    /// For code that goes on to the back end, with nothing recorded.
    pub fn optimizer(&self) -> opt::Settings {
        opt::Settings { output: self.output(), verify: self.verify, record: false, ending: Ending::Plain, cutoff: None }
    }

    /// For machine code alone, with nothing recorded.
    pub fn back_end(&self) -> x86::Options {
        x86::Options {
            reach: if self.level == Level::O0 { DescriptorReach::Block } else { DescriptorReach::Function },
            registers: self.registers,
            output: self.output(),
            keeps_frame_pointer: self.keeps_frame_pointer,
            probes_stack: self.hardening.probes_stack,
            reports_places: self.front.reports_places,
            favours_size: self.plan.liberties.favours_size,
            verify: self.verify,
            assembly: None,
            record_steps: false,
        }
    }
}

/// The source as three-address code, before any pass.
pub fn translate(source: Source, sources: &Sources, settings: &Settings) -> Outcome<Program> {
    match source.language {
        Language::C => front::compile(source.file, sources, &settings.front),
        Language::Tac => {
            let (value, mut diagnostics) = work::stage("read", None, || reader::read(source.file, &settings.fragment));
            diagnostics.retain(|diagnostic| diagnostic.is_error() || !settings.front.warnings.silent);
            Outcome { value, diagnostics, dependencies: Vec::new() }
        }
        Language::Assembly | Language::AssemblyWithMacros => {
            let message = format!("'{}' is assembly, which has no three-address code", source.file.name());
            Outcome::failure(Diagnostic::error(Span::default(), message))
        }
    }
}

/// The source's code after the plan's passes, with their changes if `optimizer` asks for them.
pub fn optimize(
    source: Source,
    sources: &Sources,
    settings: &Settings,
    optimizer: &opt::Settings,
) -> Outcome<(Program, Vec<Change>)> {
    translate(source, sources, settings).then(|program| run_passes(program, sources, settings, optimizer))
}

fn run_passes(
    mut program: Program,
    sources: &Sources,
    settings: &Settings,
    optimizer: &opt::Settings,
) -> Outcome<(Program, Vec<Change>)> {
    let optimizer = &opt::Settings { record: optimizer.record || settings.gives_remarks, ..*optimizer };
    let mut changes = opt::optimize(&mut program, &settings.plan, optimizer);
    opt::quote(&mut changes, sources);
    if optimizer.ending == Ending::Plain {
        opt::dismiss_queries(&mut program);
        opt::harden(&mut program, settings.hardening);
    }
    let mut diagnostics = Vec::new();
    if program.symbols.values().any(|info| info.objection.is_some()) {
        diagnostics.extend(program.functions.iter().flat_map(|own| objections(own, &program.symbols, settings)));
    }
    if settings.gives_remarks {
        diagnostics.extend(remarks(&changes, sources));
    }
    Outcome::checked((program, changes), diagnostics)
}

/// What the passes have said of the loops, in the order of the source.
fn remarks(changes: &[Change], sources: &Sources) -> Vec<Diagnostic> {
    let mut remarks = opt::remarks(changes);
    remarks.retain(|remark| !sources.is_system(remark.span));
    remarks.sort_by_key(|remark| sources.line(remark.span).map(|(file, line)| (file.name(), line)));
    remarks.into_iter().map(|remark| Diagnostic::on_loop(remark.span, &remark.text)).collect()
}

/// What the attributes `error` and `warning` say of the calls that the optimizer has left.
fn objections(function: &Function, symbols: &Symbols, settings: &Settings) -> Vec<Diagnostic> {
    let objection = |statement: &Statement| {
        let callee = &symbols[statement.op.call()?.direct_callee()?];
        let objection = callee.objection.as_ref().filter(|own| own.is_error || !settings.front.warnings.silent)?;
        let message = format!("'{}' is not to be called: {}", callee.name, objection.message);
        Some(if objection.is_error {
            Diagnostic::error(statement.span, message)
        } else {
            Diagnostic::warning(statement.span, message)
        })
    };
    function.statements().filter_map(objection).collect()
}

/// The machine code of each function, in order.
pub fn generate(program: &Program, options: &x86::Options) -> Vec<MachineCode> {
    x86::compile(program, &program.functions.iter().collect::<Vec<_>>(), options)
}

/// Takes an optimized program the rest of the way to an object file.
pub fn finish(mut program: Program, name: &str, sources: &Sources, settings: &Settings) -> Outcome<Compiled> {
    let is_fragment = program.functions.iter().any(|function| function.is_fragment());
    if is_fragment && settings.fragment.purpose == Purpose::Run {
        reader::add_checks(&mut program, sources);
    }
    let object = if program.needs_assembler() || !settings.assembler.options.is_empty() {
        generate_object(&mut program, name, sources, settings, Some(Syntax::Att), |object| object.assembly())
            .then(|text| assemble(&text, name, &[], settings))
    } else {
        generate_object(&mut program, name, sources, settings, None, |object| object.elf_file())
    };
    object.map(|object| Compiled { name: name.to_owned(), object, symbols: program.symbols, is_fragment })
}

/// Generates the program's code, and gives what `writer` makes of the object.
fn generate_object<T>(
    program: &mut Program,
    name: &str,
    sources: &Sources,
    settings: &Settings,
    assembly: Option<Syntax>,
    writer: fn(Object) -> T,
) -> Outcome<T> {
    let place_table = settings.front.reports_places.then(|| emit::declare_table(program, settings.output()));
    let code = generate(program, &x86::Options { assembly, ..settings.back_end() });
    let unit = CompiledUnit { name, program, code: &code, sources, options: &settings.emit, place_table };
    write(unit, if assembly.is_some() { "assembly" } else { "object" }, writer)
}

/// What `writer` makes of the unit's object, unless the back end has found errors.
fn write<T>(unit: CompiledUnit, stage: &'static str, writer: fn(Object) -> T) -> Outcome<T> {
    let faults = unit.code.iter().flat_map(|code| &code.faults);
    let errors = faults.map(|(span, message)| Diagnostic::error(*span, message)).chain(unit.misplaced_data()).collect();
    Outcome::checked((), errors).map(|()| work::stage(stage, None, || writer(unit.object())))
}

fn assemble(file: &AssemblyFile, name: &str, options: &[OsString], settings: &Settings) -> Outcome<Vec<u8>> {
    let (value, diagnostics) = work::stage("assemble", None, || settings.assembler.run(file, name, options));
    Outcome { value, diagnostics, dependencies: Vec::new() }
}

/// Takes a program that no pass has changed yet all the way to an object file.
pub fn compile_program(program: Program, name: &str, sources: &Sources, settings: &Settings) -> Outcome<Compiled> {
    run_passes(program, sources, settings, &settings.optimizer())
        .then(|(program, _)| finish(program, name, sources, settings))
}

pub fn compile(source: Source, sources: &Sources, settings: &Settings) -> Outcome<Compiled> {
    let name = source.file.name();
    if source.language == Language::C && piecemeal::is_possible(settings) {
        return piecemeal::compile(source, sources, settings);
    }
    if matches!(source.language, Language::C | Language::Tac) {
        return translate(source, sources, settings).then(|program| {
            let payload = lto::payload(&program, settings);
            compile_program(program, name, sources, settings).map(|mut compiled| {
                payload.inspect(|payload| lto::attach(&mut compiled.object, payload));
                compiled
            })
        });
    }
    let folders = settings.front.search.user.iter().flat_map(|folder| ["-I".into(), folder.into()]);
    let options: Vec<OsString> = folders.chain(settings.emit.debug_info.then(|| "-g".into())).collect();
    let object = assembly(source, sources, settings)
        .then(|text| assemble(&AssemblyFile { text, templates: Vec::new() }, name, &options, settings));
    object.map(|object| Compiled { name: name.to_owned(), object, symbols: Symbols::new(), is_fragment: false })
}

/// The source as text for GNU as.
pub fn assembly(source: Source, sources: &Sources, settings: &Settings) -> Outcome<String> {
    let name = source.file.name();
    match source.language {
        Language::C | Language::Tac => {
            optimize(source, sources, settings, &settings.optimizer()).then(|(mut program, _)| {
                generate_object(&mut program, name, sources, settings, Some(Syntax::Att), |own| own.assembly().text)
            })
        }
        Language::Assembly => {
            let text = format!("# 1 {name:?}\n{}\n", source.file.text());
            Outcome::success(text)
        }
        Language::AssemblyWithMacros => preprocess(source, sources, settings, TextForm::WithLineMarkers)
            .map(|text| String::from_utf8_lossy(&text).into_owned()),
    }
}

/// The text that `-E` prints.
pub fn preprocess(source: Source, sources: &Sources, settings: &Settings, form: TextForm) -> Outcome<Vec<u8>> {
    let options = front::Options { for_assembler: source.language != Language::C, ..settings.front.clone() };
    front::preprocess(source.file, sources, &options, form)
}

/// The object for a piece of C that tacc carries with it.
pub fn runtime(name: &str, text: String, sources: &Sources, settings: &Settings) -> Outcome<Compiled> {
    match sources.add_bytes(name, text.into_bytes(), Origin { is_system: true, ..Origin::default() }) {
        Ok(file) => compile(Source { file, language: Language::C }, sources, settings),
        Err(cause) => Outcome::failure(Diagnostic::error(Span::default(), cause.to_string())),
    }
}

impl From<Compiled> for link::Input {
    fn from(Compiled { name, object, symbols, .. }: Compiled) -> link::Input {
        let spans = symbols.into_iter().map(|(_, info)| (info.name, info.span)).collect();
        link::Input::Compiled { name, object, spans }
    }
}

impl<T> Outcome<T> {
    pub fn success(value: T) -> Outcome<T> {
        Outcome { value: Some(value), diagnostics: Vec::new(), dependencies: Vec::new() }
    }

    /// A success, unless one of `diagnostics` is an error.
    fn checked(value: T, diagnostics: Vec<Diagnostic>) -> Outcome<T> {
        let value = (!diagnostics.iter().any(Diagnostic::is_error)).then_some(value);
        Outcome { value, diagnostics, dependencies: Vec::new() }
    }

    pub fn failure(error: Diagnostic) -> Outcome<T> {
        Outcome { value: None, diagnostics: vec![error], dependencies: Vec::new() }
    }

    /// The outcome of one more step, which is taken only if there has been no error.
    pub fn map<U>(self, step: impl FnOnce(T) -> U) -> Outcome<U> {
        self.and_then(|value| Ok(step(value)))
    }

    /// The same, for a step that has diagnostics of its own.
    pub fn then<U>(mut self, step: impl FnOnce(T) -> Outcome<U>) -> Outcome<U> {
        let value = self.value.map(step).and_then(|mut next| {
            self.diagnostics.append(&mut next.diagnostics);
            next.value
        });
        Outcome { value, diagnostics: self.diagnostics, dependencies: self.dependencies }
    }

    pub fn and_then<U>(self, step: impl FnOnce(T) -> Result<U, Diagnostic>) -> Outcome<U> {
        let Outcome { value, mut diagnostics, dependencies } = self;
        let value = value.and_then(|value| step(value).map_err(|error| diagnostics.push(error)).ok());
        Outcome { value, diagnostics, dependencies }
    }
}
