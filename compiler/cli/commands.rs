//! Parses the command line into a request. `--help`, the completions and the manual page come from the same
//! definitions.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::builder::EnumValueParser;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::{BuildArguments, Order, ProgramArguments};
use super::compare::CompareArguments;
use super::explain::ExplainArguments;
use super::serve::ServeArguments;
use super::show::ShowArguments;
use super::{Done, cc_syntax};

const RUN: &str = "Build in a temporary folder and run; the status is the program's";
const SHOW: &str = "Print one stage of the compiler";
const COMPARE: &str = "Build at each level, run, and compare sizes, times and behaviour";
const EXPLAIN: &str = "Write every stage of the first file on one page, which works offline";
const SERVE: &str = "Open the playground: an editor, beside every stage of what is typed in it";

const EXAMPLES: &str = "\
Examples:
  tacc -O2 main.c util.c -lm -o prog      compile and link, as cc does
  tacc run -O1 sieve.c -- 1000            build in a temporary folder, and run
  tacc show tac sieve.c -O1               print the optimized three-address code
  tacc explain sieve.c                    write every stage on one page, sieve.html
  tacc serve                              type in a browser, and see each stage follow
  tacc compare sieve.c --with gcc         measure each level, and gcc
  tacc run exercise.tac --set a=1,b=2     run a fragment from a book

The long options of cc also take one dash, as usual: -std=c17, -isystem, -MMD, -shared, -Wl,... and so on.
@FILE stands for the arguments in FILE.

Exit status: 0 done, 1 an error in the input, 2 a wrong command line, 3 compared builds differ,
70 a fault in tacc.";

const RUN_EXAMPLES: &str = "\
Examples:
  tacc run -O2 main.c util.c -- input.txt       the arguments after -- are the program's
  tacc run -fsanitize=address,undefined main.c  stop at a mistake with memory or numbers, and name the line
  tacc run exercise.tac --set a=1,b=2           run a fragment, and print the names that are live on exit";

const SHOW_EXAMPLES: &str = "\
Examples:
  tacc show dag exercise.tac --steps                           build each block's DAG, with the working
  tacc show descriptors exercise.tac --registers 3             allocate with three registers
  tacc show cfg sieve.c --function main --format svg > g.svg   draw the flow graph
  tacc show passes sieve.c -O2                                 what each pass changed, and why";

const COMPARE_EXAMPLES: &str = "\
Examples:
  tacc compare sieve.c -- 1000000              the arguments after -- are the program's
  tacc compare sort.c --with gcc < input.txt   every run gets the same input
  tacc compare sum.c --diff                    also list the code of each level";

const EXPLAIN_EXAMPLES: &str = "\
Examples:
  tacc explain sieve.c                            write sieve.html, with -O0 and -O2
  tacc explain exercise.tac -O1 --registers 3     the classroom's optimizer and allocator
  tacc explain sort.c main.c --profile -- 1000    explain the first file, and count its blocks in a run of both";

const SERVE_EXAMPLES: &str = "\
Examples:
  tacc serve                          open the playground in a browser, with an example
  tacc serve exercise.tac             start from a file, which is read and never written
  tacc serve --port 8080 --no-open    only print the address";

pub enum Request {
    Build(Box<BuildArguments>, Order),
    Run(Box<ProgramArguments>, Order),
    Show(Box<ShowArguments>, Order),
    Compare(Box<CompareArguments>, Order),
    Explain(Box<ExplainArguments>, Order),
    Serve(ServeArguments),
    Print(Vec<u8>),
    /// The command line is wrong, and clap has the words for it.
    Refuse(clap::Error),
}

fn command() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").required(true).value_parser(EnumValueParser::<Shell>::new());
    with_arguments::<BuildArguments>(Command::new("tacc").about(env!("CARGO_PKG_DESCRIPTION")))
        .version(env!("CARGO_PKG_VERSION"))
        .long_version(super::questions::VERSION_TEXT)
        .after_help(EXAMPLES)
        .args_override_self(true)
        .args_conflicts_with_subcommands(true)
        .subcommand(subcommand::<ProgramArguments>("run", RUN, RUN_EXAMPLES))
        .subcommand(subcommand::<ShowArguments>("show", SHOW, SHOW_EXAMPLES))
        .subcommand(subcommand::<CompareArguments>("compare", COMPARE, COMPARE_EXAMPLES))
        .subcommand(subcommand::<ExplainArguments>("explain", EXPLAIN, EXPLAIN_EXAMPLES))
        .subcommand(subcommand::<ServeArguments>("serve", SERVE, SERVE_EXAMPLES))
        .subcommand(Command::new("completions").about("Print completions for a shell").arg(shell))
        .subcommand(Command::new("man").about("Print the manual page, in roff"))
}

/// Its options are only built if it is used, which a compiler that is run for each file notices.
fn subcommand<A: Args>(name: &'static str, about: &'static str, examples: &'static str) -> Command {
    Command::new(name).about(about).after_help(examples).defer(with_arguments::<A>)
}

/// Left to itself, clap would describe the command by the comment on a struct of its options.
fn with_arguments<A: Args>(command: Command) -> Command {
    let about = command.get_about().cloned().unwrap_or_default();
    A::augment_args(command).about(about).long_about(None)
}

pub fn parse(words: &[OsString]) -> Done<Request> {
    if let Some(answer) = words.iter().skip(1).take_while(|&word| word != "--").find_map(cc_syntax::answer) {
        return Ok(Request::Print(format!("{answer}\n").into_bytes()));
    }
    Ok(match command().try_get_matches_from(cc_syntax::rewrite(words)?).and_then(request) {
        Ok(request) => request,
        Err(error) if error.use_stderr() => Request::Refuse(error),
        Err(help) => Request::Print(help.to_string().into_bytes()),
    })
}

fn request(mut matches: ArgMatches) -> Result<Request, clap::Error> {
    let (name, matches) = matches.remove_subcommand().unwrap_or((String::new(), matches));
    Ok(match name.as_str() {
        "run" => Request::Run(Box::from_arg_matches(&matches)?, Order(matches)),
        "show" => Request::Show(Box::from_arg_matches(&matches)?, Order(matches)),
        "compare" => Request::Compare(Box::from_arg_matches(&matches)?, Order(matches)),
        "explain" => Request::Explain(Box::from_arg_matches(&matches)?, Order(matches)),
        "serve" => Request::Serve(ServeArguments::from_arg_matches(&matches)?),
        "completions" => Request::Print(completions(*matches.get_one("shell").expect("it is required"))),
        "man" => Request::Print(manual_page()?),
        _ => Request::Build(Box::from_arg_matches(&matches)?, Order(matches)),
    })
}

fn completions(shell: Shell) -> Vec<u8> {
    let mut text = Vec::new();
    clap_complete::generate(shell, &mut command(), "tacc", &mut text);
    text
}

/// One page for all commands, where clap would point to a page for each.
fn manual_page() -> io::Result<Vec<u8>> {
    let mut tacc = command().disable_help_subcommand(true);
    tacc.build();
    let (page, mut text) = (Man::new(tacc.clone()), Vec::new());
    page.render_title(&mut text)?;
    page.render_name_section(&mut text)?;
    writeln!(text, ".SH SYNOPSIS")?;
    for mut each in [&tacc].into_iter().chain(tacc.get_subcommands()).cloned() {
        let usage = each.render_usage().to_string();
        writeln!(text, "{}\n.br", usage.trim_start_matches("Usage: ").lines().next().unwrap_or_default())?;
    }
    page.render_options_section(&mut text)?;
    for subcommand in tacc.get_subcommands() {
        text.extend(manual_section(subcommand, &tacc)?.into_bytes());
    }
    writeln!(text, ".SH NOTES\n.nf\n{EXAMPLES}\n.fi")?;
    Ok(text)
}

/// It lists only the options that `tacc` itself does not have.
fn manual_section(subcommand: &Command, tacc: &Command) -> io::Result<String> {
    let is_own = |arg: &&Arg| arg.is_positional() || tacc.get_arguments().all(|shared| shared.get_id() != arg.get_id());
    let own = Command::new("tacc").disable_help_flag(true).args(subcommand.get_arguments().filter(is_own).cloned());
    let mut options = Vec::new();
    Man::new(own).render_options_section(&mut options)?;
    let options = String::from_utf8_lossy(&options);
    let options = options.split_once(".SH OPTIONS\n").map_or("", |(_, list)| list);
    let (name, about) = (subcommand.get_name().to_uppercase(), subcommand.get_about().cloned().unwrap_or_default());
    Ok(format!(".SH \"TACC {name}\"\n{about}.\n{options}"))
}
