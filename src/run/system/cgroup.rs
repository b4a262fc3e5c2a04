//! The memory limit that Docker, Slurm or systemd set through a control group.

use super::memory::memory_usage;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// What the two versions of control groups call things.
struct Version {
    file_system: &'static str,
    /// Its name in /proc/self/cgroup and among the mount's options. Version 2 has one hierarchy for all controllers.
    controller: &'static str,
    /// At memory.high the kernel does not kill a process, but slows it to a crawl.
    limit_files: &'static [&'static str],
    /// The line of memory.stat with the memory that the kernel cannot reclaim.
    in_use: &'static str,
    /// The one with the least limit of the groups above, which a container cannot see.
    inherited_limit: Option<&'static str>,
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limit_files: &["memory.limit_in_bytes"],
        in_use: "total_rss",
        inherited_limit: Some("hierarchical_memory_limit"),
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        limit_files: &["memory.max", "memory.high"],
        in_use: "anon",
        inherited_limit: None,
    },
];

/// The bytes that this process can have before the kernel steps in: the least limit of its group and of those above,
/// less what their other processes hold now.
pub(crate) fn cgroup_memory_limit() -> Option<u64> {
    // Listing the mounts takes longer than solving a tiny task.
    static MOUNTS: LazyLock<Option<String>> = LazyLock::new(|| read_to_string("/proc/self/mountinfo").ok());
    least_limit(&read_to_string("/proc/self/cgroup").ok()?, MOUNTS.as_ref()?, memory_usage().resident)
}

fn least_limit(groups: &str, mounts: &str, own_bytes: u64) -> Option<u64> {
    let of_version = |version: &Version| {
        let (mount, group) = version.locate(groups, mounts)?;
        let folders = group.ancestors().take_while(|folder| folder.starts_with(&mount));
        folders.filter_map(|folder| version.room_in(folder, own_bytes)).min()
    };
    VERSIONS.iter().filter_map(of_version).min()
}

impl Version {
    /// Where the hierarchy is mounted, and the folder of this process's group.
    fn locate(&self, groups: &str, mounts: &str) -> Option<(PathBuf, PathBuf)> {
        let names_controller = |list: &str| list.split(',').any(|name| name == self.controller);
        let group = groups.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            names_controller(controllers).then_some(Path::new(group))
        })?;
        mounts.lines().find_map(|line| {
            let (place, kind) = line.split_once(" - ")?;
            let [_, _, _, root, mount, ..] = place.split(' ').collect::<Vec<_>>()[..] else { return None };
            let [file_system, _, options] = kind.split(' ').collect::<Vec<_>>()[..] else { return None };
            let matches = file_system == self.file_system && (self.controller.is_empty() || names_controller(options));
            // A container sees its own group as the root of the mount.
            let below_root = group.strip_prefix(root).unwrap_or(Path::new(""));
            matches.then(|| (PathBuf::from(mount), Path::new(mount).join(below_root)))
        })
    }

    fn room_in(&self, folder: &Path, own_bytes: u64) -> Option<u64> {
        let read = |file: &&str| read_to_string(folder.join(file)).ok()?.trim().parse().ok();
        let figures = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let figure =
            |name: &str| figures.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok());
        let limit: u64 = self.limit_files.iter().filter_map(read).chain(self.inherited_limit.and_then(figure)).min()?;
        Some(limit.saturating_sub(figure(self.in_use).unwrap_or(0).saturating_sub(own_bytes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `mount` is a line of mountinfo with HERE for the folder that has `files`.
    fn limit(groups: &str, mount: &str, files: &[(&str, &str)]) -> Option<u64> {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        let mounts =
            format!("1 0 0:1 / / rw - ext4 /dev/sda rw\n{}", mount.replace("HERE", folder.path().to_str().unwrap()));
        least_limit(groups, &mounts, 100)
    }

    const VERSION_2: &str = "30 1 0:26 / HERE rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate";

    #[test]
    fn a_job_has_the_limit_of_the_group_above_its_own() {
        let files = [("job/memory.max", "5000\n"), ("job/step/memory.max", "max\n"), ("other/memory.max", "7\n")];
        assert_eq!(limit("0::/job/step\n", VERSION_2, &files), Some(5000));
        assert_eq!(limit("0::/\n", VERSION_2, &files), None);
    }

    #[test]
    fn the_lower_of_the_high_mark_and_the_maximum_counts() {
        for (high, max, least) in [("3000", "max", 3000), ("3000", "5000", 3000), ("max", "5000", 5000)] {
            assert_eq!(limit("0::/\n", VERSION_2, &[("memory.high", high), ("memory.max", max)]), Some(least));
        }
    }

    #[test]
    fn other_processes_of_the_group_take_from_the_limit_and_the_page_cache_does_not() {
        let files = [("memory.max", "5000\n"), ("memory.stat", "anon_thp 9\nanon 1100\nfile 3000\n")];
        assert_eq!(limit("0::/\n", VERSION_2, &files), Some(4000));
    }

    #[test]
    fn a_container_of_version_1_finds_its_group_at_the_mount() {
        let mount = "40 1 0:33 /docker/abc HERE ro - cgroup cgroup rw,memory";
        let groups = "5:cpu,cpuacct:/elsewhere\n4:memory:/docker/abc\n0::/\n";
        assert_eq!(limit(groups, mount, &[("memory.limit_in_bytes", "2048\n")]), Some(2048));
    }

    #[test]
    fn a_container_of_version_1_has_the_limit_of_a_parent_that_it_cannot_see() {
        let mount = "40 1 0:33 /pod/abc HERE ro - cgroup cgroup rw,memory";
        let files = [
            ("memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory.stat", "hierarchical_memory_limit 4096\nhierarchical_memsw_limit 1\ntotal_rss 100\n"),
        ];
        assert_eq!(limit("4:memory:/pod/abc\n", mount, &files), Some(4096));
    }
}
