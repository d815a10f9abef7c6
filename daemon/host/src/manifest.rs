//! What a plugin says about itself, and the rules that it has to keep.

use std::{collections::HashSet, mem::take};

use resolint_plugin_api::sdk::{Code, OptionKind, PassInfo};

use crate::text;

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Manifest {
    pub name: String,
    pub version: String,
    pub passes: Vec<PassInfo>,
    pub codes: Vec<Code>,
}

impl Manifest {
    /// Makes the texts safe to show, or says what is wrong.
    pub fn checked(mut self) -> Result<Self, String> {
        check_names([&self.name], "plugin")?;
        check_names(self.passes.iter().map(|pass| &pass.name), "pass")?;
        check_names(self.codes.iter().map(|code| &code.code), "code")?;
        let mut lines = vec![&mut self.version];
        for pass in &mut self.passes {
            check_names(pass.options.iter().map(|option| &option.name), "option")?;
            lines.push(&mut pass.summary);
            for option in &mut pass.options {
                lines.extend([&mut option.help, &mut option.default]);
                if let OptionKind::Choice(choices) = &mut option.kind {
                    lines.extend(choices);
                }
            }
        }
        for code in &mut self.codes {
            code.explanation = text::paragraphs(take(&mut code.explanation));
            lines.push(&mut code.summary);
            lines.extend(&mut code.fix_title);
        }
        lines.into_iter().for_each(|line| *line = text::line(take(line)));
        for option in self.passes.iter().flat_map(|pass| &pass.options) {
            if let Err(expected) = option.parse(&option.default) {
                return Err(format!("the default of option `{}` is not {expected}", option.name));
            }
        }
        Ok(self)
    }
}

/// Names appear in flags, settings and JSON, so they are kept to what is safe in all three.
pub fn is_name(name: &str) -> bool {
    let allowed = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"-_".contains(&byte);
    name.starts_with(|first: char| first.is_ascii_lowercase()) && name.bytes().all(allowed)
}

fn check_names<'a>(names: impl IntoIterator<Item = &'a String>, kind: &str) -> Result<(), String> {
    let mut seen = HashSet::new();
    for name in names {
        if !is_name(name) {
            let name = text::line(name.clone());
            return Err(format!("the {kind} name {name:?} is not lower-case words joined by hyphens"));
        }
        if !seen.insert(name) {
            return Err(format!("it uses the {kind} name `{name}` twice"));
        }
    }
    Ok(())
}
