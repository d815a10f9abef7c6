//! Starts and ends processes.

use std::{
    ffi::{OsString, c_int, c_void},
    io,
    os::windows::{
        ffi::OsStringExt,
        io::{AsRawHandle, HandleOrInvalid, HandleOrNull, OwnedHandle},
        process::CommandExt,
    },
    path::PathBuf,
    process::{Child, Command, ExitStatus, Output, Stdio},
    ptr::{null, null_mut},
};

use libloading::os::windows::Library;
use windows_sys::Win32::{
    Foundation::{
        STATUS_ACCESS_VIOLATION, STATUS_ILLEGAL_INSTRUCTION, STATUS_INTEGER_DIVIDE_BY_ZERO,
        STATUS_STACK_BUFFER_OVERRUN, STATUS_STACK_OVERFLOW,
    },
    Storage::FileSystem::WriteFile,
    System::{
        Console::{GetConsoleCP, GetStdHandle, STD_ERROR_HANDLE, STD_OUTPUT_HANDLE, SetConsoleCtrlHandler},
        Diagnostics::{
            Debug::{SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode},
            ToolHelp::{
                CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW,
                TH32CS_SNAPPROCESS,
            },
        },
        JobObjects::{
            AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
            JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation, SetInformationJobObject,
        },
        Threading::{
            CREATE_NEW_PROCESS_GROUP, CREATE_NO_WINDOW, GetCurrentProcess, OpenProcess,
            PROCESS_QUERY_LIMITED_INFORMATION, QueryFullProcessImageNameW, TerminateProcess,
        },
    },
};

use super::result::checked;

pub fn own_command() -> io::Result<Command> {
    std::env::current_exe().map(Command::new)
}

/// A process in a group of its own gets no Ctrl-C.
pub fn spawn_worker(command: &mut Command) -> io::Result<Child> {
    // SAFETY: the call has no preconditions.
    let has_console = unsafe { GetConsoleCP() } != 0;
    command.creation_flags(CREATE_NEW_PROCESS_GROUP | if has_console { 0 } else { CREATE_NO_WINDOW }).spawn()
}

/// Only to ask about it.
pub(super) fn open(process: u32) -> Option<OwnedHandle> {
    // SAFETY: the call gives a new handle or null.
    unsafe { HandleOrNull::from_raw_handle(OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, 0, process)) }
        .try_into()
        .ok()
}

fn parent_id() -> Option<u32> {
    let mut entry = PROCESSENTRY32W { dwSize: size_of::<PROCESSENTRY32W>() as u32, ..Default::default() };
    // SAFETY: the first call gives a new handle or the invalid one, and the entry states its own size.
    unsafe {
        let all = HandleOrInvalid::from_raw_handle(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0));
        let all = OwnedHandle::try_from(all).ok()?;
        checked(Process32FirstW(all.as_raw_handle(), &mut entry)).ok()?;
        while entry.th32ProcessID != std::process::id() {
            checked(Process32NextW(all.as_raw_handle(), &mut entry)).ok()?;
        }
    }
    Some(entry.th32ParentProcessID)
}

pub fn parent_program() -> Option<PathBuf> {
    let (parent, mut name) = (open(parent_id()?)?, vec![0; 1 << 15]);
    let mut length = name.len() as u32;
    // SAFETY: the handle is open, and the call writes within `length`.
    checked(unsafe { QueryFullProcessImageNameW(parent.as_raw_handle(), 0, name.as_mut_ptr(), &mut length) })
        .ok()?;
    Some(OsString::from_wide(&name[..length as usize]).into())
}

/// The child is put in a job that kills it when the job's last handle is closed.
pub fn output_unless_orphaned(command: &mut Command) -> io::Result<Output> {
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
    // SAFETY: the first call gives a new handle or null, and the struct is that of the class. After a failure the child
    // just runs without a job.
    let _job = unsafe {
        OwnedHandle::try_from(HandleOrNull::from_raw_handle(CreateJobObjectW(null(), null()))).inspect(
            |job| {
                SetInformationJobObject(job.as_raw_handle(), class, (&raw const limits).cast(), size);
                AssignProcessToJobObject(job.as_raw_handle(), child.as_raw_handle());
            },
        )
    };
    child.wait_with_output()
}

pub fn declare_worker() {
    // Ctrl-Break reaches every group.
    extern "system" fn ignore(_: u32) -> i32 {
        1
    }
    // SAFETY: the calls take flags, and a handler that lives as long as the process.
    unsafe {
        SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
        SetConsoleCtrlHandler(Some(ignore), 1);
    }
}

/// A plugin may use either of the system's two C libraries.
pub fn flush_c_streams() {
    for library in ["msvcrt.dll", "ucrtbase.dll"].map(Library::open_already_loaded).iter().flatten() {
        // SAFETY: this is the type of `fflush`, for which a null stream stands for all of them.
        _ = unsafe {
            library.get::<unsafe extern "C" fn(*mut c_void) -> c_int>("fflush").map(|flush| flush(null_mut()))
        };
    }
}

pub fn exit_at_once(code: i32) -> ! {
    // SAFETY: the calls have no preconditions.
    unsafe { TerminateProcess(GetCurrentProcess(), code as u32) };
    std::process::abort()
}

/// Allocates nothing.
pub fn write_unbuffered(stderr: &str, stdout: &str) {
    for (file, text) in [(STD_ERROR_HANDLE, stderr), (STD_OUTPUT_HANDLE, stdout)] {
        // SAFETY: the text is valid for its length.
        unsafe { WriteFile(GetStdHandle(file), text.as_ptr(), text.len() as u32, &mut 0, null_mut()) };
    }
}

/// The exit code of a crashed process is that of its exception, whose two highest bits are set.
pub fn describe_crash(status: ExitStatus) -> Option<String> {
    let code = status.code().filter(|&code| code as u32 >> 30 == 3 && code < -0xffff)?;
    let cause = match code {
        STATUS_ACCESS_VIOLATION => "crashed with a bad memory access",
        STATUS_STACK_OVERFLOW => "crashed with a stack overflow",
        STATUS_INTEGER_DIVIDE_BY_ZERO => "crashed with an arithmetic error",
        STATUS_ILLEGAL_INSTRUCTION => "crashed with an illegal instruction",
        STATUS_STACK_BUFFER_OVERRUN => "aborted",
        _ => "crashed",
    };
    Some(format!("{cause} (exception {code:#X})"))
}
