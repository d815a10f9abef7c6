//! Taking clauses out of a formula's own text.

use resolint_formats::{cut_clauses, write_edited};

use crate::*;

#[test]
fn everything_else_stays_as_it_is() {
    let cases = [
        ("c a\r\np cnf 2 3\r\n 1 0\r\nc b\r\n 2 0 \r\n-1 0", "010", "c a\r\np cnf 2 1\r\nc b\r\n 2 0 \r\n"),
        ("p cnf 3 3\n1 0 2 0 3 0\n", "101", "p cnf 3 2\n1 0 3 0\n"),
        ("p cnf 3 3\n1 0 2 0 3 0\r\n", "010", "p cnf 3 1\n2 0\r\n"),
        ("p cnf 3 2\n1 0 2\nc inside\n3 0 c after\n", "10", "p cnf 3 1\n1 0\nc inside\nc after\n"),
        ("p cnf 1 9\n1 0\n2 0\n%\n0\n", "01", "p cnf 2 1\n2 0\n%\n0\n"),
        ("p gcnf 1 2 2\n{ 1 } 1 0\n{2}-1 0\n", "01", "p gcnf 1 1 2\n{2}-1 0\n"),
        ("1 0\n2 0\n", "01", "2 0\n"),
        ("+1 +2 0\n1 +2 3 0 +1 0\n", "001", "+1 0\n"),
        ("c resolint: allow a, b \r\np cnf 2 2\r\n1 0\r\n2 0\r\n", "01", "p cnf 2 1\r\n2 0\r\n"),
        (
            "1 0 c resolint: allow a\n2 0\nc resolint: allow b\n3 0\n",
            "101",
            "1 0\nc resolint: allow b\n3 0\n",
        ),
        ("1 0 c resolint: allow a\n2 0\nc resolint: allow b\n", "00", "c resolint: allow b\n"),
        ("1 0 c resolint: allow a\n2 0\n", "01", "c resolint: allow a\n2 0\n"),
    ];
    for (text, kept, expected) in cases {
        let kept: Vec<_> = kept.chars().map(|digit| digit == '1').collect();
        let edits = cut_clauses(&source(text), &formula(text), &kept).unwrap();
        let mut cut = Vec::new();
        write_edited(&mut cut, "cut", &source(text), &edits).unwrap();
        assert_eq!(String::from_utf8(cut).unwrap(), expected);
    }
}

#[test]
fn neighbouring_lines_go_in_one_edit() {
    let edits = cut_clauses(&source(FORMULA), &formula(FORMULA), &[true, false, false, true]).unwrap();
    let edits: Vec<_> = edits.iter().map(|edit| (&FORMULA[edit.span.range()], &*edit.text)).collect();
    assert_eq!(edits, [("4", "2"), ("2 -3 0\n-2 1 0\n", "")]);
}
