//! The options of the pass.

use resolint_plugin_api::sdk::{OptionSpec, Options};

use crate::exact::{self, Rules};

/// From this length on, the bound is too far below to be worth much work.
const LARGE_FROM: u64 = 2000;

/// The paper's three ways to set up the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Configuration {
    /// Mostly the exact search, with completions by DPLL.
    Optimality,
    /// Mostly completions, also by the solver.
    Length,
    /// Nearly all completions and compression.
    Large,
}

impl Configuration {
    /// The exact search's part of the work, in percent.
    pub fn exact_share(self) -> u64 {
        match self {
            Self::Optimality => 75,
            Self::Length => 15,
            Self::Large => 2,
        }
    }
}

pub struct Settings {
    configuration: Option<Configuration>,
    pub rules: Rules,
    pub lower_bound: bool,
    pub completions: bool,
    pub until_stopped: bool,
}

impl Settings {
    pub fn options() -> [OptionSpec; 9] {
        let configurations = ["auto", "optimality", "length", "large"];
        let lifetime = "How many lookups an entry of the dominance cache survives without pruning";
        [
            OptionSpec::choice("configuration", &configurations, "What most of the work goes into"),
            OptionSpec::flag(
                "until-stopped",
                false,
                "Ignore the effort, and search until stopped or optimal",
            ),
            OptionSpec::flag("completions", true, "Complete and compress proofs beside the exact search"),
            OptionSpec::flag("prune-frontier", true, "Resolve only clauses that no other clause subsumes"),
            OptionSpec::flag("prune-unused", true, "Demand a use for every clause of a proof"),
            OptionSpec::flag(
                "prune-subsets",
                true,
                "Bound the remaining steps by a smallest unsatisfiable subset",
            ),
            OptionSpec::flag(
                "prune-dominated",
                true,
                "Skip a subproblem that holds no more than a cheaper one",
            ),
            OptionSpec::flag(
                "prune-exchanges",
                true,
                "Skip a subproblem where a better resolvent could stand in",
            ),
            OptionSpec::integer("cache-lifetime", 100_000, 1..=i64::from(u32::MAX), lifetime),
        ]
    }

    pub fn read(options: &Options) -> Self {
        Self {
            configuration: match options.text("configuration") {
                "optimality" => Some(Configuration::Optimality),
                "length" => Some(Configuration::Length),
                "large" => Some(Configuration::Large),
                _ => None,
            },
            rules: Rules {
                frontier: options.flag("prune-frontier"),
                unused: options.flag("prune-unused"),
                subset_bound: options.flag("prune-subsets"),
                dominance: options.flag("prune-dominated"),
                exchange: options.flag("prune-exchanges"),
                cache_lifetime: options.integer("cache-lifetime") as u64,
            },
            lower_bound: true,
            completions: options.flag("completions"),
            until_stopped: options.flag("until-stopped"),
        }
    }

    /// Completions and polishing, without the exact search.
    pub fn upper_bound_only() -> Self {
        let configuration = Some(Configuration::Large);
        Self {
            configuration,
            rules: Rules::default(),
            lower_bound: false,
            completions: true,
            until_stopped: false,
        }
    }

    /// The configuration for the time when the best proof has this length.
    pub fn configuration(&self, length: u64) -> Configuration {
        self.configuration.unwrap_or(match length {
            ..=exact::LONGEST => Configuration::Optimality,
            LARGE_FROM.. => Configuration::Large,
            _ => Configuration::Length,
        })
    }
}
