use resolint_formats::{
    Expected, FormulaFile, cut_clauses, detect, read_formula, write_edited, write_formula,
};

use crate::{assert_showable, source};

/// A formula without errors survives being written, and having clauses cut out of its text.
pub fn formula(input: &[u8]) {
    let original = source(input);
    let (Ok(_), Ok(file)) = (detect(&original, Expected::Formula), read_formula(&original)) else { return };
    assert_showable(&original, file.kind(), &file.problems);
    if file.problems.has_errors() {
        return;
    }
    let layouts = original.locate(file.kind(), &file.offsets).unwrap();
    for (layout, clause) in layouts.into_iter().zip(file.formula.clauses.iter()) {
        let located = layout.unwrap().literals.into_iter().map(|literal| literal.value);
        assert!(located.eq(clause.iter().map(|&literal| file.numbering.file_literal(literal))));
    }
    let kept: Vec<bool> = input.iter().rev().take(file.offsets.len()).map(|byte| byte % 2 == 0).collect();
    let (mut written, mut decoded) = (Vec::new(), Vec::new());
    write_edited(&mut decoded, "decoded", &original, &[]).unwrap();
    // Compression, encoding and line endings are told from the first lines, which may be cut out.
    let mut cut = b"c longer than any signature".to_vec();
    cut.push(if decoded.contains(&b'\n') { b'\n' } else { b'\r' });
    write_formula(&mut written, file.formula.view(), Some(&kept), &file.numbering).unwrap();
    write_edited(&mut cut, "cut", &original, &cut_clauses(&original, &file, &kept).unwrap()).unwrap();
    let expected: Vec<_> =
        clauses(&file).zip(&kept).filter_map(|(clause, &kept)| kept.then_some(clause)).collect();
    for text in [written, cut] {
        let copy = read_formula(&source(&text)).unwrap();
        assert!(!copy.problems.has_errors());
        assert_eq!(clauses(&copy).collect::<Vec<_>>(), expected);
    }
}

/// Each clause's group and literals, as the file numbers them.
fn clauses(file: &FormulaFile) -> impl Iterator<Item = (Option<u32>, Vec<i64>)> {
    file.formula.clauses.iter().enumerate().map(|(position, clause)| {
        let group = file.formula.groups.get(position).map(|&group| file.numbering.file_group(group));
        (group, clause.iter().map(|&literal| file.numbering.file_literal(literal)).collect())
    })
}
