//! The driver, which does what `cc` does: it takes each source as far as asked, and links.

use std::path::{Path, PathBuf};

use super::arguments::{BuildArguments, CompileArguments, LinkArguments, Order};
use super::console::{Console, say};
use super::inputs::{self, InputFile};
use super::output::{self, FileKind};
use super::{Done, Failure, error, usage};
use crate::front::{self, Dependency, Outcome, TextForm};
use crate::link::{self, Product};
use crate::pipeline::{self, Compiled, Language, Settings, Source};
use crate::reader::{self, Purpose};
use crate::source::{Diagnostic, Span};
use crate::tac::Program;
use crate::{opt, work};

/// How far each source is taken when there is no link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Rule,
    Preprocessed(TextForm),
    Checked,
    Assembly,
    Object,
}

struct Driver<'a> {
    arguments: &'a BuildArguments,
    files: &'a [InputFile<'a>],
    console: &'a Console,
}

pub fn build(arguments: &BuildArguments, order: &Order, console: &Console) -> Done {
    if arguments.list_passes {
        return output::print(
            opt::PASSES
                .iter()
                .map(|pass| format!("{:<14} {}\n", pass.name, pass.description))
                .collect::<String>()
                .as_bytes(),
        );
    }
    if arguments.compile.verbose {
        // Configure scripts look for "gcc" here before they pass options such as -fPIC.
        say(concat!("tacc version ", env!("CARGO_PKG_VERSION"), "\nTarget: x86_64-linux-gnu\nOptions: as for gcc\n"));
    }
    if arguments.files.is_empty() && arguments.link.libraries.is_empty() && arguments.link.linker_options.is_empty() {
        return if arguments.compile.verbose {
            Ok(())
        } else {
            Err(Failure::Usage(error("no input files").help("tacc --help shows how to use tacc")))
        };
    }
    let settings = arguments.compile.settings(order, console)?;
    let files = inputs::read(&arguments.files, &arguments.compile, order, &console.sources)?;
    let driver = Driver { arguments, files: &files, console };
    match goal(arguments) {
        Some(goal) => driver.translate_each(goal, &settings),
        None => driver.link(settings, order),
    }
}

fn goal(arguments: &BuildArguments) -> Option<Goal> {
    let form = match (arguments.macros_only, arguments.plain) {
        (true, _) => TextForm::Macros,
        (_, true) => TextForm::Plain,
        _ => TextForm::WithLineMarkers,
    };
    let goals = [
        (arguments.dependencies.replace_output(), Goal::Rule),
        (arguments.preprocess, Goal::Preprocessed(form)),
        (arguments.compile.is_syntax_only(), Goal::Checked),
        (arguments.assembly, Goal::Assembly),
        (arguments.compile_only, Goal::Object),
    ];
    goals.into_iter().find_map(|(is_chosen, goal)| is_chosen.then_some(goal))
}

impl Driver<'_> {
    fn translate_each(&self, goal: Goal, settings: &Settings) -> Done {
        let (sources, unused): (Vec<&InputFile>, Vec<_>) = self.files.iter().partition(|file| file.source.is_some());
        if sources.len() > 1 && self.arguments.output.is_some() && goal != Goal::Checked {
            return Err(usage("-o names one output, but without linking each source has its own"));
        }
        let is_unused = |file: &InputFile| format!("'{}' is not used, because nothing is linked", file.path.display());
        if let ([], [file, ..]) = (&sources[..], &unused[..]) {
            return Err(Failure::Error(
                error(is_unused(file)).help("a source ends in .c or .tac, or follows -x c or -x tac"),
            ));
        }
        self.console.report(unused.into_iter().map(|file| Diagnostic::warning(Span::default(), is_unused(file))));
        let outcomes = work::parallel_map(sources.iter().filter_map(|file| file.source), Source::size, |source| {
            self.translate(source, goal, settings)
        });
        let mut result = Ok(());
        for (file, mut outcome) in sources.into_iter().zip(outcomes) {
            let headers = std::mem::take(&mut outcome.dependencies);
            match self.console.accept(outcome) {
                Ok(bytes) => self.deliver(file, goal, &bytes, &headers)?,
                Err(failure) => result = Err(failure),
            }
        }
        result
    }

    fn translate(&self, source: Source, goal: Goal, settings: &Settings) -> Outcome<Vec<u8>> {
        let sources = &self.console.sources;
        match (goal, source.language) {
            (Goal::Rule, Language::C) => front::preprocess(source.file, sources, &settings.front, TextForm::Plain),
            (Goal::Preprocessed(form), Language::C) => front::preprocess(source.file, sources, &settings.front, form),
            (Goal::Assembly, _) => pipeline::assembly(source, sources, settings).map(String::into_bytes),
            (Goal::Object, _) => pipeline::compile(source, sources, settings).map(|compiled| compiled.object),
            _ => pipeline::translate(source, sources, settings).map(|_| source.file.text().into()),
        }
    }

    fn deliver(&self, file: &InputFile, goal: Goal, bytes: &[u8], headers: &[Dependency]) -> Done {
        let (named, dependencies) = (self.arguments.output.as_deref(), &self.arguments.dependencies);
        let (default, kind): (PathBuf, _) = match goal {
            Goal::Rule => {
                let path = dependencies.rule_file.as_deref().or(named).unwrap_or("-".as_ref());
                return self.write(
                    path,
                    &dependencies.rule(&file.output_name("o"), file.path, headers),
                    FileKind::Text,
                    headers,
                );
            }
            Goal::Checked => return self.write_rule(file, None, headers),
            Goal::Preprocessed(_) => ("-".into(), FileKind::Text),
            Goal::Assembly => (file.output_name("s"), FileKind::Text),
            Goal::Object => (file.output_name("o"), FileKind::Object),
        };
        self.write(named.unwrap_or(&default), bytes, kind, headers)?;
        self.write_rule(file, named.filter(|_| !matches!(goal, Goal::Preprocessed(_))), headers)
    }

    /// Writes the `.d` file for a source that went into `output`, if one is asked for.
    fn write_rule(&self, file: &InputFile, output: Option<&Path>, headers: &[Dependency]) -> Done {
        let dependencies = &self.arguments.dependencies;
        if !dependencies.accompany_output() {
            return Ok(());
        }
        let target = output.map_or_else(|| file.output_name("o"), Path::to_path_buf);
        let path = dependencies.rule_file.clone().unwrap_or_else(|| target.with_extension("d"));
        self.write(&path, &dependencies.rule(&target, file.path, headers), FileKind::Text, headers)
    }

    fn write(&self, path: &Path, bytes: &[u8], kind: FileKind, headers: &[Dependency]) -> Done {
        let inputs = self.files.iter().map(|file| file.path).chain(headers.iter().map(|header| header.path.as_ref()));
        work::stage("write", None, || output::write(path, bytes, kind, inputs))
    }

    fn link(&self, settings: Settings, order: &Order) -> Done {
        let BuildArguments { compile, link, output, .. } = self.arguments;
        let linked = Job { files: self.files, compile, link, order }.link(settings, self.console)?;
        let kind = if link.relocatable { FileKind::Object } else { FileKind::Executable };
        let all_headers: Vec<Dependency> = linked.headers.concat();
        self.write(output.as_deref().unwrap_or("a.out".as_ref()), &linked.image, kind, &all_headers)?;
        let sources = self.files.iter().filter(|file| file.source.is_some());
        sources.zip(&linked.headers).try_for_each(|(file, headers)| self.write_rule(file, output.as_deref(), headers))
    }
}

/// All that the command line says about one linked file.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub files: &'a [InputFile<'a>],
    pub compile: &'a CompileArguments,
    pub link: &'a LinkArguments,
    pub order: &'a Order,
}

pub struct Linked {
    pub image: Vec<u8>,
    /// What each source included.
    headers: Vec<Vec<Dependency>>,
}

impl Job<'_> {
    /// The settings as code must have them that is to be linked so.
    pub fn for_linking(self, mut settings: Settings) -> Settings {
        settings.fragment.purpose = Purpose::Run;
        settings.front.shared_code |= self.link.options(self.compile).product == Product::SharedLibrary;
        settings
    }

    /// Compiles the sources and links them with the rest, printing all diagnostics.
    pub fn link(self, settings: Settings, console: &Console) -> Done<Linked> {
        let settings = self.for_linking(settings);
        let sources = self.files.iter().filter_map(|file| file.source);
        let mut outcomes =
            work::parallel_map(sources, Source::size, |source| pipeline::compile(source, &console.sources, &settings));
        let headers = outcomes.iter_mut().map(|outcome| std::mem::take(&mut outcome.dependencies)).collect();
        let compiled: Vec<Done<Compiled>> = outcomes.into_iter().map(|outcome| console.accept(outcome)).collect();
        let image = self.link_compiled(compiled.into_iter().collect::<Done<_>>()?, &settings, console)?;
        Ok(Linked { image, headers })
    }

    /// The objects of the sources, from their optimized programs.
    pub fn finish(self, programs: Vec<Program>, settings: &Settings, console: &Console) -> Vec<Compiled> {
        let sources = self.files.iter().filter_map(|file| file.source);
        sources
            .zip(programs)
            .map(|(source, program)| pipeline::finish(program, source.file.name(), &console.sources, settings))
            .collect()
    }

    /// Links an object for each source, and any more after those, with the rest.
    pub fn link_compiled(self, mut compiled: Vec<Compiled>, settings: &Settings, console: &Console) -> Done<Vec<u8>> {
        if compiled.iter().any(|compiled| compiled.is_fragment) {
            compiled.push(console.accept(pipeline::runtime(
                "<fragment harness>",
                reader::HARNESS.to_owned(),
                &console.sources,
            ))?);
        } else if !settings.fragment.settings.is_empty() {
            return Err(usage("--set gives values to the names of a fragment, and no input is one"));
        }
        let positions = self.files.iter().filter(|file| file.source.is_some()).map(|file| file.position);
        let mut inputs = self.other_inputs();
        inputs.extend(positions.chain(std::iter::repeat(usize::MAX)).zip(compiled.into_iter().map(link::Input::from)));
        inputs.sort_by_key(|&(position, _)| position);
        let inputs: Vec<link::Input> = inputs.into_iter().map(|(_, input)| input).collect();
        let log = |line: &str| {
            if self.compile.verbose {
                say(&format!("tacc: {line}\n"))
            }
        };
        let image = work::stage("link", None, || link::link(&inputs, &self.link.options(self.compile), &log));
        image.map_err(|errors| {
            console.report(errors);
            Failure::Reported
        })
    }

    /// What goes to the linker as it is, each with its position on the command line.
    fn other_inputs(&self) -> Vec<(usize, link::Input)> {
        let files = self.files.iter().filter(|file| file.source.is_none());
        let mut inputs: Vec<_> = files.map(|file| (file.position, link::Input::File(file.path.into()))).collect();
        inputs.extend(self.order.of("libraries", self.link.libraries.iter().cloned().map(link::Input::Library)));
        inputs
            .extend(self.order.of("linker_options", self.link.linker_options.iter().cloned().map(link::Input::Option)));
        inputs.extend(self.compile.pthread.then(|| (usize::MAX, link::Input::Library("pthread".into()))));
        inputs
    }
}
