//! What an edit of a formula has changed in meaning.

use resolint_plugin_api::{
    ClauseIndex, Formula as Cnf, Lit, Var,
    sdk::{Answer, Query},
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    engine::Engine,
    report::error::Error,
    settings::control::{Control, Event},
    verify::{
        equivalence::{Equivalence, check_equivalence},
        formula::Formula,
        solver::{checked_model, for_many_calls},
    },
};

/// A question that takes more waits until the easy ones are answered.
const CONFLICTS_AT_FIRST: u64 = 1000;

/// The result of [`Engine::diff`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What the new formula says and the old one does not.
    pub added: OneWay,
    /// What the old formula says and the new one does not.
    pub lost: OneWay,
    /// Variables were matched by their names, and not by their numbers.
    pub is_by_name: bool,
}

/// What one formula says that the other does not.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct OneWay {
    /// Its clauses that the other does not imply, in order.
    pub clauses: Vec<Unimplied>,
    /// Its literals that it forces and the other does not, numbered as in its file. Empty unless both have models.
    pub forced: Vec<i64>,
    /// Its clauses that the search was stopped before.
    pub undecided: Vec<ClauseIndex>,
    /// Whether it has a model; `None` if the search was stopped before.
    pub is_satisfiable: Option<bool>,
    /// No clause and no variable is undecided.
    pub is_complete: bool,
}

/// A clause, with an assignment that falsifies it and satisfies the other formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unimplied {
    /// In its own formula.
    pub clause: ClauseIndex,
    /// The variables that the assignment makes true, by name or else by number. Those of the clause come first.
    pub true_variables: Vec<String>,
}

impl Difference {
    /// Whether both have the same models; `None` if the search was stopped before that showed.
    pub fn is_equivalent(&self) -> Option<bool> {
        let ways = [&self.added, &self.lost];
        match ways.iter().all(|way| way.clauses.is_empty()) {
            true => ways.iter().all(|way| way.undecided.is_empty()).then_some(true),
            false => Some(false),
        }
    }
}

/// What a variable is matched by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Number(u32),
}

/// One numbering for the variables of both formulas.
#[derive(Default)]
struct Variables<'a> {
    is_by_name: bool,
    /// From variable 1 on.
    keys: Vec<Key<'a>>,
    by_key: FxHashMap<Key<'a>, Var>,
}

impl<'a> Variables<'a> {
    fn literal(&mut self, formula: &'a Formula, in_file: i64) -> Lit {
        let number = in_file.unsigned_abs() as u32;
        let name = formula.file.names.get(&number).filter(|_| self.is_by_name);
        let key = name.map_or(Key::Number(number), |name| Key::Name(name));
        let variable = self.by_key.entry(key).or_insert_with(|| {
            self.keys.push(key);
            Var::new(self.keys.len() as u32)
        });
        variable.lit(in_file > 0)
    }

    /// Each clause sorted, and without repeats.
    fn clauses(&mut self, formula: &'a Formula) -> Result<Cnf, Error> {
        let mut seen = FxHashSet::default();
        if let Some(name) =
            formula.file.names.values().filter(|name| self.is_by_name && !seen.insert(*name)).min()
        {
            return Err(Error::AmbiguousName {
                formula: formula.source.name().to_owned(),
                name: name.clone(),
            });
        }
        let clauses = formula.clauses().map(|clause| {
            let mut literals: Vec<_> =
                clause.into_iter().map(|literal| self.literal(formula, literal)).collect();
            literals.sort_unstable();
            literals.dedup();
            literals
        });
        Ok(Cnf { clauses: clauses.collect(), groups: Vec::new() })
    }

    fn name(&self, variable: Var) -> String {
        match self.keys[variable.index() - 1] {
            Key::Name(name) => name.to_owned(),
            Key::Number(number) => number.to_string(),
        }
    }
}

impl Engine {
    /// Compares the meaning of two formulas. Variables are matched by name if both files have names, and else by number;
    /// one that a file lacks is free there. Each implication is checked by the kernel, and each assignment evaluated.
    /// Stopping keeps what is decided by then.
    pub fn diff(&self, old: &Formula, new: &Formula) -> Result<Difference, Error> {
        let (engine, formulas) = (self.timed(), [old, new]);
        formulas.iter().try_for_each(|formula| formula.ensure_no_errors())?;
        let mut variables =
            Variables { is_by_name: old.has_names() && new.has_names(), ..Variables::default() };
        let clauses = [variables.clauses(old)?, variables.clauses(new)?];
        engine.control.notify(Event::Stage("comparing the clauses"));
        let one_way = |own: usize| {
            unimplied(&clauses[own], &clauses[1 - own], &variables, self.settings.threads(), &engine.control)
        };
        let mut ways = [one_way(0)?, one_way(1)?];
        // Equivalent formulas force the same literals.
        if ways.iter().any(|way| !way.clauses.is_empty()) {
            let backbones = [engine.backbone(old)?, engine.backbone(new)?];
            for (own, way) in ways.iter_mut().enumerate() {
                let (other, is_satisfiable) = (&backbones[1 - own], backbones[own].is_satisfiable());
                let possible = [other.literals(), other.undecided()].concat().into_iter();
                let possible: FxHashSet<_> =
                    possible.map(|literal| variables.literal(formulas[1 - own], literal)).collect();
                let forced =
                    backbones[own].literals().into_iter().filter(|_| other.is_satisfiable() == Some(true));
                way.forced = forced
                    .filter(|&literal| !possible.contains(&variables.literal(formulas[own], literal)))
                    .collect();
                way.is_complete &= backbones.iter().all(|backbone| backbone.is_complete());
                way.is_satisfiable = is_satisfiable;
            }
        }
        let [lost, added] = ways;
        Ok(Difference { added, lost, is_by_name: variables.is_by_name })
    }
}

fn unimplied(
    own: &Cnf,
    other: &Cnf,
    variables: &Variables<'_>,
    threads: usize,
    control: &Control,
) -> Result<OneWay, Error> {
    let stated: FxHashSet<_> = other.clauses.iter().collect();
    let open = (0..own.clauses.len()).filter(|&clause| !stated.contains(&own.clauses[clause]));
    let mut way = OneWay { undecided: open.map(ClauseIndex::new).collect(), ..OneWay::default() };
    let mut solver = for_many_calls(resolint_host::sat().solver(0));
    // An assignment with few true variables is short to show.
    solver.set_option("phase", 0);
    solver.set_option("forcephase", 1);
    other.clauses.iter().for_each(|clause| solver.add_clause(clause));
    // The other formula, and then the clauses that it is said to imply.
    let mut joint = other.clone();
    for conflict_limit in [Some(CONFLICTS_AT_FIRST), None] {
        for clause in std::mem::take(&mut way.undecided) {
            let literals = &own.clauses[clause.index()];
            let assumptions = &Vec::from_iter(literals.iter().map(|&literal| !literal));
            let query = Query {
                assumptions,
                conflict_limit,
                should_stop: Some(&|| control.should_stop()),
                ..Query::default()
            };
            match if control.should_stop() { Answer::Unknown } else { solver.solve(query) } {
                Answer::Unknown => way.undecided.push(clause),
                Answer::Unsatisfiable => joint.clauses.push_slice(literals),
                Answer::Satisfiable => {
                    let values = checked_model(&mut solver, other.view(), assumptions)?;
                    let is_own = |variable: &Var| literals.binary_search(&variable.negative()).is_ok();
                    let true_variables =
                        (1..values.len() as u32).map(Var::new).filter(|variable| values[variable.index()]);
                    let (first, rest): (Vec<_>, Vec<_>) = true_variables.partition(is_own);
                    let true_variables =
                        first.into_iter().chain(rest).map(|variable| variables.name(variable)).collect();
                    way.clauses.push(Unimplied { clause, true_variables });
                }
            }
        }
    }
    let implied = Vec::from_iter((other.clauses.len()..joint.clauses.len()).map(ClauseIndex::new));
    if check_equivalence(joint.view(), &implied, &|_| 0, threads, &control.until_cancelled())?
        != Equivalence::Holds
    {
        return Err(Error::Internal("the solver's implication does not hold".to_owned()));
    }
    way.clauses.sort_by_key(|unimplied| unimplied.clause);
    Ok(OneWay { is_complete: way.undecided.is_empty(), ..way })
}
