//! A file as people save it reads like a clean one.

use std::{io::Read, ops::ControlFlow};

use resolint_formats::{Code, Error, Expected, Kind, ProofFormat, Source, detect, read_formula};

use crate::*;

const COMPRESSIONS: [&str; 4] = ["gz", "xz", "bz2", "zst"];

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let (first_half, second_half) = text.split_at(text.len() / 2);
    let mut variants = vec![
        ("byte order mark", format!("\u{feff}{text}").into()),
        ("UTF-16", utf16(&format!("\u{feff}c \u{1f600}\r\n{text}"), u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", format!("c old Mac\n{text}").replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("padding", text.replace(' ', "   ").replace('\n', " \n\n  ").into()),
        ("no final newline", text.trim_end().into()),
        ("end-of-file mark", format!("{text}\x1a").into()),
        ("comments", text.replace('\n', " c 1 0\nc\n").into()),
        ("comments that touch", text.replace('\n', "c 1 0\n").into()),
        ("Latin-1 comment", [b"c caf\xe9 \0\xff\n", text.as_bytes()].concat()),
        ("long comment", format!("c {}\n{text}", "1 0 ".repeat(100_000)).into()),
    ];
    for extension in COMPRESSIONS {
        variants.push((extension, compressed(text, extension)));
        variants.push((
            extension,
            [compressed(first_half, extension), compressed(second_half, extension)].concat(),
        ));
    }
    variants
}

#[test]
fn formulas() {
    let grouped = "p gcnf 2 2 2\n{0} 1 2 0\n{2} -1 0\n";
    for (text, kind) in [(FORMULA, Kind::Cnf), (grouped, Kind::Gcnf)] {
        for (name, bytes) in variants(text) {
            assert_eq!(detect(&source(&bytes), Expected::Proof).unwrap(), kind, "{name}");
            let file = formula(bytes);
            assert_eq!((file.formula, file.problems.listed()), (formula(text).formula, &[][..]), "{name}");
        }
    }
}

#[test]
fn proofs() {
    use ProofFormat::*;
    for (text, format) in [(LRAT, Lrat), (DRAT, Drat), (FRAT, Frat), (TRACE, TraceCheck)] {
        for (name, bytes) in variants(text) {
            assert_eq!(detect(&source(&bytes), Expected::Formula).unwrap(), Kind::Proof(format), "{name}");
            if format == Lrat {
                let file = lrat(bytes);
                assert_eq!((file.proof, file.problems.listed()), (lrat(text).proof, &[][..]), "{name}");
            } else {
                let file = unelaborated(bytes, format);
                assert_eq!(
                    (file.unelaborated, file.problems.listed()),
                    (unelaborated(text, format).unelaborated, &[][..]),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn clauses_may_share_and_span_lines() {
    for text in ["p cnf 3 4\n2\n3 0 2 -3\nc\n0 -2 1 0 -2 -1 0", &format!("{FORMULA}%\n0\n\n")] {
        let file = formula(text);
        assert_eq!((file.formula, file.problems.listed()), (formula(FORMULA).formula, &[][..]));
    }
    assert_eq!(lrat("5 2 0\n1 2 0 5 d 1\n2 0\n6\n0 5 3\n4 0\n").proof, lrat(LRAT).proof);
}

#[test]
fn a_carriage_return_does_not_end_a_comment_among_line_feeds() {
    assert_eq!(formula("p cnf 1 1\nc 50%\r0\n1 0\n").formula.clauses.len(), 1);
}

#[test]
fn a_solvers_own_lines_around_a_proof_are_skipped() {
    let file = unelaborated("c solving\n2 0\ns UNSATISFIABLE\n", ProofFormat::Drat);
    assert_eq!((file.offsets, file.problems.listed()), (vec![10], &[][..]));
}

#[test]
fn a_cut_off_stream_ends_early_wherever_it_is_cut() {
    for extension in COMPRESSIONS {
        let bytes = compressed(LRAT, extension);
        for length in 6..bytes.len() {
            let problems = lrat(&bytes[..length]).problems;
            assert!(
                problems.only_ends_early() && problems.listed().len() == 1,
                "{extension} {length} {problems:?}"
            );
        }
    }
}

#[test]
fn a_wrong_checksum_is_damage() {
    let mut bytes = compressed(LRAT, "gz");
    let checksum = bytes.len() - 8;
    bytes[checksum] ^= 1;
    assert_eq!(lrat(bytes).problems.listed()[0].code, Code::DamagedFile);
}

struct Trickle(std::vec::IntoIter<u8>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        Ok(buffer.iter_mut().zip(&mut self.0).take(1).map(|(slot, byte)| *slot = byte).count())
    }
}

#[test]
fn a_slow_pipe_can_be_read_again() {
    for (name, bytes) in variants(FORMULA).into_iter().filter(|(_, bytes)| bytes.len() < 1000) {
        let pipe = Source::from_pipe("pipe", Trickle(bytes.into_iter()));
        assert_eq!(detect(&pipe, Expected::Formula).unwrap(), Kind::Cnf, "{name}");
        assert_eq!(read_formula(&pipe).unwrap().formula, formula(FORMULA).formula, "{name}");
    }
}

#[test]
fn reading_can_be_cancelled_midway() {
    let text = (1..100_000).map(|variable| format!("{variable} 0\n")).collect::<String>();
    for bytes in [compressed(&text, "zst"), text.into()] {
        let observed = source(bytes).observed(|progress| {
            if Some(2 * progress.done) > progress.total {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        assert!(matches!(read_formula(&observed), Err(Error::Cancelled)));
    }
}

/// Looking through them once for each would take many minutes.
#[test]
fn millions_of_blank_lines_are_passed_once() {
    let padded = FORMULA.replacen("0\n", &format!("0{}", "\r\n".repeat(5_000_000)), 1);
    assert_eq!(formula(padded).formula, formula(FORMULA).formula);
}
