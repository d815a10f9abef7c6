//! Finds the spans within a clause or step by reading it again.

use crate::{
    Error, Kind, Number, Source, Span, StepKind,
    scan::{Scanner, step::Step},
};

/// The parts of one clause or step, with the numbers that the file has.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Layout {
    pub kind: StepKind,
    /// From the first token to the last 0, or to the syntax error.
    pub span: Span,
    /// The step's id, or a clause's group.
    pub id: Option<Number>,
    pub literals: Vec<Number>,
    /// The hints; also the ids that an LRAT step deletes or a FRAT step renames.
    pub hints: Vec<Number>,
}

/// The first clause or step at or after `offset`, which must not lie within one: take a reader's
/// offset, the end of an earlier layout or the start of a line. It is `None` at the end of the text.
pub fn locate(kind: Kind, text: &[u8], offset: u64) -> Option<Layout> {
    let offset = usize::try_from(offset).ok().filter(|&offset| offset < text.len())?;
    layout(&mut Scanner::within(text, offset), kind)
}

impl Source {
    /// Does [`locate`] for each of `offsets`, in one pass. They may come in any order and repeat.
    #[doc(hidden)]
    pub fn locate(&self, kind: Kind, offsets: &[u64]) -> Result<Vec<Option<Layout>>, Error> {
        let mut layouts = vec![None; offsets.len()];
        if offsets.is_empty() {
            return Ok(layouts);
        }
        let mut order: Vec<usize> = (0..offsets.len()).collect();
        order.sort_unstable_by_key(|&index| offsets[index]);
        let mut scanner = self.scanner()?;
        let mut latest: Option<Layout> = None;
        for index in order {
            if latest.as_ref().is_none_or(|latest| latest.span.start < offsets[index]) {
                scanner.pass_to(offsets[index], |_| {});
                latest = layout(&mut scanner, kind);
            }
            layouts[index].clone_from(&latest);
        }
        scanner.close()?;
        Ok(layouts)
    }
}

fn layout(scanner: &mut Scanner<'_>, kind: Kind) -> Option<Layout> {
    let mut step = Step::with_spans();
    // The reader has reported any error; what came before it is still of use.
    let _outcome = match kind {
        Kind::Proof(format) => step.read(scanner, format)?,
        Kind::Cnf | Kind::Gcnf => {
            while scanner.skip_comments().filter(|&first| first != b'%')? == b'p' {
                scanner.skip_line();
            }
            step.read_clause(scanner)
        }
        Kind::Other(_) => return None,
    };
    let (literals, hints) = (step.literals.numbers().collect(), step.hints.numbers().collect());
    Some(Layout { kind: step.kind, span: step.span, id: step.id, literals, hints })
}
