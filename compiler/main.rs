//! The `tacc` command.

fn main() -> std::process::ExitCode {
    // SAFETY: this only sets parameters of the allocator, before any other thread exists.
    #[cfg(target_env = "gnu")]
    unsafe {
        // glibc grows a thread's heap a page at a time, with a system call for each, unless it starts with room to spare.
        libc::mallopt(libc::M_TOP_PAD, 64 << 20);
        // Once that room is used, it would map each large table afresh, and every pass would pay for new pages.
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
    }
    tacc::main(std::env::args_os())
}
