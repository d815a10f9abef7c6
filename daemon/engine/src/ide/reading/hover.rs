//! What is said about the number under the pointer.

use resolint_formats::{Number, Role, Span};
use resolint_plugin_api::{ClauseIndex, Lit};

use crate::{
    ide::reading::statements::{Entry, Reading, Statement, Token},
    jobs::mes::reason::{Reason, explain_member},
    report::{
        diagnostic::Diagnostic,
        fix::Action,
        text::{abridged, counted, grouped},
    },
    settings::control::Control,
    verify::{
        backbone::Backbone,
        cores::BRIEF_SHRINKING,
        replay::{Effect, Link},
    },
};

/// Of a longer chain, so many hints are shown at either end.
const SHOWN_AT_EACH_END: usize = 15;
/// One long clause must not push every other line's effect out of view.
const WIDEST_COLUMN: usize = 40;

/// Plain text, which may hold anything that a file does.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Block {
    /// A paragraph.
    Prose(String),
    /// Lines for a font of fixed width.
    Table(String),
}

/// What is said about a place.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Hover {
    /// What it is about.
    pub span: Span,
    /// What is said.
    pub blocks: Vec<Block>,
}

impl Reading<'_> {
    /// About the number or statement at `offset`. `reasons` are from [`Self::why_redundant`], or empty.
    pub fn hover(self, offset: u64, backbone: Option<&Backbone>, reasons: Vec<Block>) -> Option<Hover> {
        let statement = self.statement_at(offset)?;
        let layout = &statement.layout;
        let (span, blocks) = match statement.token(offset) {
            Token::Hint(position) => (layout.hints[position].span, self.about_hint(&statement, position)),
            Token::Literal(literal) => {
                let mut blocks = self.about_variable(literal, backbone);
                blocks.extend(reasons);
                // Without an id, a step has only its closing 0 to point at.
                if layout.id.is_none() || matches!(statement.entry, Some(Entry::Input(_))) {
                    blocks.extend(self.about_statement(&statement));
                }
                (literal.span, blocks)
            }
            Token::Other => (layout.span, [reasons, self.about_statement(&statement)].concat()),
        };
        (!blocks.is_empty()).then_some(Hover { span, blocks })
    }

    /// The input clause at `offset`, if that is in the formula.
    fn input_at(self, offset: u64) -> Option<ClauseIndex> {
        match self.statement_at(offset)?.entry? {
            Entry::Input(clause) => Some(clause),
            Entry::Row(_) => None,
        }
    }

    /// What implies the clause at `offset`, if one of the `diagnostics` there calls it redundant.
    pub fn why_redundant(
        self,
        offset: u64,
        diagnostics: &[Diagnostic],
        control: &Control,
    ) -> Option<Vec<Block>> {
        // The last fix of a redundant clause removes all of them.
        let removed =
            diagnostics.iter().flat_map(|found| &found.fixes).rev().find_map(|fix| match &fix.action {
                Action::RemoveClauses { clauses, .. } => Some(clauses),
                _ => None,
            })?;
        match explain_member(self.formula, removed, self.input_at(offset)?, BRIEF_SHRINKING, control).ok()? {
            Reason::Implied(core) => Some(self.about_reasons(&core.clauses)),
            Reason::Needed(_) => None,
        }
    }

    fn about_reasons(self, reasons: &[ClauseIndex]) -> Vec<Block> {
        if reasons.is_empty() {
            return vec![Block::Prose("This clause holds under every assignment.".to_owned())];
        }
        let row = |&clause: &ClauseIndex| {
            let literals = self.formula.view().clauses.row(clause.index());
            [
                self.name(Some(Entry::Input(clause))),
                self.clause_text(literals),
                self.with_names(literals).unwrap_or_default(),
            ]
        };
        vec![
            Block::Prose(format!("This clause follows from {}:", counted(reasons.len(), "clause"))),
            table(reasons, row),
        ]
    }

    fn about_hint(self, statement: &Statement, position: usize) -> Vec<Block> {
        let Some(cited) = self.cited(statement, position) else { return Vec::new() };
        let chain = self.chain(statement).unwrap_or_default();
        let role = self.effect_at(statement, &chain, position).map(|effect| match effect {
            Effect::Propagates(unit) => {
                let literal = self.numbering().file_literal(*unit);
                format!("Here it propagates {literal}, so the pivot is {}.", literal.abs())
            }
            Effect::Conflict => "Here all its literals are false: it is the conflict.".to_owned(),
            Effect::NotUnit(open) => format!("Here it is not unit: {} are open.", self.clause_text(open)),
            Effect::Unknown => "It has been deleted.".to_owned(),
            Effect::OpensCase => {
                "It is a candidate of RAT or of the witness, and the hints after it are its case.".to_owned()
            }
            Effect::NotReached => "The step ends before this hint.".to_owned(),
        });
        self.about_clause(cited).into_iter().chain(role.map(Block::Prose)).collect()
    }

    fn about_clause(self, entry: Entry) -> Vec<Block> {
        let restates = |row: usize| {
            self.unelaborated().is_some_and(|unelaborated| unelaborated.roles[row] == Role::Input)
        };
        let kind = if matches!(entry, Entry::Row(row) if !restates(row)) { "Lemma" } else { "Input clause" };
        let title = match self.id(entry) {
            Some(id) => format!("{kind} {id}"),
            None => format!("{kind} on {}", self.name(Some(entry))),
        };
        let lines = self.literals(entry).map(|literals| {
            let named = self.with_names(literals).map(|named| format!("\n{named}"));
            self.clause_text(literals) + &named.unwrap_or_default()
        });
        [Block::Prose(title)].into_iter().chain(lines.map(Block::Table)).collect()
    }

    fn about_statement(self, statement: &Statement) -> Vec<Block> {
        if statement.removes() {
            return self.removed(statement).map_or_else(Vec::new, |entry| self.about_clause(entry));
        }
        let Some(entry) = statement.entry else { return Vec::new() };
        let mut blocks = self.about_clause(entry);
        if let Some((chain, lemma)) = self.chain(statement).zip(self.literals(entry)) {
            let negated: Vec<_> = lemma.iter().map(|&literal| !literal).collect();
            blocks.push(Block::Prose(match (lemma, &chain[..]) {
                (_, []) => "It has no hints.".to_owned(),
                ([], _) => "With nothing assumed:".to_owned(),
                _ => format!("Assuming {}:", self.clause_text(&negated)),
            }));
            blocks.extend((!chain.is_empty()).then(|| table(&chain, |link| self.chain_row(link))));
        }
        blocks
    }

    fn chain_row(self, link: &Link) -> [String; 3] {
        let clause = link.hint.clause();
        let Some(derivation) =
            self.derivation().filter(|derivation| clause.index() < derivation.clause_count())
        else {
            return ["?", "", "no such live clause"].map(str::to_owned);
        };
        let effect = match &link.effect {
            Effect::Propagates(unit) => format!("→ {}", self.numbering().file_literal(*unit)),
            Effect::Conflict => "conflict".to_owned(),
            Effect::NotUnit(open) => format!("not unit: {} open", self.clause_text(open)),
            Effect::OpensCase => "RAT case".to_owned(),
            Effect::Unknown | Effect::NotReached => "not reached".to_owned(),
        };
        [self.name(self.entry_of(clause)), self.clause_text(derivation.clause(clause)), effect]
    }

    fn about_variable(self, written: Number, backbone: Option<&Backbone>) -> Vec<Block> {
        let number = written.value.abs();
        let Some(literal) = self.numbering().literal(number) else { return Vec::new() };
        let tally = |literals: &[Lit], place: &str| {
            let [positive, negative] = [literal, !literal]
                .map(|sought| grouped(literals.iter().filter(|&&found| found == sought).count() as u64));
            format!("{positive}× positive and {negative}× negative in {place}")
        };
        let lemmas = self.derivation().map(|derivation| tally(derivation.proof.lemmas.items(), "the lemmas"));
        let tallies = [tally(self.formula.view().clauses.items(), "the formula")].into_iter().chain(lemmas);
        let subject = match self.formula.file.names.get(&(number as u32)) {
            Some(name) => format!("{name} (variable {number})"),
            None => format!("Variable {number}"),
        };
        let is_refuted = self.proof.is_some_and(|proof| proof.verified.is_some());
        let none = Backbone::without_model(Some(false));
        let backbone = if is_refuted { Some(&none) } else { backbone };
        let summary = format!("{subject} occurs {}.", abridged(tallies, "; "));
        let backbone = backbone.map(|backbone| backbone.describe(literal.var()).to_owned());
        [summary].into_iter().chain(backbone).map(Block::Prose).collect()
    }

    /// `None` if none of the variables has a name.
    fn with_names(self, literals: &[Lit]) -> Option<String> {
        let variable = |literal: &Lit| self.numbering().file_variable(literal.var());
        let name = |literal: &Lit| self.formula.file.names.get(&variable(literal));
        let word = |literal: &Lit| {
            let sign = if literal.is_negative() { "¬" } else { "" };
            name(literal)
                .map_or_else(|| format!("{sign}{}", variable(literal)), |name| format!("{sign}{name}"))
        };
        literals
            .iter()
            .any(|literal| name(literal).is_some())
            .then(|| abridged(literals.iter().map(word), " ∨ "))
    }
}

/// A row for each item, in aligned columns: a name, a clause and a remark.
fn table<Item>(items: &[Item], row: impl Fn(&Item) -> [String; 3]) -> Block {
    let skipped = items.len().saturating_sub(2 * SHOWN_AT_EACH_END);
    let (head, tail) = items.split_at(items.len().min(SHOWN_AT_EACH_END));
    let gap = (skipped > 0)
        .then(|| [String::new(), format!("... {} more ...", grouped(skipped as u64)), String::new()]);
    let rows: Vec<_> = head.iter().map(&row).chain(gap).chain(tail[skipped..].iter().map(&row)).collect();
    let [names, clauses] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0).min(WIDEST_COLUMN));
    let line = |[name, clause, remark]: &[String; 3]| {
        format!("{name:>names$} │ {clause:<clauses$}  {remark}").trim_end().to_owned()
    };
    Block::Table(rows.iter().map(line).collect::<Vec<_>>().join("\n"))
}
