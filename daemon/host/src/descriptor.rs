//! Reads a plugin's C descriptor into plain data.

#![allow(unsafe_code)]

use std::ffi::c_void;

use resolint_plugin_api::{abi::*, sdk::*};

use crate::manifest::Manifest;

/// The code of a pass in this process.
#[derive(Clone, Copy)]
pub(crate) struct PassFunction {
    pub run: unsafe extern "C" fn(*const c_void, *const JobData, *const HostCallbacks) -> u32,
    pub data: *const c_void,
}

// SAFETY: the ABI lets `run` be called with its `data` on any thread, and on several at once.
unsafe impl Send for PassFunction {}
// SAFETY: as for `Send`.
unsafe impl Sync for PassFunction {}

/// Gives the manifest and the function of each pass, or says what is wrong with the descriptor.
///
/// # Safety
/// `pointer` is null or keeps the ABI's contract, as far as its major version is ours.
pub(crate) unsafe fn read(pointer: *const PluginDescriptor) -> Result<(Manifest, Vec<PassFunction>), String> {
    // SAFETY: every version's descriptor starts with its version and size, which we test before
    // we borrow the rest. The contract covers all that it points to.
    unsafe {
        if pointer.is_null() || !pointer.is_aligned() {
            return Err("its entry function returned no descriptor".to_owned());
        }
        let (major, minor, size) = ((*pointer).abi_major, (*pointer).abi_minor, (*pointer).size);
        if major != RESOLINT_ABI_MAJOR {
            return Err(format!(
                "it was built for ABI {major}.{minor}, but this resolint has ABI \
                 {RESOLINT_ABI_MAJOR}.{RESOLINT_ABI_MINOR}; build it again with this release's header or SDK"
            ));
        }
        let expected = size_of::<PluginDescriptor>();
        if (size as usize) < expected {
            return Err(format!("its descriptor gives its size as {size} bytes instead of {expected}"));
        }
        let plugin = &*pointer;
        let passes =
            array(plugin.passes, plugin.pass_count, "passes")?.iter().map(|pass| read_pass(pass, minor));
        let (passes, functions) = passes.collect::<Result<(Vec<_>, Vec<_>), _>>()?;
        let codes = array(plugin.codes, plugin.code_count, "codes")?.iter().map(|code| read_code(code));
        let manifest = Manifest {
            name: copy_text(plugin.name),
            version: copy_text(plugin.version),
            passes,
            codes: codes.collect::<Result<_, _>>()?,
        };
        Ok((manifest, functions))
    }
}

unsafe fn array<'a, T>(start: *const T, count: u32, what: &str) -> Result<&'a [T], String> {
    // SAFETY: the caller passes a pointer and its count from a descriptor.
    unsafe { borrow_array(start, count.into()) }.ok_or_else(|| format!("its array of {what} is missing"))
}

unsafe fn read_pass(pass: &PassDescriptor, minor: u16) -> Result<(PassInfo, PassFunction), String> {
    // SAFETY: the caller passes a part of a descriptor.
    unsafe {
        let name = copy_text(pass.name);
        let kind = PassKind::from_abi(pass.kind)
            .ok_or_else(|| format!("pass `{name}` is of the unknown kind {}", pass.kind))?;
        let run = pass.run.ok_or_else(|| format!("pass `{name}` has no `run` function"))?;
        let mut info = PassInfo::new(&name, &copy_text(pass.summary), kind);
        info.accepts_rat = pass.flags & RESOLINT_PASS_ACCEPTS_RAT != 0;
        info.accepts_groups = pass.flags & RESOLINT_PASS_ACCEPTS_GROUPS != 0;
        info.lints = pass.flags & RESOLINT_PASS_LINTS != 0;
        info.for_bytes = minor >= 1 && pass.flags & RESOLINT_PASS_FOR_BYTES != 0;
        info.accepts_windows = minor >= 1 && pass.flags & RESOLINT_PASS_ACCEPTS_WINDOWS != 0;
        info.accepts_witnesses = minor >= 1 && pass.flags & RESOLINT_PASS_ACCEPTS_WITNESSES != 0;
        info.for_hints = minor >= 1 && pass.flags & RESOLINT_PASS_FOR_HINTS != 0;
        info.scheduled_from = Effort::from_abi(pass.scheduled_from);
        for option in array(pass.options, pass.option_count, "options")? {
            info.options.push(read_option(option)?);
        }
        Ok((info, PassFunction { run, data: pass.data }))
    }
}

unsafe fn read_option(option: &OptionDescriptor) -> Result<OptionSpec, String> {
    // SAFETY: the caller passes a part of a descriptor.
    unsafe {
        let name = copy_text(option.name);
        let kind = match option.kind {
            RESOLINT_OPTION_FLAG => OptionKind::Flag,
            RESOLINT_OPTION_INTEGER => {
                OptionKind::Integer { minimum: option.minimum, maximum: option.maximum }
            }
            RESOLINT_OPTION_REAL => OptionKind::Real,
            RESOLINT_OPTION_CHOICE => {
                let choices = array(option.choices, option.choice_count, "choices")?;
                OptionKind::Choice(choices.iter().map(|&choice| copy_text(choice)).collect())
            }
            RESOLINT_OPTION_TEXT => OptionKind::Text,
            unknown => return Err(format!("option `{name}` is of the unknown kind {unknown}")),
        };
        Ok(OptionSpec::new(&name, kind, copy_text(option.default_value), &copy_text(option.help)))
    }
}

unsafe fn read_code(descriptor: &CodeDescriptor) -> Result<Code, String> {
    // SAFETY: the caller passes a part of a descriptor.
    unsafe {
        let name = copy_text(descriptor.code);
        let severity = Severity::from_abi(descriptor.severity)
            .ok_or_else(|| format!("code `{name}` has the unknown severity {}", descriptor.severity))?;
        let (summary, explanation) = (copy_text(descriptor.summary), copy_text(descriptor.explanation));
        let mut code = Code::new(&name, severity, &summary, &explanation);
        code.fix_title = Some(copy_text(descriptor.fix_title)).filter(|title| !title.is_empty());
        code.faded = descriptor.flags & RESOLINT_CODE_FADED != 0;
        Ok(code)
    }
}
