/// The values that an option can take.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum OptionKind {
    /// `true` or `false`.
    Flag,
    /// A whole number.
    Integer {
        /// The lowest allowed.
        minimum: i64,
        /// The highest allowed.
        maximum: i64,
    },
    /// A finite number.
    Real,
    /// One of these words.
    Choice(Vec<String>),
    /// Any text.
    Text,
}

/// A setting of a pass, given as `--passes NAME:KEY=VALUE`.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct OptionSpec {
    /// Lower-case words joined by hyphens, unique within the pass.
    pub name: String,
    /// One line.
    pub help: String,
    /// Written as the user would write it.
    pub default: String,
    /// The host checks each value against it before the run.
    pub kind: OptionKind,
}

impl OptionSpec {
    /// The plugin is refused if `default` is no value of `kind`.
    pub fn new(name: &str, kind: OptionKind, default: impl ToString, help: &str) -> Self {
        Self { name: name.to_owned(), help: help.to_owned(), default: default.to_string(), kind }
    }

    /// Users turn it on with the bare name.
    pub fn flag(name: &str, default: bool, help: &str) -> Self {
        Self::new(name, OptionKind::Flag, default, help)
    }

    /// The plugin is refused if `default` is outside `range`.
    pub fn integer(name: &str, default: i64, range: std::ops::RangeInclusive<i64>, help: &str) -> Self {
        Self::new(name, OptionKind::Integer { minimum: *range.start(), maximum: *range.end() }, default, help)
    }

    /// The first choice is the default.
    pub fn choice(name: &str, choices: &[&str], help: &str) -> Self {
        let kind = OptionKind::Choice(choices.iter().map(|&choice| choice.to_owned()).collect());
        Self::new(name, kind, choices.first().unwrap_or(&""), help)
    }

    /// Reads a value as the user writes it. The error says what was expected.
    #[doc(hidden)]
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
    #[doc(hidden)]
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
#[doc(hidden)]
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

    /// Whether a flag is on.
    pub fn flag(&self, name: &str) -> bool {
        self.integer(name) != 0
    }

    /// A whole number, or the position of a choice.
    pub fn integer(&self, name: &str) -> i64 {
        self.value(name).integer
    }

    /// A real or whole number.
    pub fn real(&self, name: &str) -> f64 {
        self.value(name).real
    }

    /// A text, or the name of a choice.
    pub fn text(&self, name: &str) -> &str {
        &self.value(name).text
    }
}
