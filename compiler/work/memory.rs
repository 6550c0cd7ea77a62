//! The heap. Running out of memory is an error like any other, and no crash.

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::c_void;
use std::sync::Once;

use libmimalloc_sys::{mi_free, mi_malloc, mi_malloc_aligned, mi_realloc, mi_realloc_aligned, mi_zalloc_aligned};

pub const OUT_OF_MEMORY: &str = "tacc: error: out of memory\n";

/// What mimalloc's plain functions, which are the faster ones, align every block to.
const PLAIN_ALIGNMENT: usize = 8;
/// A block of this size shows that the job is a large one.
const LARGE_BLOCK: usize = 256 << 10;
/// mimalloc takes address space in aligned pieces of at least this size.
const ARENA_ALIGNMENT: usize = 32 << 20;
const ARENA_SIZE: usize = 1 << 30;

/// mimalloc, but a failure ends the process with a message and status 1, where Rust would abort it.
pub struct ReportingAllocator;

// SAFETY: each request goes to mimalloc as it is, and so does its contract.
unsafe impl GlobalAlloc for ReportingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (size, align) = (layout.size(), layout.align());
        checked(
            unsafe { if align <= PLAIN_ALIGNMENT { mi_malloc(size) } else { mi_malloc_aligned(size, align) } },
            size,
        )
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { mi_zalloc_aligned(layout.size(), layout.align()) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let block = match layout.align() {
            ..=PLAIN_ALIGNMENT => unsafe { mi_realloc(block.cast(), size) },
            align => unsafe { mi_realloc_aligned(block.cast(), size, align) },
        };
        checked(block, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        unsafe { mi_free(block.cast()) }
    }
}

#[inline(always)]
fn checked(block: *mut c_void, size: usize) -> *mut u8 {
    if block.is_null() {
        exit_without_memory();
    }
    if size >= LARGE_BLOCK {
        use_huge_pages(block);
    }
    block.cast()
}

/// Huge pages save a large job most of its page faults. A small job would only pay for clearing them.
#[cold]
fn use_huge_pages(block: *mut c_void) {
    static ADVISED: Once = Once::new();
    let arena = block.map_addr(|address| address - address % ARENA_ALIGNMENT);
    // SAFETY: this advice changes the contents of no memory, whatever lies in the range.
    ADVISED.call_once(|| _ = unsafe { libc::madvise(arena, ARENA_SIZE, libc::MADV_HUGEPAGE) });
}

#[cold]
fn exit_without_memory() -> ! {
    // SAFETY: the message is as long as is said, and neither call needs memory or a lock.
    unsafe {
        libc::write(libc::STDERR_FILENO, OUT_OF_MEMORY.as_ptr().cast(), OUT_OF_MEMORY.len());
        libc::_exit(1)
    }
}
