//! The heap. Running out of memory is an error like any other, and no crash.
//!
//! A small job would spend a sixth of its time on page faults, since mimalloc starts new pages for each size of block.
//! So the first blocks are cut from one huge page, the *nursery*, and never reused. A job that outgrows it is a large
//! one, for which mimalloc gets huge pages too.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

use libmimalloc_sys::{
    mi_free, mi_malloc, mi_malloc_aligned, mi_option_set, mi_option_t, mi_realloc, mi_realloc_aligned,
    mi_zalloc_aligned,
};

pub const OUT_OF_MEMORY: &str = "tacc: error: out of memory\n";

const HUGE_PAGE: usize = 2 << 20;
/// What mimalloc's plain functions, which are the faster ones, align every block to.
const PLAIN_ALIGNMENT: usize = 8;
/// mimalloc reserves this much address space at first.
const ARENA_SIZE: usize = 1 << 30;
/// mimalloc's `mi_option_purge_delay`, in milliseconds.
const PURGE_DELAY_OPTION: mi_option_t = 15;

struct Nursery {
    /// Twice the size, so that an aligned huge page lies within it.
    room: UnsafeCell<[u8; 2 * HUGE_PAGE]>,
    used: AtomicUsize,
}

// SAFETY: `used` gives each part of the room to one caller only.
unsafe impl Sync for Nursery {}

static NURSERY: Nursery = Nursery { room: UnsafeCell::new([0; _]), used: AtomicUsize::new(0) };
static PREPARED: Once = Once::new();

impl Nursery {
    /// A block of zeros, unless the nursery is used up.
    #[inline]
    fn take(&self, layout: Layout) -> Option<*mut u8> {
        if self.used.load(Ordering::Relaxed) <= HUGE_PAGE { self.cut(layout) } else { None }
    }

    #[inline(never)]
    fn cut(&self, layout: Layout) -> Option<*mut u8> {
        let start = self.room.get().cast::<u8>().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
        let padding = layout.align().saturating_sub(PLAIN_ALIGNMENT);
        let size = (layout.size() + padding).min(HUGE_PAGE + 1).next_multiple_of(PLAIN_ALIGNMENT);
        let offset = self.used.fetch_add(size, Ordering::Relaxed);
        if offset == 0 {
            ask_for_huge_pages(start.cast(), HUGE_PAGE);
        }
        if offset + size > HUGE_PAGE {
            PREPARED.call_once(prepare_for_large_job);
            return None;
        }
        Some(start.wrapping_add(offset.next_multiple_of(layout.align())))
    }

    #[inline]
    fn holds(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.room.get().addr()) < 2 * HUGE_PAGE
    }
}

fn prepare_for_large_job() {
    // SAFETY: the option exists, and any size may be asked for.
    let in_arena = unsafe {
        // Giving free memory back at once would break the huge pages up.
        mi_option_set(PURGE_DELAY_OPTION, 1000);
        mi_malloc(1)
    };
    ask_for_huge_pages(
        in_arena.map_addr(|address| address.saturating_sub(ARENA_SIZE) & !(HUGE_PAGE - 1)),
        2 * ARENA_SIZE,
    );
}

fn ask_for_huge_pages(start: *mut c_void, size: usize) {
    // SAFETY: this advice changes the contents of no memory, whatever lies in the range.
    unsafe { libc::madvise(start, size, libc::MADV_HUGEPAGE) };
}

/// The nursery and then mimalloc. A failure ends the process with a message and status 1, where Rust would abort it.
pub struct ReportingAllocator;

// SAFETY: the nursery's blocks are aligned and apart. Each other request goes to mimalloc as it is, and so does its
// contract.
unsafe impl GlobalAlloc for ReportingAllocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        NURSERY.take(layout).unwrap_or_else(|| match layout.align() {
            ..=PLAIN_ALIGNMENT => or_exit(unsafe { mi_malloc(layout.size()) }),
            align => or_exit(unsafe { mi_malloc_aligned(layout.size(), align) }),
        })
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        NURSERY.take(layout).unwrap_or_else(|| or_exit(unsafe { mi_zalloc_aligned(layout.size(), layout.align()) }))
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match layout.align() {
            align if NURSERY.holds(block) => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, align));
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                moved
            },
            ..=PLAIN_ALIGNMENT => or_exit(unsafe { mi_realloc(block.cast(), size) }),
            align => or_exit(unsafe { mi_realloc_aligned(block.cast(), size, align) }),
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        if !NURSERY.holds(block) {
            unsafe { mi_free(block.cast()) }
        }
    }
}

#[inline(always)]
fn or_exit(block: *mut c_void) -> *mut u8 {
    if block.is_null() { exit_without_memory() } else { block.cast() }
}

#[cold]
fn exit_without_memory() -> ! {
    // SAFETY: the message is as long as is said, and neither call needs memory or a lock.
    unsafe {
        libc::write(libc::STDERR_FILENO, OUT_OF_MEMORY.as_ptr().cast(), OUT_OF_MEMORY.len());
        libc::_exit(1)
    }
}
