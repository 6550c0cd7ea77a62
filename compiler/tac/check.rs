//! The test that `-fsanitize=address` makes before an access through a pointer.
//!
//! It is one operation, and not a load and a branch, so that it cuts no block in two and the inliner takes it for the
//! few instructions that it is.

use super::Operand;

/// The *shadow* of the eight bytes at `8 * n` is the byte at `n + SHADOW_OFFSET`. It is 0 if all eight may be used, 1
/// to 7 if only so many of the first may, and negative if none may. Only calls change it.
pub const SHADOW_OFFSET: i32 = 0x7fff_8000;

/// `check(address, size, &handler, &site)` calls `handler(address, &site)`, which does not return, unless the shadow
/// allows the use of `size` bytes at `address`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Check {
    pub address: Operand,
    /// 1, 2, 4 or 8. The address should be a multiple of it, since only one byte of shadow is read.
    pub size: u8,
    /// These two are the addresses of symbols that the object defines or calls.
    pub handler: Operand,
    pub site: Operand,
}
