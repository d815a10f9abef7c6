//! Turns a [`Plugin`] into a C descriptor, and C calls into calls of its passes.

#![allow(unsafe_code)]

use std::{
    ffi::{c_char, c_void},
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::*;
use crate::{Objective, abi::*};

/// Exports the library's entry function. A library `libmy_pass.so` names it `my_pass_entry`.
/// The second argument is a function that returns the [`Plugin`].
#[macro_export]
macro_rules! export_plugin {
    ($entry:ident, $plugin:expr) => {
        /// The entry function of this plugin.
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        pub extern "C" fn $entry() -> *const $crate::abi::PluginDescriptor {
            static EXPORTED: ::std::sync::OnceLock<$crate::sdk::Exported> = ::std::sync::OnceLock::new();
            EXPORTED.get_or_init(|| $crate::sdk::Exported::new($plugin())).descriptor()
        }
    };
}

/// A descriptor whose parts are leaked, since the ABI wants them for the life of the process.
#[doc(hidden)]
pub struct Exported(PluginDescriptor);

// SAFETY: the descriptor points only to data that is never changed or freed.
unsafe impl Send for Exported {}
// SAFETY: as for `Send`.
unsafe impl Sync for Exported {}

impl Exported {
    pub fn new(plugin: Plugin) -> Self {
        let passes: &'static [Pass] = plugin.passes.leak();
        Self(PluginDescriptor {
            abi_major: RESOLINT_ABI_MAJOR,
            abi_minor: RESOLINT_ABI_MINOR,
            size: size_of::<PluginDescriptor>() as u32,
            name: leak_text(&plugin.name),
            version: leak_text(&plugin.version),
            pass_count: passes.len() as u32,
            code_count: plugin.codes.len() as u32,
            passes: leak_all(passes.iter().map(describe_pass)),
            codes: leak_all(plugin.codes.iter().map(describe_code)),
            extension: None,
        })
    }

    pub fn descriptor(&'static self) -> *const PluginDescriptor {
        &self.0
    }
}

fn leak_text(text: &str) -> *const c_char {
    c_string(text).into_raw()
}

fn leak_all<T: 'static>(items: impl Iterator<Item = T>) -> *const T {
    items.collect::<Vec<_>>().leak().as_ptr()
}

fn flag(set: bool, bit: u32) -> u32 {
    if set { bit } else { 0 }
}

fn describe_pass(pass: &'static Pass) -> PassDescriptor {
    let info = &pass.info;
    PassDescriptor {
        name: leak_text(&info.name),
        summary: leak_text(&info.summary),
        kind: info.kind as u32,
        flags: flag(info.accepts_rat, RESOLINT_PASS_ACCEPTS_RAT)
            | flag(info.accepts_groups, RESOLINT_PASS_ACCEPTS_GROUPS)
            | flag(info.accepts_windows, RESOLINT_PASS_ACCEPTS_WINDOWS)
            | flag(info.accepts_witnesses, RESOLINT_PASS_ACCEPTS_WITNESSES)
            | flag(info.lints, RESOLINT_PASS_LINTS)
            | flag(info.for_bytes, RESOLINT_PASS_FOR_BYTES)
            | flag(info.for_hints, RESOLINT_PASS_FOR_HINTS),
        scheduled_from: info.scheduled_from.map_or(RESOLINT_EFFORT_NONE, |effort| effort as u32),
        option_count: info.options.len() as u32,
        options: leak_all(info.options.iter().map(describe_option)),
        data: std::ptr::from_ref(pass).cast(),
        run: Some(run_pass),
    }
}

fn describe_option(option: &OptionSpec) -> OptionDescriptor {
    let (kind, minimum, maximum, choices): (_, _, _, &[String]) = match &option.kind {
        OptionKind::Flag => (RESOLINT_OPTION_FLAG, 0, 0, &[]),
        OptionKind::Integer { minimum, maximum } => (RESOLINT_OPTION_INTEGER, *minimum, *maximum, &[]),
        OptionKind::Real => (RESOLINT_OPTION_REAL, 0, 0, &[]),
        OptionKind::Choice(choices) => (RESOLINT_OPTION_CHOICE, 0, 0, choices),
        OptionKind::Text => (RESOLINT_OPTION_TEXT, 0, 0, &[]),
    };
    OptionDescriptor {
        name: leak_text(&option.name),
        help: leak_text(&option.help),
        default_value: leak_text(&option.default),
        kind,
        choice_count: choices.len() as u32,
        choices: leak_all(choices.iter().map(|choice| leak_text(choice))),
        minimum,
        maximum,
    }
}

fn describe_code(code: &Code) -> CodeDescriptor {
    CodeDescriptor {
        code: leak_text(&code.code),
        summary: leak_text(&code.summary),
        explanation: leak_text(&code.explanation),
        fix_title: code.fix_title.as_deref().map_or(std::ptr::null(), leak_text),
        severity: code.severity as u32,
        flags: flag(code.faded, RESOLINT_CODE_FADED),
    }
}

unsafe extern "C" fn run_pass(data: *const c_void, job: *const JobData, host: *const HostCallbacks) -> u32 {
    // SAFETY: `data` is the pass that `describe_pass` stored; the host lends the rest until we return.
    let (pass, job, callbacks, host) = unsafe { (&*data.cast::<Pass>(), &*job, &*host, Host::new(&*host)) };
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        // SAFETY: the job comes from the host.
        let job = unsafe { borrow_job(job, callbacks, &pass.info) }.ok_or("the host's job is malformed")?;
        (pass.run)(&job, &host)
    }));
    let message = match outcome {
        Ok(Ok(Completion::Complete)) => return RESOLINT_RUN_COMPLETE,
        Ok(Ok(Completion::Partial)) => return RESOLINT_RUN_PARTIAL,
        Ok(Err(message)) => message,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            format!("panicked: {}", text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message"))
        }
    };
    host.log(Severity::Error, &message);
    RESOLINT_RUN_FAILED
}

/// # Safety
/// `job` and `host` keep the ABI's contract for the pass that `info` describes.
unsafe fn borrow_job<'a>(job: &'a JobData, host: &'a HostCallbacks, info: &PassInfo) -> Option<Job<'a>> {
    let parameters = Parameters {
        seed: job.seed,
        work_limit: job.work_limit,
        memory_limit: job.memory_limit,
        objective: Objective::from_abi(job.objective).unwrap_or_default(),
        effort: Effort::from_abi(job.effort).unwrap_or_default(),
        threads: job.threads.max(1) as usize,
        wants_findings: job.flags & RESOLINT_JOB_WANTS_FINDINGS != 0,
        focus: Anchor::from_abi(job.focus).unwrap_or_default(),
    };
    let renumbered = if job.file_variables.is_null() { 0 } else { u64::from(job.variables) + 1 };
    // SAFETY: the contract gives the length of each array.
    unsafe {
        let values = borrow_array(job.options, info.options.len() as u64)?.iter().map(|value| OptionValue {
            integer: value.integer,
            real: value.real,
            text: copy_text(value.text),
        });
        let formula = job.formula.view()?;
        let windows =
            (host.extension)(host.context, RESOLINT_WINDOW_EXTENSION.as_ptr()).cast::<WindowExtension>();
        let imports = windows.as_ref().map_or(std::ptr::null(), |windows| (windows.imports)(host.context));
        Some(Job {
            formula,
            has_exports: job.flags & RESOLINT_JOB_EXPORTS != 0,
            imports: borrow_array(imports, formula.clauses.len() as u64).unwrap_or_default(),
            proof: job.proof.view()?,
            variables: job.variables,
            options: Options(info.options.iter().map(|option| option.name.clone()).zip(values).collect()),
            parameters,
            is_compressed: job.flags & RESOLINT_JOB_COMPRESSED != 0,
            file_variables: borrow_array(job.file_variables, renumbered)?,
        })
    }
}
