//! How much memory is left, and leaving a computation that has none.
//!
//! A failed allocation calls [`exhausted`], which unwinds to the edge of the library and frees all
//! that the call held. It is never an [`Error`](crate::Error), so no fallback can mistake it for a
//! fault in the data and give another answer.

use std::any::Any;
use std::fs::read_to_string;
use std::panic::resume_unwind;

use crate::InstructionSet;

const KIB: usize = 1024;
/// One thread's lanes may take this much together. It is fixed, and not what is left, because the
/// last digits of a result depend on the instruction set.
const MOST_IN_LANES: usize = 512 << 20;

impl InstructionSet {
    /// This, or one lane if each needs so many bytes that all together would take too much.
    #[must_use]
    pub fn within_memory(self, bytes_per_lane: usize) -> Self {
        if bytes_per_lane.saturating_mul(self.n_lanes()) > MOST_IN_LANES {
            Self::SCALAR
        } else {
            self
        }
    }
}

/// The payload that tells this unwinding from that of a panic.
struct Exhaustion;

/// Abandons the computation for want of memory.
pub fn exhausted() -> ! {
    resume_unwind(Box::new(Exhaustion))
}

/// Whether this is the payload of [`exhausted`].
pub fn is_exhaustion(payload: &(dyn Any + Send)) -> bool {
    payload.is::<Exhaustion>()
}

/// The bytes that the process can still take, or `None` where the system does not say.
///
/// It is the least that the machine, the process's control group and its own limits leave.
/// It allocates only fallibly, so an allocator may call it.
pub fn available() -> Option<usize> {
    let read = |path: &str| read_to_string(path).ok();
    left_on_machine(&read)
        .into_iter()
        .chain(left_in_group(&read))
        .chain(left_by_limits(&read))
        .min()
}

/// Gives the text of a file of the system.
type Read<'a> = &'a dyn Fn(&str) -> Option<String>;

/// The number that follows `key` at the start of a line.
fn number_after(text: &str, key: &str) -> Option<usize> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

fn left_on_machine(read: Read) -> Option<usize> {
    let text = read("/proc/meminfo")?;
    let kibibytes = number_after(&text, "MemAvailable:")? + number_after(&text, "SwapFree:")?;
    Some(kibibytes.saturating_mul(KIB))
}

/// Inside a container, the group at the root is its own. Cached files do not count as used, since
/// the system drops them before it kills anything.
fn left_in_group(read: Read) -> Option<usize> {
    let versions = [
        ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat", "anon "),
        (
            "/sys/fs/cgroup/memory/memory.limit_in_bytes",
            "/sys/fs/cgroup/memory/memory.stat",
            "total_rss ",
        ),
    ];
    versions.into_iter().find_map(|(limit_file, usage_file, used_key)| {
        let limit = number_after(&read(limit_file)?, "")?;
        let used = number_after(&read(usage_file)?, used_key)?;
        Some(limit.saturating_sub(used))
    })
}

fn left_by_limits(read: Read) -> Option<usize> {
    let limits = read("/proc/self/limits")?;
    let status = read("/proc/self/status")?;
    let left = |(limit_key, used_key)| {
        let used = number_after(&status, used_key)?.saturating_mul(KIB);
        Some(number_after(&limits, limit_key)?.saturating_sub(used))
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(left)
        .min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn system(files: &'static [(&str, &str)]) -> impl Fn(&str) -> Option<String> {
        |path| files.iter().find(|(name, _)| *name == path).map(|(_, text)| (*text).to_owned())
    }

    #[test]
    fn a_group_leaves_its_limit_less_what_cannot_be_dropped() {
        let limited = system(&[
            ("/sys/fs/cgroup/memory.max", "1000\n"),
            ("/sys/fs/cgroup/memory.stat", "anon_thp 7\nanon 300\nfile 650\n"),
        ]);
        assert_eq!(left_in_group(&limited), Some(700));
        assert_eq!(left_in_group(&system(&[("/sys/fs/cgroup/memory.max", "max\n")])), None);
    }

    #[test]
    fn only_the_limits_that_are_set_count() {
        let limited = system(&[
            (
                "/proc/self/limits",
                "Max data size  unlimited  unlimited  bytes\nMax address space  5000  9000  bytes\n",
            ),
            ("/proc/self/status", "VmSize:\t  4 kB\nVmData:\t  3 kB\n"),
        ]);
        assert_eq!(left_by_limits(&limited), Some(5000 - 4 * KIB));
    }
}
