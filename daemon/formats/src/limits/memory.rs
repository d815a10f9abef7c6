//! How much memory this process can have.

use std::{fs, path::Path};

/// In bytes.
pub(super) fn available() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    physical().into_iter().chain(group_limit(&groups, Path::new("/sys/fs/cgroup"))).min()
}

#[allow(unsafe_code)]
fn physical() -> Option<u64> {
    // SAFETY: `sysconf` has no preconditions.
    let configured = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    configured(libc::_SC_PHYS_PAGES)?.checked_mul(configured(libc::_SC_PAGESIZE)?)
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
