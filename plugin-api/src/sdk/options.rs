/// The values that an option can take.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum OptionKind {
    Flag,
    Integer { minimum: i64, maximum: i64 },
    Real,
    Choice(Vec<String>),
    Text,
}

/// A setting of a pass, given as `--passes NAME:KEY=VALUE`.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct OptionSpec {
    pub name: String,
    pub help: String,
    /// Written as the user would write it.
    pub default: String,
    pub kind: OptionKind,
}

impl OptionSpec {
    pub fn new(name: &str, kind: OptionKind, default: impl ToString, help: &str) -> Self {
        Self { name: name.to_owned(), help: help.to_owned(), default: default.to_string(), kind }
    }

    pub fn flag(name: &str, default: bool, help: &str) -> Self {
        Self::new(name, OptionKind::Flag, default, help)
    }

    pub fn integer(name: &str, default: i64, range: std::ops::RangeInclusive<i64>, help: &str) -> Self {
        Self::new(name, OptionKind::Integer { minimum: *range.start(), maximum: *range.end() }, default, help)
    }

    /// The first choice is the default.
    pub fn choice(name: &str, choices: &[&str], help: &str) -> Self {
        let kind = OptionKind::Choice(choices.iter().map(|&choice| choice.to_owned()).collect());
        Self::new(name, kind, choices.first().unwrap_or(&""), help)
    }

    /// Reads a value as the user writes it. The error says what was expected.
    pub fn parse(&self, text: &str) -> Result<OptionValue, String> {
        let whole = |integer: i64| (integer, integer as f64);
        let numbers = match &self.kind {
            OptionKind::Flag => text.parse().ok().map(|flag: bool| whole(flag.into())),
            OptionKind::Integer { minimum, maximum } => {
                text.parse().ok().filter(|number| (minimum..=maximum).contains(&number)).map(whole)
            }
            OptionKind::Real => {
                text.parse().ok().filter(|real: &f64| real.is_finite()).map(|real| (real as i64, real))
            }
            OptionKind::Choice(choices) => {
                choices.iter().position(|choice| choice == text).map(|position| whole(position as i64))
            }
            OptionKind::Text => Some(whole(0)),
        };
        let (integer, real) = numbers.ok_or_else(|| self.expected())?;
        Ok(OptionValue { integer, real, text: text.to_owned() })
    }

    /// The allowed values, in words.
    pub fn expected(&self) -> String {
        match &self.kind {
            OptionKind::Flag => "true or false".to_owned(),
            OptionKind::Integer { minimum, maximum } => format!("a whole number from {minimum} to {maximum}"),
            OptionKind::Real => "a number".to_owned(),
            OptionKind::Choice(choices) => format!("one of {}", choices.join(", ")),
            OptionKind::Text => "any text".to_owned(),
        }
    }
}

/// The value of an option in each form that it may be read in.
#[derive(Clone, PartialEq, Debug)]
pub struct OptionValue {
    /// A flag as 1 or 0, a whole number, or the position of a choice.
    pub integer: i64,
    pub real: f64,
    pub text: String,
}

/// The values of a pass's options. Asking for one that the pass does not declare panics.
#[derive(Clone, Default, Debug)]
pub struct Options(pub(super) Vec<(String, OptionValue)>);

impl Options {
    fn value(&self, name: &str) -> &OptionValue {
        let found = self.0.iter().find(|(declared, _)| declared == name);
        &found.unwrap_or_else(|| panic!("the pass declares no option `{name}`")).1
    }

    pub fn flag(&self, name: &str) -> bool {
        self.integer(name) != 0
    }

    pub fn integer(&self, name: &str) -> i64 {
        self.value(name).integer
    }

    pub fn real(&self, name: &str) -> f64 {
        self.value(name).real
    }

    /// A text, or the name of a choice.
    pub fn text(&self, name: &str) -> &str {
        &self.value(name).text
    }
}
