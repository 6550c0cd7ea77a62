//! `-flto`: an object that carries its three-address code, so that the link can optimize it with the others.
//!
//! ```text
//! the ELF file | its options, as a line of JSON | the code, as `show tac` prints it | the ELF file's size | hash | mark
//! ```
//!
//! Linkers read nothing beyond the ELF file, and find ordinary machine code in it. A tool that rewrites the object,
//! as `objcopy` and `ld -r` do, drops what follows or spoils the hash, so stale code is never used.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::opt::{Hardening, Level, Liberties, PASSES, Pass, Plan};
use crate::pipeline::Settings;
use crate::source::{Origin, Sources};
use crate::tac::{Program, print};
use crate::{emit, front, reader};

const MARK: [u8; 8] = *b"tacc-lto";

/// The options that still count once a source has become three-address code. Only units that agree in them are
/// optimized together. Those such as `-fwrapv` are in the code itself.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct CodeOptions {
    level: Level,
    skipped_passes: Vec<String>,
    liberties: Liberties,
    hardening: Hardening,
    registers: Option<u8>,
    shared_code: bool,
    keeps_frame_pointer: bool,
    function_sections: bool,
    data_sections: bool,
}

impl CodeOptions {
    /// None if the passes are not those of a level that looks beyond one function.
    pub fn of(settings: &Settings) -> Option<CodeOptions> {
        let Settings { level, ref plan, hardening, registers, keeps_frame_pointer, ref emit, .. } = *settings;
        let skipped =
            PASSES.iter().filter(|pass| !plan.steps.contains(pass) && Plan::for_level(level).steps.contains(pass));
        (level >= Level::Os && plan.is_of_level()).then(|| CodeOptions {
            level,
            skipped_passes: skipped.map(|pass| pass.name.to_owned()).collect(),
            liberties: plan.liberties,
            hardening,
            registers,
            shared_code: settings.front.shared_code,
            keeps_frame_pointer,
            function_sections: emit.function_sections,
            data_sections: emit.data_sections,
        })
    }

    /// The settings for such code, in a link whose own are `link`.
    pub fn settings(&self, link: &Settings) -> Settings {
        let CodeOptions { level, hardening, registers, keeps_frame_pointer, function_sections, data_sections, .. } =
            *self;
        let skipped: Vec<&Pass> = self.skipped_passes.iter().filter_map(|name| Pass::named(name)).collect();
        let mut plan = Plan::for_level(level).without(&skipped);
        plan.liberties = self.liberties;
        Settings {
            front: front::Options { shared_code: self.shared_code, ..front::Options::default() },
            emit: emit::Options { function_sections, data_sections, ..emit::Options::default() },
            level,
            plan,
            hardening,
            registers,
            keeps_frame_pointer,
            verify: link.verify,
            ..Settings::default()
        }
    }
}

/// What the object of `program`, which no pass has changed yet, is to carry. The notation has no places in the source.
pub fn payload(program: &Program, settings: &Settings) -> Option<String> {
    let is_wanted = settings.carries_code && !settings.describes_source() && settings.assembler.options.is_empty();
    let options = is_wanted.then(|| CodeOptions::of(settings))??;
    Some(serde_json::to_string(&options).ok()? + "\n" + &print::program(program))
}

pub fn attach(object: &mut Vec<u8>, payload: &str) {
    let size = object.len() as u64;
    object.extend(payload.as_bytes());
    object.extend(size.to_le_bytes());
    object.extend(xxh3_64(object).to_le_bytes());
    object.extend(MARK);
}

/// What the file carries, if it is such an object. Without that, its machine code still serves.
pub fn read(path: &Path, sources: &Sources) -> Option<(CodeOptions, Program)> {
    let (file, mut mark) = (File::open(path).ok()?, [0; MARK.len()]);
    file.read_exact_at(&mut mark, file.metadata().ok()?.len().checked_sub(MARK.len() as u64)?).ok()?;
    let bytes = (mark == MARK).then(|| std::fs::read(path))?.ok()?;
    let (hashed, hash) = bytes.strip_suffix(&MARK)?.split_last_chunk()?;
    let (both, size) = hashed.split_last_chunk().filter(|_| xxh3_64(hashed) == u64::from_le_bytes(*hash))?;
    let (options, code) = str::from_utf8(both.get(u64::from_le_bytes(*size) as usize..)?).ok()?.split_once('\n')?;
    let name = format!("{} (three-address code)", path.display());
    let file = sources.add_text(&name, code.to_owned(), Origin::default()).ok()?;
    let mut program = reader::read(file, &Default::default()).0?;
    // These were reported when the object was made.
    program.symbols.values_mut().for_each(|info| info.objection = None);
    Some((serde_json::from_str(options).ok()?, program))
}
