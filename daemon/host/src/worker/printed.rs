//! Keeps what a plugin prints.

use std::collections::VecDeque;

use resolint_system::text::printable_bytes;

/// Of more than this, the middle is left out. The end is where a backtrace is.
const START_BYTES: usize = 8 << 20;
const END_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Printed {
    start: Vec<u8>,
    end: VecDeque<u8>,
    left_out: usize,
}

impl Printed {
    pub fn add(&mut self, bytes: &[u8]) {
        let (first, rest) = bytes.split_at(bytes.len().min(START_BYTES - self.start.len()));
        self.start.extend(first);
        self.end.extend(rest);
        self.left_out += self.end.drain(..self.end.len().saturating_sub(END_BYTES)).len();
    }

    /// Lines that are safe to show; `None` if there are none.
    pub fn into_text(mut self) -> Option<String> {
        if self.left_out > 0 {
            self.start.extend(format!("\n[{} bytes are left out]\n", self.left_out).bytes());
        }
        self.start.extend(self.end);
        let lines = self.start.trim_ascii_end().split(|&byte| byte == b'\n');
        Some(Vec::from_iter(lines.map(|line| printable_bytes(line.trim_ascii_end()))).join("\n"))
            .filter(|text| !text.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_loses_only_its_middle() {
        let mut printed = Printed::default();
        _ = [&b"first\r\n"[..], &vec![b'x'; START_BYTES + END_BYTES], b"\nlast\x1b\n"]
            .map(|bytes| printed.add(bytes));
        let text = printed.into_text().unwrap();
        assert!(text.starts_with("first\nx") && text.ends_with("x\nlast\u{fffd}"));
        assert!(text.contains("x\n[14 bytes are left out]\nx"));
    }
}
