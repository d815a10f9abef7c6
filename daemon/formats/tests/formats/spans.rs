//! Finding the parts of a step, and showing them.

use resolint_formats::{Kind, Number, ProofFormat, Span, locate};

use crate::*;

#[test]
fn every_text_format_is_located() {
    use ProofFormat::*;
    let cases = [
        (Kind::Gcnf, "c x\n{ 3 } 10 c y\n-2 0\n", "{ 3 } 10 c y\n-2 0", "3", "10,-2", ""),
        (Kind::Proof(Lrat), " 50  1 0 2 -30 0 \n", "50  1 0 2 -30 0", "50", "1", "2,-30"),
        (Kind::Proof(Lrat), "5 d 1 22 0\n", "5 d 1 22 0", "5", "", "1,22"),
        (Kind::Proof(Drat), "d -1 2 0\n", "d -1 2 0", "", "-1,2", ""),
        (Kind::Proof(Frat), "a 9 1 0 l 7 8 0\n", "a 9 1 0 l 7 8 0", "9", "1", "7,8"),
        (Kind::Proof(Frat), "a 9 1 0\n\nf 9 1 0\n", "a 9 1 0", "9", "1", ""),
        (Kind::Proof(TraceCheck), "9 * 7\n8 0\n", "9 * 7\n8 0", "9", "", "7,8"),
    ];
    for (kind, text, whole, id, literals, hints) in cases {
        let layout = locate(kind, text.as_bytes(), 0).unwrap();
        let show = |numbers: &[Number]| {
            numbers.iter().map(|number| &text[number.span.range()]).collect::<Vec<_>>().join(",")
        };
        assert_eq!(&text[layout.span.range()], whole);
        assert_eq!(
            [show(layout.id.as_slice()), show(&layout.literals), show(&layout.hints)],
            [id, literals, hints]
        );
    }
}

#[test]
fn a_batch_may_repeat_and_be_in_any_order() {
    let (kind, offsets) = (Kind::Proof(ProofFormat::Lrat), lrat(LRAT).offsets);
    let asked = [offsets[1], 999, offsets[0], offsets[1]];
    let expected = asked.map(|offset| locate(kind, LRAT.as_bytes(), offset));
    assert_eq!(source(compressed(LRAT, "gz")).locate(kind, &asked).unwrap(), expected);
}

#[test]
fn an_excerpt_of_a_long_line_is_short() {
    let text = format!("c \u{e9}\tx\r\n{}-7 {}\n", "123456789 ".repeat(50_000), "123456789 ".repeat(50_000));
    let start = text.find('-').unwrap() as u64;
    let places = source(&text)
        .places(Kind::Cnf, &[Span::new(start, start + 2), Span::new(5, 6), Span::at(u64::MAX)])
        .unwrap();
    let [long, short, end] = [0, 1, 2].map(|index| places[index].excerpt.clone().unwrap());
    assert_eq!((long.line, long.column, &long.text[long.marked]), (2, 500_001, "-7"));
    assert!(long.text.len() < 200 && long.text.starts_with("... 1") && long.text.ends_with("9 ..."));
    assert_eq!((short.line, short.column, &*short.text, short.marked), (1, 5, "c \u{e9} x", 5..6));
    assert_eq!((end.line, end.column), (3, 1));
}

#[test]
fn a_binary_file_has_only_offsets() {
    let places = source("a\0").places(Kind::Proof(ProofFormat::DratBinary), &[Span::new(1, 2)]).unwrap();
    assert_eq!((places[0].offset, &places[0].excerpt), (1, &None));
}
