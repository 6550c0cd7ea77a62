//! Builds one linked file from the inputs on the command line, for any command that needs one.

use super::arguments::{CompileArguments, LinkArguments, Order, ProgramArguments};
use super::console::{Console, say};
use super::inputs::InputFile;
use super::whole_program::{self, Objects};
use super::{Done, Failure, reporter, usage};
use crate::front::Dependency;
use crate::link::{self, Product};
use crate::pipeline::{self, Compiled, Settings, Source};
use crate::reader::{self, Purpose};
use crate::tac::Program;
use crate::{opt, work};

/// All that the command line says about one linked file.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub files: &'a [InputFile<'a>],
    pub compile: &'a CompileArguments,
    pub link: &'a LinkArguments,
    pub order: &'a Order,
}

/// An object, with the position of its source on the command line.
pub type PlacedObject = (usize, Compiled);

pub struct Linked {
    pub image: Vec<u8>,
    /// What each source included.
    pub headers: Vec<Vec<Dependency>>,
}

impl<'a> Job<'a> {
    /// The job of making a program to run.
    pub fn of_program(program: &'a ProgramArguments, files: &'a [InputFile<'a>], order: &'a Order) -> Done<Job<'a>> {
        let ProgramArguments { compile, link, .. } = program;
        if link.shared || link.relocatable {
            return Err(usage("only an executable can be run"));
        }
        Ok(Job { files, compile, link, order })
    }

    pub fn sources(self) -> impl Iterator<Item = Source<'a>> {
        self.files.iter().filter_map(|file| file.source)
    }

    /// The settings as code must have them that is to be linked so.
    pub fn for_linking(self, mut settings: Settings) -> Settings {
        settings.fragment.purpose = Purpose::Run;
        settings.carries_code = false;
        settings.front.shared_code |= self.link.options(self.compile).product == Product::SharedLibrary;
        settings
    }

    /// Compiles the sources and links them with the rest, printing all diagnostics.
    pub fn link(self, settings: Settings, console: &Console) -> Done<Linked> {
        let settings = self.for_linking(settings);
        let Objects { compiled, replaced, headers } = whole_program::compile(self, &settings, console)?;
        let image = self.link_placed(compiled, &replaced, &settings, console)?;
        Ok(Linked { image, headers })
    }

    /// Each source, optimized as `optimizer` says for its index.
    pub fn programs(
        self,
        settings: &Settings,
        optimizer: impl Fn(usize) -> opt::Settings,
        console: &Console,
    ) -> Done<Vec<Program>> {
        let optimize = |(index, source)| pipeline::optimize(source, &console.sources, settings, &optimizer(index));
        self.sources().enumerate().map(optimize).map(|outcome| Ok(console.accept(outcome)?.0)).collect()
    }

    /// The objects of the sources, from their optimized programs.
    pub fn finish(self, programs: Vec<Program>, settings: &Settings, console: &Console) -> Done<Vec<Compiled>> {
        self.sources()
            .zip(programs)
            .map(|(source, program)| pipeline::finish(program, source.file.name(), &console.sources, settings))
            .map(|outcome| console.accept(outcome))
            .collect()
    }

    /// Links an object for each source, and any more after those, with the rest.
    pub fn link_compiled(self, compiled: Vec<Compiled>, settings: &Settings, console: &Console) -> Done<Vec<u8>> {
        let positions = self.files.iter().filter(|file| file.source.is_some()).map(|file| file.position);
        self.link_placed(positions.chain(std::iter::repeat(usize::MAX)).zip(compiled).collect(), &[], settings, console)
    }

    /// The files at the positions `replaced` are left out.
    fn link_placed(
        self,
        placed: Vec<PlacedObject>,
        replaced: &[usize],
        settings: &Settings,
        console: &Console,
    ) -> Done<Vec<u8>> {
        let (positions, mut compiled): (Vec<usize>, Vec<Compiled>) = placed.into_iter().unzip();
        let needs_math = compiled.iter().any(|unit| unit.is_fragment && reader::needs_math_library(&unit.symbols));
        if compiled.iter().any(|compiled| compiled.is_fragment) {
            compiled.push(console.accept(pipeline::runtime(
                "<fragment harness>",
                reader::HARNESS.to_owned(),
                &console.sources,
                &Settings::default(),
            ))?);
        } else if !settings.fragment.settings.is_empty() {
            return Err(usage("--set gives values to the names of a fragment, and no input is one"));
        }
        let mut options = self.link.options(self.compile);
        compiled.extend(reporter::for_link(settings, &mut options, console)?);
        let mut inputs = self.other_inputs(replaced);
        inputs.extend(
            positions.into_iter().chain(std::iter::repeat(usize::MAX)).zip(compiled.into_iter().map(link::Input::from)),
        );
        inputs.extend(needs_math.then(|| (usize::MAX, link::Input::Library("m".into()))));
        inputs.sort_by_key(|&(position, _)| position);
        let inputs: Vec<link::Input> = inputs.into_iter().map(|(_, input)| input).collect();
        let log: &dyn Fn(&str) = &|line| say(&format!("{line}\n"));
        let log = self.compile.verbose.then_some(log);
        let image = work::stage("link", None, || link::link(&inputs, &options, log));
        image.map_err(|errors| {
            console.report(errors);
            Failure::Reported
        })
    }

    /// What goes to the linker as it is, each with its position on the command line.
    pub fn other_inputs(&self, replaced: &[usize]) -> Vec<(usize, link::Input)> {
        let files = self.files.iter().filter(|file| file.source.is_none() && !replaced.contains(&file.position));
        let mut inputs: Vec<_> = files.map(|file| (file.position, link::Input::File(file.path.into()))).collect();
        inputs.extend(self.order.of("libraries", self.link.libraries.iter().cloned().map(link::Input::Library)));
        inputs
            .extend(self.order.of("linker_options", self.link.linker_options.iter().cloned().map(link::Input::Option)));
        inputs.extend(self.compile.pthread.then(|| (usize::MAX, link::Input::Library("pthread".into()))));
        inputs
    }
}
