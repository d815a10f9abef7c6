//! How much memory this process can have, how much it has, and advice to the allocator, which only Linux takes.

use crate::os;
pub use crate::os::memory::{prefer_huge_pages, resident, return_freed_memory, spare_address_space};

/// In bytes: the least of the machine's memory, the container's limit and the process's own.
pub fn available() -> Option<u64> {
    os::memory::available()
}
