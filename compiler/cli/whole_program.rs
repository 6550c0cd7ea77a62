//! The sources of a command that links, and the objects that [carry their code](crate::lto), are optimized as one
//! program. Its symbols that nothing else in the link mentions become static, so that the passes can inline, specialize
//! and drop them.
//!
//! Whatever might then resolve differently stays an object of its own, which costs only speed.

use rustc_hash::FxHashMap;

use super::Done;
use super::console::{Console, say};
use super::inputs::InputFile;
use super::job::{Job, PlacedObject};
use crate::front::{Checks, Dependency, Outcome};
use crate::link::{self, Product, SymbolOptions};
use crate::lto::{self, CodeOptions};
use crate::pipeline::{self, Compiled, Language, Settings};
use crate::tac::{Combination, Linkage, Program, SymbolInfo, Visibility};
use crate::work::parallel_map;

/// Inputs that become one object.
struct Group<'a> {
    files: Vec<&'a InputFile<'a>>,
    /// None for sources, which have the settings of the link.
    carried: Option<CodeOptions>,
    program: Program,
}

/// What has become of one input at first.
enum Unit {
    Code(Option<CodeOptions>, Program),
    Object(Compiled),
    /// It goes to the linker as it is.
    Other,
}

pub struct Objects {
    pub compiled: Vec<PlacedObject>,
    /// The positions of the object files whose code is among those.
    pub replaced: Vec<usize>,
    /// What each source included.
    pub headers: Vec<Vec<Dependency>>,
}

/// Compiles all that `job` is to link, printing all diagnostics.
pub fn compile(job: Job<'_>, settings: &Settings, console: &Console) -> Done<Objects> {
    let is_wanted = job.compile.allows_whole_program() && !job.link.relocatable;
    let symbol_options = SymbolOptions::of(&job.link.linker_options).filter(|_| is_wanted);
    let size = |file: &&InputFile| file.source.map_or(0, |source| source.size());
    let mut outcomes = parallel_map(job.files, size, |file| unit(file, symbol_options.as_ref(), settings, console));
    let sources = job.files.iter().zip(&mut outcomes).filter(|(file, _)| file.source.is_some());
    let headers = sources.map(|(_, outcome)| std::mem::take(&mut outcome.dependencies)).collect();
    let (mut compiled, mut units) = (Vec::new(), Vec::new());
    for (file, unit) in job.files.iter().zip(console.accept_all(outcomes)?) {
        match unit {
            Unit::Code(options, program) => units.push((file, options, program)),
            Unit::Object(object) => compiled.push((file.position, object)),
            Unit::Other => {}
        }
    }
    let replaced: Vec<usize> =
        units.iter().filter(|(file, ..)| file.source.is_none()).map(|(file, ..)| file.position).collect();
    let mut groups = combine(job, units, CodeOptions::of(settings).filter(|_| !settings.describes_source()));
    // Under `-fsanitize=address` the executable exports everything.
    if !groups.is_empty()
        && !settings.front.checks.includes(Checks::ADDRESS)
        && symbol_options.is_some_and(|symbol_options| !symbol_options.may_export_any)
    {
        internalize(job, &mut groups, &compiled, &replaced);
    }
    for group in groups.iter().filter(|_| job.compile.verbose) {
        let names: Vec<_> = group.files.iter().map(|file| file.path.to_string_lossy()).collect();
        say(&format!("tacc: optimizing as one program: {}\n", names.join(" ")));
    }
    let finish = |Group { files, carried, program }| {
        let own = carried.map_or_else(|| settings.clone(), |options: CodeOptions| options.settings(settings));
        let name = files[0].source.map_or_else(|| files[0].path.to_string_lossy(), |source| source.file.name().into());
        pipeline::compile_program(program, &name, &console.sources, &own).map(|object| (files[0].position, object))
    };
    compiled.extend(console.accept_all(parallel_map(groups, |group| 1000 * group.files.len(), finish))?);
    Ok(Objects { compiled, replaced, headers })
}

fn unit(
    file: &InputFile<'_>,
    symbol_options: Option<&SymbolOptions>,
    settings: &Settings,
    console: &Console,
) -> Outcome<Unit> {
    let may_combine = |program: &Program| {
        let is_wrapped = |info: &SymbolInfo| {
            info.defined && symbol_options.is_some_and(|own| own.wrapped.iter().any(|name| **name == *info.name))
        };
        Combination::may_hold(program) && !program.symbols.values().any(is_wrapped)
    };
    let Some(source) = file.source else {
        let carried = symbol_options
            .and_then(|_| lto::read(file.path, &console.sources))
            .filter(|(_, program)| may_combine(program));
        return Outcome::success(carried.map_or(Unit::Other, |(options, program)| Unit::Code(Some(options), program)));
    };
    if symbol_options.is_none() || source.language != Language::C || CodeOptions::of(settings).is_none() {
        return pipeline::compile(source, &console.sources, settings).map(Unit::Object);
    }
    pipeline::translate(source, &console.sources, settings).then(|program| match may_combine(&program) {
        true => Outcome::success(Unit::Code(None, program)),
        false => pipeline::compile_program(program, source.file.name(), &console.sources, settings).map(Unit::Object),
    })
}

/// What a library gives depends on what stands before it, so no group reaches across one. `own` are the options that an
/// object must carry to join the sources.
fn combine<'a>(
    job: Job<'a>,
    units: Vec<(&'a InputFile<'a>, Option<CodeOptions>, Program)>,
    own: Option<CodeOptions>,
) -> Vec<Group<'a>> {
    let is_library = |input: &link::Input| match input {
        link::Input::File(path) => path.extension().is_none_or(|extension| extension != "o"),
        _ => matches!(input, link::Input::Library(_)),
    };
    let libraries: Vec<usize> =
        job.other_inputs(&[]).into_iter().filter(|(_, input)| is_library(input)).map(|(at, _)| at).collect();
    let mut open: Vec<(Vec<&InputFile>, Option<CodeOptions>, Combination)> = Vec::new();
    for (file, mut carried, program) in units {
        carried.take_if(|options| Some(&*options) == own.as_ref());
        let at = open.iter().position(|(files, options, combination)| {
            let is_cut_off = libraries.iter().any(|at| (files[0].position..file.position).contains(at));
            *options == carried && !is_cut_off && combination.agrees_with(&program)
        });
        let at = at.unwrap_or_else(|| {
            open.push((Vec::new(), carried, Combination::default()));
            open.len() - 1
        });
        open[at].0.push(file);
        open[at].2.add(program);
    }
    open.into_iter()
        .map(|(files, carried, combination)| Group { files, carried, program: combination.finish() })
        .collect()
}

fn internalize(job: Job<'_>, groups: &mut [Group<'_>], compiled: &[PlacedObject], replaced: &[usize]) {
    let options = job.link.options(job.compile);
    if options.exports_all || options.omits_start || options.omits_libc {
        return;
    }
    let mut users = FxHashMap::<_, u32>::default();
    for info in groups.iter().flat_map(|group| group.program.symbols.values()) {
        *users.entry(info.name.clone()).or_default() += u32::from(info.linkage != Linkage::Internal);
    }
    // Names that start with `_` are reserved for the start files, the linker and the like.
    users.retain(|name, count| *count == 1 && !name.starts_with('_'));
    let others = job.other_inputs(replaced).into_iter().map(|(_, input)| input);
    let objects = compiled.iter().map(|(_, own)| link::Input::Compiled {
        name: own.name.clone(),
        object: own.object.clone(),
        spans: Vec::new(),
    });
    let inputs: Vec<link::Input> =
        others.filter(|input| !matches!(input, link::Input::Option(_))).chain(objects).collect();
    let Some(mentioned) = link::mentioned(&users.keys().map(|name| &**name).collect::<Vec<_>>(), &inputs, &options)
    else {
        return;
    };
    let is_private = |info: &SymbolInfo| {
        let is_exported = options.product == Product::SharedLibrary && info.visibility != Visibility::Hidden;
        users.contains_key(&info.name) && !mentioned.contains(&*info.name) && !is_exported
    };
    groups.iter_mut().for_each(|group| group.program.internalize(is_private));
}
