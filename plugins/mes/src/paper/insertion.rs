//! Insertion and dichotomic search (algorithms 2 and 3 of Belov et al.).
//!
//! Both look for the shortest prefix of the undecided members that, with the needed ones, implies
//! the rest. Its last member is needed and all after it are redundant. Insertion lengthens the
//! prefix by one at a time; dichotomic search halves the range.

use std::ops::Range;

use resolint_plugin_api::sdk::{Answer, Sat};

use crate::search::Search;

pub fn insertion(search: &mut Search<'_>, sat: Sat) {
    shortest_prefixes(search, sat, |lengths| lengths.start);
}

pub fn dichotomic(search: &mut Search<'_>, sat: Sat) {
    shortest_prefixes(search, sat, |lengths| lengths.start.midpoint(lengths.end));
}

/// `choose` picks the next length to try among those not yet ruled out or known to do.
fn shortest_prefixes(search: &mut Search<'_>, sat: Sat, choose: fn(&Range<usize>) -> usize) {
    let mut working: Vec<_> = search.verdicts.undecided().collect();
    let mut oracle = super::oracle_for(search, sat, &working);
    while !working.is_empty() {
        oracle.settle(&search.verdicts);
        let mut lengths = 0..working.len();
        while !lengths.is_empty() {
            let length = choose(&lengths);
            oracle.pose_falsifying(&working[length..], |member| member < working[length]);
            match oracle.solve(&mut search.budget) {
                Answer::Satisfiable => lengths.start = length + 1,
                Answer::Unsatisfiable => {
                    lengths.end = length;
                    working.drain(length..).for_each(|member| search.verdicts.remove(member));
                    oracle.settle(&search.verdicts);
                }
                Answer::Unknown => return,
            }
        }
        if let Some(last) = working.pop() {
            search.verdicts.keep(last);
        }
        search.offer_if_due();
    }
}
