//! A file that one thread reads while another still writes it.

use std::{
    fs::File,
    io,
    io::Write,
    ops::ControlFlow,
    sync::{Arc, Condvar, Mutex, PoisonError},
};

use resolint_formats::Source;
use resolint_system::files::{start_writeback, write_all_at};

/// So much is sent on its way to the disk at a time, which keeps the wait at the end short.
const WRITEBACK_BYTES: u64 = 1 << 20;
/// The reader is woken only for so much. Waking it for each block of 64 KB took 4% of the processor time.
const ANNOUNCED_BYTES: u64 = 1 << 19;
/// The length of a file that will not grow any more, as far as waiting is concerned.
const FINISHED: u64 = u64::MAX;

#[derive(Default)]
struct Length {
    bytes: Mutex<u64>,
    has_grown: Condvar,
}

/// Dropping it, for whatever reason, lets the reader come to the end of the file.
pub(super) struct GrowingFile<'a> {
    file: &'a File,
    written: u64,
    length: Arc<Length>,
}

/// The writing end of an empty file, and a source that waits for the bytes which are not there yet.
pub(super) fn growing_file<'a>(name: &str, file: &'a File) -> io::Result<(GrowingFile<'a>, Source)> {
    let length = Arc::<Length>::default();
    let writer = GrowingFile { file, written: 0, length: Arc::clone(&length) };
    let source =
        Source::from_file(name, file.try_clone()?).map_err(io::Error::other)?.observed(move |read| {
            let bytes = length.bytes.lock().unwrap_or_else(PoisonError::into_inner);
            drop(length.has_grown.wait_while(bytes, |bytes| *bytes <= read.done));
            ControlFlow::Continue(())
        });
    Ok((writer, source))
}

impl GrowingFile<'_> {
    fn announce(&self, bytes: u64) {
        *self.length.bytes.lock().unwrap_or_else(PoisonError::into_inner) = bytes;
        self.length.has_grown.notify_all();
    }
}

impl Write for GrowingFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let before = self.written;
        write_all_at(self.file, before, bytes)?;
        self.written += bytes.len() as u64;
        let has_passed = |step: u64| before / step != self.written / step;
        if has_passed(ANNOUNCED_BYTES) {
            self.announce(self.written);
        }
        if has_passed(WRITEBACK_BYTES) {
            start_writeback(self.file);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for GrowingFile<'_> {
    fn drop(&mut self) {
        self.announce(FINISHED);
    }
}
