//! How much memory this process can have, how much it has, and how the C library hands it out.

use std::{fs, path::Path};

use rustix::process::{Resource, getrlimit};

pub fn available() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    [physical(), group_limit(&groups, Path::new("/sys/fs/cgroup")), process_limit()]
        .into_iter()
        .flatten()
        .min()
}

/// Asked of the C library, since rustix's way to find out crashes under valgrind.
fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

fn physical() -> Option<u64> {
    // SAFETY: `sysconf` has no preconditions.
    let pages = u64::try_from(unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) }).ok()?;
    pages.checked_mul(page_size() as u64)
}

/// As `ulimit -v` and `ulimit -d` set it.
fn process_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

/// The lowest limit of the control groups that `groups` lists, and of their ancestors. A container
/// may see its own group as the root, which is among those.
fn group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let file = match controllers {
            "" => "memory.max",
            version_1 if version_1.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
            _ => return None,
        };
        let read = |group: &Path| fs::read_to_string(mount.join(controllers).join(group).join(file)).ok();
        // No limit is written as `max`.
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(|group| read(group)?.trim().parse().ok())
            .min()
    };
    groups.lines().filter_map(limit_of).min()
}

/// The bytes that a process has in memory, without the files that it maps, such as its program.
#[cfg(not(target_os = "macos"))]
pub fn resident(process: u32) -> Option<u64> {
    let sizes = fs::read_to_string(format!("/proc/{process}/statm")).ok()?;
    let pages = |field: usize| sizes.split(' ').nth(field)?.parse::<u64>().ok();
    Some(pages(1)?.saturating_sub(pages(2)?) * page_size() as u64)
}

/// The bytes that a process has in memory.
#[cfg(target_os = "macos")]
pub fn resident(process: u32) -> Option<u64> {
    let mut task = std::mem::MaybeUninit::<libc::proc_taskinfo>::uninit();
    let size = size_of::<libc::proc_taskinfo>() as i32;
    // SAFETY: a call that returns the struct's size has filled it in.
    unsafe {
        let written =
            libc::proc_pidinfo(process as i32, libc::PROC_PIDTASKINFO, 0, task.as_mut_ptr().cast(), size);
        (written == size).then(|| task.assume_init().pti_resident_size)
    }
}

/// glibc reserves 64 MB of addresses for each thread's allocations. Under a limit on address space, all
/// threads share one such arena instead.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if process_limit().is_some() {
        // SAFETY: the call takes plain integers, and only changes the policy for later allocations.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Asks for huge pages for a fresh array that is about to be filled from its start. Page faults are most of the
/// cost of that: for receiving 40 MB from a worker, this lowers the processor time from 41 to 23 ms.
///
/// The advice covers every page that the array touches. A large array is a mapping of its own, which then stays
/// in one piece, and so can still grow without being copied.
#[cfg(target_os = "linux")]
pub fn prefer_huge_pages<T>(array: *const [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = array.len() * size_of::<T>();
    if bytes >= HUGE_PAGE {
        let before = array.addr() % page_size();
        let start = array.cast::<libc::c_void>().wrapping_byte_sub(before).cast_mut();
        // SAFETY: the advice changes no byte, and the system refuses it for pages that are not mapped.
        unsafe { libc::madvise(start, before + bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages<T>(_: *const [T]) {}

/// For a process that runs for long. By default glibc keeps freed blocks of up to 32 MB, in a separate
/// arena for each thread. Over 1,000 edits of a 0.5 MB proof that took the language server to 52 MB;
/// with these limits it stays near 25 MB.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: both calls take plain integers, and only change the policy for later allocations.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, if process_limit().is_some() { 1 } else { 2 });
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_counts() {
        let mount = tempfile::tempdir().unwrap();
        let limits = [
            ("job/memory.max", "300\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "200\n"),
            ("memory/job/memory.limit_in_bytes", "100\n"),
        ];
        for (file, limit) in limits {
            fs::create_dir_all(mount.path().join(file).parent().unwrap()).unwrap();
            fs::write(mount.path().join(file), limit).unwrap();
        }
        let groups = ["0::/job/step", "4:memory:/job\n0::/", "4:memory:/docker/unseen", "1:cpu:/job\n0::/"];
        assert_eq!(
            groups.map(|groups| group_limit(groups, mount.path())),
            [Some(300), Some(100), Some(200), None]
        );
    }
}
