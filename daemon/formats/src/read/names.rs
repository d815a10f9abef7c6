//! Finds the names of variables among a formula's comments.
//!
//! Feature models write `c 12 NAME`, with a `$` after the number of an auxiliary variable, and encoders write
//! `c var 12 NAME` or `c NAME = 12`. But `c 12 variables in all` has that form too. Names come as a list, so a
//! comment that could be prose counts only beside a name for the variable before or after.

use resolint_system::text::printable_bytes;
use rustc_hash::FxHashMap;

const KEYWORDS: [&str; 4] = ["var", "varname", "variable", "name"];
const SEPARATORS: [&str; 6] = [":", "=", "->", "-->", "<->", "<=>"];
/// What a comment on a formula counts, without a last `s`.
const COUNTED: [&str; 12] = [
    "variable",
    "var",
    "clause",
    "literal",
    "solution",
    "model",
    "constraint",
    "node",
    "edge",
    "vertice",
    "feature",
    "second",
];

struct Comment {
    variable: u32,
    name: String,
    /// It has a keyword or a separator, or its name is one word.
    is_plain: bool,
    /// Its first word is one of [`COUNTED`].
    is_count: bool,
}

#[derive(Default)]
pub(super) struct NameComments(Vec<Comment>);

impl NameComments {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// `text` is what follows the `c`.
    pub fn add(&mut self, text: &[u8]) {
        if text.iter().any(u8::is_ascii_digit) {
            self.0.extend(parse(&printable_bytes(&Vec::from_iter(
                text.iter().map(|&byte| if byte.is_ascii_whitespace() { b' ' } else { byte }),
            ))));
        }
    }

    /// Of two names for one variable, the first counts.
    pub fn into_names(self) -> FxHashMap<u32, String> {
        let (comments, mut names) = (&self.0, FxHashMap::default());
        let are_listed = |one: Option<&Comment>, next: Option<&Comment>| {
            one.zip(next).is_some_and(|(one, next)| {
                one.variable.checked_add(1) == Some(next.variable) && !(one.is_count && next.is_count)
            })
        };
        for (place, comment) in comments.iter().enumerate() {
            let (before, after) = (comments.get(place.wrapping_sub(1)), comments.get(place + 1));
            if comment.is_plain && !comment.is_count
                || are_listed(before, Some(comment))
                || are_listed(Some(comment), after)
            {
                names.entry(comment.variable).or_insert_with(|| comment.name.clone());
            }
        }
        names
    }
}

fn parse(text: &str) -> Option<Comment> {
    let words: Vec<_> = text.split_whitespace().collect();
    let has_keyword = KEYWORDS.contains(&words.first()?.to_ascii_lowercase().as_str());
    let number =
        |word: &str| word.trim_end_matches(['$', ':']).parse::<u32>().ok().filter(|&variable| variable > 0);
    let (variable, name, is_marked) = match &words[usize::from(has_keyword)..] {
        [first, separator, name @ ..] if SEPARATORS.contains(separator) && number(first).is_some() => {
            (number(first)?, name, true)
        }
        [first, name @ ..] if number(first).is_some() => {
            (number(first)?, name, has_keyword || first.ends_with('$'))
        }
        // A setting such as `seed = 7` has this form too, so it must be part of a list.
        [name, separator, last] if SEPARATORS.contains(separator) => {
            return Some(Comment { is_plain: has_keyword, ..named(number(last)?, &[name])? });
        }
        _ => return None,
    };
    let comment = named(variable, name)?;
    Some(Comment {
        is_plain: comment.is_plain || is_marked,
        is_count: comment.is_count && !is_marked,
        ..comment
    })
}

/// A name must not begin with a number, or a clause that is commented out would be taken for one.
fn named(variable: u32, words: &[&str]) -> Option<Comment> {
    let is_number =
        |word: &str| word.chars().all(|letter| letter.is_ascii_digit() || "+-.,".contains(letter));
    let first = words.first().filter(|word| !is_number(word))?;
    let is_count = COUNTED.contains(&first.to_ascii_lowercase().trim_end_matches([',', '.', ';', 's']));
    Some(Comment { variable, name: words.join(" "), is_plain: words.len() == 1, is_count })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_told_from_prose() {
        let cases: [(&str, &[(u32, &str)]); 9] = [
            ("1 64BIT|2 -3 0", &[(1, "64BIT")]),
            ("3 variables, 3 clauses|1 solution expected", &[]),
            ("1 solution|2 variables|2024 was the year|4 -5 0|seed = 7", &[]),
            ("1 door|2$ aux2|3 Door Bell", &[(1, "door"), (2, "aux2"), (3, "Door Bell")]),
            ("varname 1 door|var 7 big lamp|Variable 9: bell", &[(1, "door"), (7, "big lamp"), (9, "bell")]),
            ("1 Front Door|2 Model", &[(1, "Front Door"), (2, "Model")]),
            ("x = 1|y = 2", &[(1, "x"), (2, "y")]),
            ("5 -> p(1, 2)", &[(5, "p(1, 2)")]),
            ("3 variables|3\tbell", &[(3, "bell")]),
        ];
        for (text, expected) in cases {
            let mut comments = NameComments::default();
            text.split('|').for_each(|comment| comments.add(comment.as_bytes()));
            let expected = expected.iter().map(|&(variable, name)| (variable, name.to_owned())).collect();
            assert_eq!(comments.into_names(), expected, "{text}");
        }
    }
}
