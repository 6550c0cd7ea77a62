//! The driver, which does what `cc` does: it takes each source as far as asked, and links.

use std::path::{Path, PathBuf};

use super::arguments::{BuildArguments, Order};
use super::console::{Console, say};
use super::inputs::{self, InputFile};
use super::job::Job;
use super::output::{self, FileKind};
use super::{Done, Failure, error, questions, usage, warning};
use crate::front::{Dependency, Outcome, TextForm};
use crate::pipeline::{self, Language, Settings, Source};
use crate::views::Table;
use crate::{link, opt, work};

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
        let mut table = Table::default();
        for pass in opt::PASSES {
            let synonyms: String = pass.synonyms.iter().map(|synonym| format!(" (also {synonym})")).collect();
            table.row([pass.name, &(pass.description.to_owned() + &synonyms)]);
        }
        return output::print(table.to_string().as_bytes());
    }
    if let Some(question) = &arguments.question {
        return output::print(question.answer(&arguments.link.options(&arguments.compile)).as_encoded_bytes());
    }
    if arguments.compile.verbose {
        say(&questions::banner());
    }
    if goal(arguments).is_none() && link::is_question(&arguments.link.linker_options, arguments.files.is_empty()) {
        let options = arguments.link.options(&arguments.compile);
        return link::ask(&arguments.link.linker_options, &options).map_err(Failure::Error);
    }
    if arguments.files.is_empty() && arguments.link.libraries.is_empty() && arguments.link.linker_options.is_empty() {
        return if arguments.compile.verbose {
            Ok(())
        } else {
            Err(Failure::Usage(error("no input files").help("tacc --help shows how to use tacc")))
        };
    }
    let mut settings = arguments.compile.settings(order, console)?;
    settings.front.allows_missing_headers = arguments.dependencies.allow_missing_headers()?;
    let files = inputs::read(&arguments.files, &arguments.compile, order, &console.sources)?;
    if arguments.compile.verbose && files.iter().any(|file| file.source.is_some()) {
        say(&questions::header_folders(&settings.front.search));
    }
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
        self.console.report(unused.into_iter().map(|file| warning(is_unused(file))));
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
            (Goal::Rule, Language::C | Language::AssemblyWithMacros) => {
                pipeline::preprocess(source, sources, settings, TextForm::Plain)
            }
            (Goal::Preprocessed(form), Language::C | Language::AssemblyWithMacros) => {
                pipeline::preprocess(source, sources, settings, form)
            }
            (Goal::Assembly, _)
            | (Goal::Rule | Goal::Preprocessed(_) | Goal::Checked, Language::Assembly)
            | (Goal::Checked, Language::AssemblyWithMacros) => {
                pipeline::assembly(source, sources, settings).map(String::into_bytes)
            }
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
            Goal::Checked => return self.write_rule(file, None, None, headers),
            Goal::Preprocessed(_) => ("-".into(), FileKind::Text),
            Goal::Assembly => (file.output_name("s"), FileKind::Text),
            Goal::Object => (file.output_name("o"), FileKind::Object),
        };
        self.write(named.unwrap_or(&default), bytes, kind, headers)?;
        self.write_rule(file, named, named.filter(|_| !matches!(goal, Goal::Preprocessed(_))), headers)
    }

    /// Writes the `.d` file for a source that went into `output`, if one is asked for. The rule's `target` is the
    /// source's object file unless it is given.
    fn write_rule(
        &self,
        file: &InputFile,
        output: Option<&Path>,
        target: Option<&Path>,
        headers: &[Dependency],
    ) -> Done {
        let dependencies = &self.arguments.dependencies;
        if !dependencies.accompany_output() {
            return Ok(());
        }
        let target = target.map_or_else(|| file.output_name("o"), Path::to_path_buf);
        let path = dependencies.rule_file.clone().unwrap_or_else(|| output.unwrap_or(&target).with_extension("d"));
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
        sources
            .zip(&linked.headers)
            .try_for_each(|(file, headers)| self.write_rule(file, output.as_deref(), output.as_deref(), headers))
    }
}
