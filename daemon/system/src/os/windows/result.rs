//! Turns the failure of a call into an error.

use std::io;

/// For the calls that return zero on failure.
pub fn checked(has_succeeded: i32) -> io::Result<()> {
    if has_succeeded != 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}
