//! Running out of memory, which is an error like any other and no crash.

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};

pub const OUT_OF_MEMORY: &str = "tacc: error: out of memory\n";

/// mimalloc, but a failure ends the process with a message and status 1, where Rust would abort it.
pub struct ReportingAllocator;

#[inline(always)]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit_without_memory() } else { block }
}

#[cold]
fn exit_without_memory() -> ! {
    // SAFETY: the message is as long as is said, and neither call needs memory or a lock.
    unsafe {
        libc::write(libc::STDERR_FILENO, OUT_OF_MEMORY.as_ptr().cast(), OUT_OF_MEMORY.len());
        libc::_exit(1)
    }
}

// SAFETY: each request goes to mimalloc as it is, and so does its contract.
unsafe impl GlobalAlloc for ReportingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        or_exit(unsafe { MiMalloc.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
