//! Keeps the server's memory level over a long session.

/// By default glibc keeps freed blocks of up to 32 MB, in a separate arena for each worker thread. Over
/// 1,000 edits of a 0.5 MB proof that took the server to 52 MB; with these limits it stays near 25 MB.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn limit_hoarding() {
    const ARENAS: libc::c_int = 2;
    const LARGEST_KEPT_BLOCK: libc::c_int = 256 << 10;
    // SAFETY: both calls take plain integers, and only change the policy for later allocations.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, ARENAS);
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_KEPT_BLOCK);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn limit_hoarding() {}
