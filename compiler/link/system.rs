//! Links with the system's `ld`. It is run directly, with the start files that a C driver adds, so that tacc needs
//! no other compiler and can itself be installed as `cc`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use super::search::{self, DYNAMIC_LINKER};
use super::{Input, Linker, Options, Product, start, unplaced};
use crate::source::Diagnostic;
use crate::work;

/// Makes a file of an object that is in memory, given a name for it, and gives the file's path.
type SaveObject<'a> = &'a dyn Fn(&str, &[u8]) -> Result<PathBuf, Diagnostic>;

pub fn link(
    program: &str,
    inputs: &[Input],
    options: &Options,
    log: Option<&dyn Fn(&str)>,
) -> Result<Vec<u8>, Diagnostic> {
    work::uninterrupted(|| {
        let folder = tempfile::Builder::new().prefix("tacc").tempdir().map_err(temporary_error)?;
        let output = folder.path().join("linked");
        let arguments = arguments(inputs, options, &|name, object| save(folder.path(), name, object))?;
        log.inspect(|log| log(&spelled(program, &arguments)));
        run(program, Command::new(program).args(arguments).arg("-o").arg(&output))?;
        fs::read(output).map_err(|error| unplaced(format!("the linker '{program}' wrote no file: {error}")))
    })
}

/// The command by which ld would do the job.
pub fn command_line(inputs: &[Input], options: &Options) -> Option<String> {
    arguments(inputs, options, &|name, _| Ok(name.into())).ok().map(|arguments| spelled("ld", &arguments))
}

fn spelled(program: &str, arguments: &[OsString]) -> String {
    format!(" {program} {}", arguments.join(" ".as_ref()).display())
}

/// Whether these options only ask the linker about itself, so that it links nothing.
pub fn is_question(words: &[OsString], has_no_inputs: bool) -> bool {
    words
        .iter()
        .any(|word| word == "--version" || word == "--help" || (has_no_inputs && (word == "-v" || word == "-V")))
}

/// Lets the system's linker answer such options.
pub fn ask(words: &[OsString], options: &Options) -> Result<(), Diagnostic> {
    let program = if let Linker::System(program) = &options.linker { program } else { "ld" };
    run(program, Command::new(program).args(words))
}

fn run(program: &str, command: &mut Command) -> Result<(), Diagnostic> {
    match command.spawn().and_then(|mut child| work::wait_for(&mut child)) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(unplaced(format!("the linker '{program}' failed ({status})"))),
        Err(error) => Err(unplaced(format!("cannot run the linker '{program}': {error}"))
            .help(format!("install the package {}", package(program)))),
    }
}

fn package(linker: &str) -> &'static str {
    match linker {
        "ld.lld" => "lld",
        "ld.mold" => "mold",
        _ => "binutils",
    }
}

fn arguments(inputs: &[Input], options: &Options, save: SaveObject) -> Result<Vec<OsString>, Diagnostic> {
    let mut arguments: Vec<OsString> = mode(options.product).iter().map(OsString::from).collect();
    let mut add = |words: &[&str]| arguments.extend(words.iter().map(OsString::from));
    let is_whole = options.product != Product::Object;
    if is_whole {
        add(&["--build-id", "--eh-frame-hdr", "-z", "relro"]);
    }
    if options.exports_all {
        add(&["--export-dynamic"]);
    }
    if options.strips {
        add(&["-s"]);
    }
    arguments.extend(options.root.iter().map(|root| OsString::from_iter(["--sysroot=".as_ref(), root.as_os_str()])));
    let folders = search::folders(options).filter(|folder| folder.is_dir());
    arguments.extend(folders.map(|folder| OsString::from_iter(["-L".as_ref(), folder.as_os_str()])));
    let (before, after) =
        if is_whole && !options.omits_start { start_files(options, save)? } else { Default::default() };
    arguments.extend(before.into_iter().map(OsString::from));
    for (index, input) in inputs.iter().enumerate() {
        arguments.push(match input {
            Input::Compiled { name, object, .. } => save(&format!("{index}-{}.o", file_stem(name)), object)?.into(),
            Input::File(path) => path.into(),
            Input::Library(name) => OsString::from_iter(["-l".as_ref(), name.as_os_str()]),
            Input::Option(word) => word.clone(),
        });
    }
    if is_whole && !options.omits_libc {
        arguments.extend(default_libraries(options).iter().map(OsString::from));
    }
    arguments.extend(after.into_iter().map(OsString::from));
    Ok(arguments)
}

fn mode(product: Product) -> &'static [&'static str] {
    match product {
        Product::Executable => &["-pie", "-dynamic-linker", DYNAMIC_LINKER],
        Product::FixedExecutable => &["-dynamic-linker", DYNAMIC_LINKER],
        Product::StaticExecutable => &["-static"],
        Product::StaticPieExecutable => &["-static", "-pie", "--no-dynamic-linker", "-z", "text"],
        Product::SharedLibrary => &["-shared"],
        Product::Object => &["-r"],
    }
}

fn default_libraries(options: &Options) -> &'static [&'static str] {
    match (search::gcc_folder(), options.product) {
        (None, _) => &["-lc"],
        (Some(_), Product::StaticExecutable | Product::StaticPieExecutable) => {
            &["--start-group", "-lgcc", "-lgcc_eh", "-lc", "--end-group"]
        }
        (Some(_), _) if options.static_libgcc => &["-lgcc", "-lgcc_eh", "-lc", "-lgcc", "-lgcc_eh"],
        (Some(_), _) => &["-lgcc", "-lc", "--as-needed", "-lgcc_s", "--no-as-needed", "-lgcc"],
    }
}

/// The objects that go before the program's own, and after them.
fn start_files(options: &Options, save: SaveObject) -> Result<(Vec<PathBuf>, Vec<PathBuf>), Diagnostic> {
    let (entry, begin, end) = match options.product {
        Product::Executable => (Some("Scrt1.o"), "crtbeginS.o", "crtendS.o"),
        Product::FixedExecutable => (Some("crt1.o"), "crtbegin.o", "crtend.o"),
        Product::StaticExecutable => (Some("crt1.o"), "crtbeginT.o", "crtend.o"),
        Product::StaticPieExecutable => (Some("rcrt1.o"), "crtbeginS.o", "crtendS.o"),
        Product::SharedLibrary | Product::Object => (None, "crtbeginS.o", "crtendS.o"),
    };
    let of_libc = |name: &str| search::file(&[name], options).ok_or_else(|| search::missing_libc(name));
    let mut before: Vec<PathBuf> = entry.into_iter().chain(["crti.o"]).map(of_libc).collect::<Result<_, _>>()?;
    let mut after = Vec::new();
    match search::gcc_folder() {
        Some(gcc) => {
            before.push(gcc.join(begin));
            after.push(gcc.join(end));
        }
        None => before.push(save("handle.o", &start::handle_object())?),
    }
    after.push(of_libc("crtn.o")?);
    Ok((before, after))
}

/// A part of a temporary object's name, by which the linker's messages can be understood.
fn file_stem(name: &str) -> String {
    Path::new(name).file_stem().unwrap_or_default().to_string_lossy().chars().take(40).collect()
}

fn save(folder: &Path, name: &str, object: &[u8]) -> Result<PathBuf, Diagnostic> {
    let path = folder.join(name);
    fs::write(&path, object).map(|()| path).map_err(temporary_error)
}

fn temporary_error(error: io::Error) -> Diagnostic {
    unplaced(format!("cannot write a temporary file for the linker: {error}"))
}
