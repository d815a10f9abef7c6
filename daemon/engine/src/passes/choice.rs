//! Reads the user's list of passes, in which `auto` stands for the usual ones.

use resolint_host::{OptionError, Pass, Registry};

use crate::settings::layers::AUTO_PASSES;

/// The passes that the list names, and whether the usual ones are wanted too. They are if there is no list.
pub(crate) fn named_passes(
    list: Option<&[String]>,
    registry: &Registry,
) -> Result<(Vec<Pass>, bool), OptionError> {
    let (auto, named): (Vec<_>, Vec<_>) =
        list.into_iter().flatten().partition(|name| name.trim() == AUTO_PASSES);
    let named = named.into_iter().map(|name| registry.configured_pass(name)).collect::<Result<_, _>>()?;
    Ok((named, list.is_none() || !auto.is_empty()))
}

/// A named pass that is among the usual ones takes its place there, with its own options.
pub(crate) fn with_named(usual: impl Iterator<Item = Pass>, named: Vec<Pass>) -> Vec<Pass> {
    let mut passes = Vec::from_iter(usual);
    for pass in named {
        match passes.iter_mut().find(|known| known.name() == pass.name()) {
            Some(known) => *known = pass,
            None => passes.push(pass),
        }
    }
    passes
}
