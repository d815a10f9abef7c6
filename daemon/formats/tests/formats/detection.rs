//! What a file is taken for.

use resolint_formats::{Expected, Source, detect};

use crate::*;

#[test]
fn content_decides_and_the_name_breaks_ties() {
    let noise: Vec<u8> = std::iter::repeat_with({
        let mut random = fastrand::Rng::with_seed(1);
        move || random.u8(..)
    })
    .take(4000)
    .collect();
    let ids = (1..30_000).map(|id| format!("{id} ")).collect::<String>();
    let long_first_line = format!("30000 1 0 {ids}0\n30001 0 30000 0\n");
    let cases: &[(&str, &[u8], &str)] = &[
        ("a.lrat", FORMULA.as_bytes(), "a CNF formula"),
        ("a.cnf", LRAT.as_bytes(), "an LRAT proof"),
        ("a.cnf", b"5 2 0 1 2 0\n6 0 5 3 4 0\n", "an LRAT proof"),
        ("a.drat", b"5 2 0 1 2 0\n6 0 5 3 4 0\n", "an LRAT proof"),
        ("a.trace", b"5 2 0 1 2 0\n6 0 5 3 4 0\n", "an LRAT proof"),
        ("a", long_first_line.as_bytes(), "an LRAT proof"),
        ("a", b"5 4 0 0\n6 -4 2 0 1 2 0\n7 0 5 6 3 4 0\n", "an LRAT proof"),
        ("a.lrat", DRAT.as_bytes(), "a DRAT proof"),
        ("a.lrat", b"2 0\n0\n", "a DRAT proof"),
        ("a.lrat", b"5 2 0 1", "an LRAT proof"),
        ("a.lrat", b"5 2 0 1 x\n6 0 5 3 4\n", "an LRAT proof"),
        ("a.drat", FRAT.as_bytes(), "a FRAT proof"),
        ("a.lrat", TRACE.as_bytes(), "a TraceCheck proof"),
        ("a", b"3 0 1 2 0\n1 1 0 0\n2 -1 0 0\n", "a TraceCheck proof"),
        ("a", b"1 1 0 0\n2 -1 0 0\n3 * 1 2 0\n", "a TraceCheck proof"),
        ("a", b"%RUPD32 3 4   \n2 0\n0\n", "a DRAT proof"),
        ("a.cnf.gz", b"2 3 0\n-2 0\n", "a CNF formula"),
        ("a.cnf", b"2 3 0 2 -3 0\n2 1 0 -2 -1 0\n", "a CNF formula"),
        ("a", b"2 3 0\n-2 0\n", "a DRAT proof"),
        ("a", b"{1} 2 0\n", "a group CNF formula"),
        ("a.frat", b"c nothing yet\n", "a FRAT proof"),
        ("a.lrat", b"a\x04\0a\0", "a binary DRAT proof"),
        ("a.drat", b"a\x0a\x04\0\x02\x04\0a\x0c\0\x0a\x06\x08\0", "a binary LRAT proof"),
        ("a", b"a\x0a\x04\0\x02\x04\0a\x0c\0\x0a\x06", "a binary LRAT proof"),
        ("a", b"a\x05\x04\0\x02\x04\0a\x06\0\x0a\x06\x08\0", "an old binary LRAT proof"),
        ("a", b"a\x04\0\x02\x04\x06\0", "an old binary LRAT proof"),
        ("a", b"o\x01\x04\0o\x02\x05\0a\x03\0l\x02\x04\0", "a binary FRAT proof"),
        ("a.cnf", b"p wcnf 1 1 9\n9 1 0\n", "a weighted formula (WCNF)"),
        ("a.cnf", b"3 1 0\nh 1 2 0\n", "a weighted formula (WCNF)"),
        ("a.wcnf", b"3 1 0\n4 -1 0\n", "a weighted formula (WCNF)"),
        ("a.cnf", b"p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "a quantified formula (QDIMACS)"),
        ("a.cnf", b"p cnf 2 1\nx1 2 0\n", "a formula with XOR constraints"),
        ("a.lrat", b"c solving\ns UNSATISFIABLE\nc exit 20\n", "a solver's log without a proof"),
        (
            "a.drat",
            b"====[ Statistics ]====\nrestarts : 1\n\nUNSATISFIABLE\n",
            "a solver's log without a proof",
        ),
        ("a.cnf", b"\n<!DOCTYPE html>\n<html>", "an HTML or XML page"),
        ("a.cnf", b"Dear reader,\nthis is a letter.\n", "text that is no formula or proof"),
        ("a.drat", &noise, "binary data of an unknown kind"),
        ("a.drat", &[0; 100], "binary data of an unknown kind"),
    ];
    for &(name, bytes, expected) in cases {
        let kind = detect(&Source::from_bytes(name, bytes.to_vec()), Expected::Proof).unwrap();
        assert_eq!(kind.to_string(), expected, "{name}: {}", bytes[..bytes.len().min(60)].escape_ascii());
    }
}

#[test]
fn bare_clauses_are_a_formula_where_one_is_expected() {
    assert!(detect(&source("2 3 0\n-2 0\n"), Expected::Formula).unwrap().is_formula());
}
