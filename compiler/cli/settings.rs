//! Turns the parsed options into the settings of the pipeline and the linker.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::arguments::{CompileArguments, LinkArguments, Order};
use super::console::Console;
use super::features::Feature;
use super::{Done, Failure, error, warning};
use crate::front::{self, Checks, MacroOption, SearchPath, StandardFolders, Warnings};
use crate::link::{self, Product};
use crate::opt::{Level, PASSES, Pass, Plan, Protector};
use crate::pipeline::{Machine, Settings};
use crate::source::did_you_mean;
use crate::tac::Output;
use crate::work;

impl CompileArguments {
    /// Also puts the options that hold for the whole process into effect.
    pub fn settings(&self, order: &Order, console: &Console) -> Done<Settings> {
        self.settings_at(self.level, order, console)
    }

    /// The settings for `level`, whatever the command line's own. `--passes` and `--skip-passes` still count.
    pub fn settings_at(&self, level: Level, order: &Order, console: &Console) -> Done<Settings> {
        self.threads.into_iter().for_each(work::set_thread_count);
        if self.time_passes {
            work::start_timing();
        }
        let mut settings = Settings {
            front: self.front_options(level, order, console),
            fragment: self.fragment.options(),
            level,
            plan: self.plan(level)?,
            registers: self.registers,
            machine: Machine::X86,
            verify: self.verify,
            gives_remarks: self.remarks,
            assembler: link::assembler::Assembler { options: self.assembler_options.clone(), verbose: self.verbose },
            ..Settings::default()
        };
        settings.emit.debug_info = settings.front.debug_info;
        settings.front.defers_queries = settings.plan.answers_queries();
        self.features.iter().for_each(|feature| apply(feature, &mut settings, console));
        settings.front.feature_macros.extend(protector_macro(settings.hardening.protector));
        if settings.front.checks.includes(Checks::ADDRESS) {
            self.prepare_address_checks(&mut settings, console)?;
        }
        self.limit_plan(&mut settings);
        self.warn_of_ignored_options(console);
        Ok(settings)
    }

    fn prepare_address_checks(&self, settings: &mut Settings, console: &Console) -> Done {
        settings.front.feature_macros.push("__SANITIZE_ADDRESS__ 1");
        (settings.front.reports_places, settings.emit.red_zones) = (true, true);
        if self.passes.is_none() {
            let liberties = settings.plan.liberties;
            settings.plan = Plan::for_checked_code(settings.level).without(&passes(&self.skip_passes)?);
            settings.plan.liberties = liberties;
        }
        // A report names every caller, and `malloc` finds them by the frame pointers.
        (settings.hardening.keeps_callers, settings.keeps_frame_pointer) = (true, true);
        if settings.front.recoverable.includes(Checks::ADDRESS) && !self.no_warnings {
            console
                .report([warning("tacc does not have -fsanitize-recover=address: the first mistake ends the program")]);
        }
        Ok(())
    }

    fn limit_plan(&self, Settings { plan, front, .. }: &mut Settings) {
        let is_excluded = front.excluded_builtins.iter().any(|name| name.starts_with("mem"));
        plan.liberties.may_call_library &= !front.freestanding && !front.no_builtins && !is_excluded;
        plan.liberties.may_choose_features =
            self.processor.is_none() && !self.processor_features.iter().any(|word| word.starts_with("no-"));
        let choice = |feature: &Feature| if let Feature::Vectorizing(is_on) = *feature { Some(is_on) } else { None };
        if self.features.iter().rev().find_map(choice) == Some(false) {
            *plan = std::mem::take(plan).without_vectors();
        }
    }

    /// Once for each, and never as an error: a build that passes one was right to think it harmless.
    fn warn_of_ignored_options(&self, console: &Console) {
        let features = self.features.iter().filter_map(|feature| match feature {
            Feature::Ignored(option) => Some(option),
            _ => None,
        });
        let ignored: BTreeSet<&String> = features.filter(|_| !self.no_warnings).collect();
        console
            .report(ignored.into_iter().map(|option| warning(format!("tacc does not have {option}, and ignores it"))));
    }

    pub fn search_path(&self) -> SearchPath {
        let root = self.isysroot.as_deref().or(self.sysroot.as_deref());
        // In these lists, an empty entry stands for the current folder.
        let with_listed = |folders: &[PathBuf], variable| {
            let listed = link::listed_folders(variable).into_iter();
            let listed = listed.map(|folder| if folder.as_os_str().is_empty() { ".".into() } else { folder });
            rooted(folders, root).into_iter().chain(listed).collect()
        };
        SearchPath {
            quoted: rooted(&self.iquote, root),
            user: with_listed(&self.include_folders, "CPATH"),
            system: with_listed(&self.isystem, "C_INCLUDE_PATH"),
            after: rooted(&self.idirafter, root),
            standard: match root {
                _ if self.nostdinc => StandardFolders(Vec::new()),
                Some(root) => StandardFolders::under(root),
                None => StandardFolders::default(),
            },
        }
    }

    fn plan(&self, level: Level) -> Done<Plan> {
        let chosen = self.passes.as_deref().map(passes).transpose()?;
        Ok(chosen.map_or_else(|| Plan::for_level(level), Plan::of).without(&passes(&self.skip_passes)?))
    }

    fn front_options(&self, level: Level, order: &Order, console: &Console) -> front::Options {
        let defines = order.of("defines", self.defines.iter().cloned().map(MacroOption::Define));
        let mut macros: Vec<_> =
            defines.chain(order.of("undefines", self.undefines.iter().cloned().map(MacroOption::Undefine))).collect();
        macros.sort_by_key(|&(position, _)| position);
        front::Options {
            search: self.search_path(),
            // Single features count for more than the processor, wherever they stand.
            features: (self.processor_features.iter())
                .fold(self.processor.unwrap_or_default(), |so_far, word| so_far.changed_by(word).unwrap_or(so_far)),
            macros: macros.into_iter().map(|(_, option)| option).collect(),
            forced_includes: self.include.clone(),
            macro_files: self.imacros.clone(),
            keeps_comments: self.keeps_comments,
            standard: self.standard.unwrap_or_default(),
            warnings: self.chosen_warnings(console),
            debug_info: self.debug && !self.no_debug,
            optimize: level != Level::O0,
            optimizes_size: level == Level::Os,
            threads: self.pthread,
            keeps_definitions: self.keeps_definitions,
            ..front::Options::default()
        }
    }

    /// Makefiles name many warnings that tacc does not have, so only a slip of one letter is remarked on.
    fn chosen_warnings(&self, console: &Console) -> Warnings {
        let mut warnings = Warnings::default();
        warnings.silent = self.no_warnings;
        for flag in &self.warnings {
            if !warnings.apply(flag)
                && !self.no_warnings
                && let Some(name) = Warnings::names().find(|name| strsim::osa_distance(flag, name) == 1)
            {
                console.report([warning(format!("there is no warning -W{flag}")).suggest(Some(&format!("-W{name}")))]);
            }
        }
        if self.pedantic_errors {
            warnings.make_pedantic_errors();
        }
        warnings
    }

    /// Unless `-fno-lto` has the last word.
    pub fn allows_whole_program(&self) -> bool {
        self.features.iter().rfind(|feature| matches!(feature, Feature::WholeProgram(_)))
            != Some(&Feature::WholeProgram(false))
    }

    pub fn is_syntax_only(&self) -> bool {
        self.features.iter().any(|feature| matches!(feature, Feature::SyntaxOnly))
    }
}

/// In a folder's name, a leading `=` stands for the root of `--sysroot`.
fn rooted(folders: &[PathBuf], root: Option<&Path>) -> Vec<PathBuf> {
    let within = |folder: &PathBuf| Some(root?.join(folder.strip_prefix("=").ok()?));
    folders.iter().map(|folder| within(folder).unwrap_or_else(|| folder.clone())).collect()
}

/// A list may be empty, as in `--live-out=`.
pub fn listed(words: &[String]) -> Vec<String> {
    words.iter().map(|word| word.trim().to_owned()).filter(|word| !word.is_empty()).collect()
}

fn passes(names: &[String]) -> Done<Vec<&'static Pass>> {
    let unknown = |name: &str| {
        let error = error(format!("there is no pass '{name}'"))
            .suggest(did_you_mean(name, PASSES.iter().map(|pass| pass.name)));
        Failure::Usage(error.note("tacc --list-passes names them"))
    };
    listed(names).iter().map(|name| Pass::named(name).ok_or_else(|| unknown(name))).collect()
}

fn apply(feature: &Feature, settings: &mut Settings, console: &Console) {
    let Settings { front, emit, hardening, plan, .. } = settings;
    let change = |set: &mut Checks, checks, is_on| if is_on { set.insert(checks) } else { set.remove(checks) };
    match *feature {
        Feature::Code(output) => front.shared_code = output == Output::SharedLibrary,
        Feature::Wrapping(is_on) => front.semantics.wrapping = is_on,
        Feature::StrictAliasing(is_on) => front.semantics.relaxed_aliasing = !is_on,
        Feature::UnsignedChar(is_on) => front.unsigned_char = is_on,
        Feature::CommonSymbols(is_on) => front.common_symbols = is_on,
        Feature::Gnu89Inline(is_on) => front.gnu89_inline = is_on,
        Feature::GnuKeywords(is_on) => front.no_gnu_keywords = !is_on,
        Feature::Hosted(is_on) => front.freestanding = !is_on,
        Feature::Builtins(is_on) => front.no_builtins = !is_on,
        Feature::NoBuiltin(ref name) => front.excluded_builtins.push(name.clone()),
        Feature::Inlining(is_on) => front.no_inlining = !is_on,
        Feature::MicrosoftMembers(is_on) => front.named_anonymous_members = is_on,
        Feature::Exceptions(is_on) => front.exceptions = is_on,
        Feature::FunctionAlignment(bytes) => front.function_alignment = bytes,
        Feature::ThreadModel(model) => front.thread_model = model,
        Feature::Visibility(visibility) => front.visibility = visibility,
        Feature::Sanitize(checks, is_on) => change(&mut front.checks, checks, is_on),
        Feature::Recover(checks, is_on) => change(&mut front.recoverable, checks, is_on),
        Feature::PrefixMap { ref old, ref new, in_macros, in_debug_info } => {
            let maps = [(&mut front.macro_paths, in_macros), (&mut emit.paths, in_debug_info)];
            maps.into_iter().filter(|(_, applies)| *applies).for_each(|(map, _)| map.add(old, new));
        }
        Feature::FastMath(is_on) => plan.liberties.fast_math = is_on,
        Feature::LoopIdioms(is_on) => plan.liberties.may_call_library = is_on,
        Feature::SiblingCalls(is_on) => hardening.keeps_callers = !is_on,
        Feature::Protector(protector) => hardening.protector = protector,
        Feature::ProbeStack(is_on) => hardening.probes_stack = is_on,
        Feature::FramePointer(is_on) => settings.keeps_frame_pointer = is_on,
        Feature::WholeProgram(is_on) => settings.carries_code = is_on,
        Feature::FunctionSections(is_on) => emit.function_sections = is_on,
        Feature::DataSections(is_on) => emit.data_sections = is_on,
        Feature::Colour(choice) => console.choose_colour(choice),
        // These are read where they matter.
        Feature::Linker(_)
        | Feature::Vectorizing(_)
        | Feature::SyntaxOnly
        | Feature::Preprocessed(_)
        | Feature::Ignored(_)
        | Feature::NoEffect => {}
    }
}

fn protector_macro(protector: Protector) -> Option<&'static str> {
    match protector {
        Protector::None => None,
        Protector::Buffers => Some("__SSP__ 1"),
        Protector::All => Some("__SSP_ALL__ 2"),
        Protector::Strong => Some("__SSP_STRONG__ 3"),
        Protector::Explicit => Some("__SSP_EXPLICIT__ 4"),
    }
}

impl LinkArguments {
    pub fn options(&self, compile: &CompileArguments) -> link::Options {
        let products = [
            (self.relocatable, Product::Object),
            (self.shared, Product::SharedLibrary),
            (self.static_pie, Product::StaticPieExecutable),
            (self.is_static, Product::StaticExecutable),
            (self.no_pie, Product::FixedExecutable),
        ];
        let mut linkers = compile
            .features
            .iter()
            .filter_map(|feature| if let Feature::Linker(linker) = feature { Some(linker) } else { None });
        link::Options {
            product: products
                .into_iter()
                .find_map(|(is_chosen, product)| is_chosen.then_some(product))
                .unwrap_or_default(),
            linker: linkers.next_back().cloned().unwrap_or_default(),
            library_folders: rooted(&self.library_folders, compile.sysroot.as_deref()),
            root: compile.sysroot.clone(),
            exports_all: self.rdynamic,
            strips: self.strip,
            omits_start: self.nostartfiles,
            static_libgcc: self.static_libgcc,
            omits_libc: self.nodefaultlibs,
        }
    }
}
