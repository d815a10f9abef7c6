//! The stream that one stage of decoding hands to the next, and the last one to the scanner.

use std::io::Read;

pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;
