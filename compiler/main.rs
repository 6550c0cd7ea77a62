//! The `tacc` command.

fn main() -> std::process::ExitCode {
    // glibc grows a thread's heap a page at a time, with a system call for each, unless it starts with room to spare.
    // SAFETY: this only sets a parameter of the allocator, before any other thread exists.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 64 << 20);
    }
    tacc::main(std::env::args_os())
}
