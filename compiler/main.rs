//! The `tacc` command.

// The unwinder, from gcc's archive. Loading it as a shared library would take a twentieth of a small job's time.
#[link(name = "gcc_eh", kind = "static")]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    tacc::main(std::env::args_os())
}
