use std::ffi::{CStr, c_void};

/// The name under which the host offers `WindowExtension`.
pub const RESOLINT_WINDOW_EXTENSION: &CStr = c"resolint.window/1";

/// What a clause of a window's formula is in the whole proof.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
pub struct Import {
    /// The resolutions and literals of the step that derives it; 0 for a clause of the user's formula.
    pub size: u32,
    /// How often it is cited outside the window. At 0, it goes if the window does without it.
    pub uses: u32,
}

/// Since 1.1, for passes with `RESOLINT_PASS_ACCEPTS_WINDOWS`.
#[repr(C)]
pub struct WindowExtension {
    /// One entry for each clause of the job's formula, or NULL if the job is no window. The array belongs to
    /// the host and lasts until `run` returns. `context` is that of the host's callbacks. Any thread may call.
    pub imports: unsafe extern "C" fn(context: *const c_void) -> *const Import,
}
