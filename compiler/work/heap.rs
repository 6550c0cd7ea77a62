//! Huge pages for a thread's heap.
//!
//! A large file fills tens of megabytes just once, and each 4 KiB of that costs a page fault: a fifth of the time at
//! -O0. Most kernels give 2 MiB pages only to memory that asks for them.

const HUGE_PAGE: usize = 2 << 20;
/// A little less than the room that `main` has the allocator start each heap with.
const ADVISED_SIZE: usize = 60 << 20;

/// Asks for huge pages in the part of this thread's heap that will be used next. To find that part, it takes a large
/// block and gives it back untouched. The first 2 MiB stay as they are, so a small job clears no huge page.
pub(super) fn prefer_huge_pages() {
    let mut block = Vec::<u8>::new();
    if block.try_reserve_exact(ADVISED_SIZE).is_ok() {
        let start = block.as_mut_ptr().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
        // SAFETY: the range lies within the block, and the advice changes no byte of it.
        unsafe { libc::madvise(start.cast(), ADVISED_SIZE - HUGE_PAGE, libc::MADV_HUGEPAGE) };
    }
}
