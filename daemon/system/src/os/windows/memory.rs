//! How much memory this process can have, and how much a process has.

use std::{os::windows::io::AsRawHandle, ptr::null_mut};

use windows_sys::Win32::System::{
    JobObjects::{
        JOB_OBJECT_LIMIT_JOB_MEMORY, JOB_OBJECT_LIMIT_PROCESS_MEMORY, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
        JobObjectExtendedLimitInformation, QueryInformationJobObject,
    },
    ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS},
    SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX},
};

use super::{process::open, result::checked};

pub fn available() -> Option<u64> {
    physical().into_iter().chain(job_limit()).min()
}

fn physical() -> Option<u64> {
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the struct states its own size.
    checked(unsafe { GlobalMemoryStatusEx(&mut status) }).ok()?;
    Some(status.ullTotalPhys)
}

/// Containers and job schedulers set their limits through the job that the process is in.
fn job_limit() -> Option<u64> {
    let mut job = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&job) as u32);
    // SAFETY: the struct is that of the class. No handle stands for the process's own job.
    checked(unsafe { QueryInformationJobObject(null_mut(), class, (&raw mut job).cast(), size, null_mut()) })
        .ok()?;
    [
        (JOB_OBJECT_LIMIT_PROCESS_MEMORY, job.ProcessMemoryLimit),
        (JOB_OBJECT_LIMIT_JOB_MEMORY, job.JobMemoryLimit),
    ]
    .into_iter()
    .filter(|(flag, _)| job.BasicLimitInformation.LimitFlags & flag != 0)
    .map(|(_, bytes)| bytes as u64)
    .min()
}

/// The bytes that a process has in memory.
pub fn resident(process: u32) -> Option<u64> {
    let (process, mut counters) = (open(process)?, PROCESS_MEMORY_COUNTERS::default());
    let size = size_of_val(&counters) as u32;
    // SAFETY: the handle is open, and the size is that of the struct.
    checked(unsafe { K32GetProcessMemoryInfo(process.as_raw_handle(), &mut counters, size) }).ok()?;
    // The first figure also has the mapped program, and the second what was never touched.
    Some(counters.WorkingSetSize.min(counters.PagefileUsage) as u64)
}

/// Does nothing on Windows.
pub fn spare_address_space() {}

/// Does nothing on Windows.
pub fn prefer_huge_pages<T>(_: *const [T]) {}

/// Does nothing, since Windows takes large blocks back by itself.
pub fn return_freed_memory() {}
