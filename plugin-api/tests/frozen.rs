//! Holds the ABI to what release 1.0 published in `tests/frozen/resolint.h`. That file never changes.

// That release did not run on Windows.
#![cfg(unix)]

use std::{fmt::Write, fs, mem::offset_of, path::Path, process::Command};

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin, abi::*};

const FROZEN: &str = include_str!("frozen/resolint.h");
const CURRENT: &str = include_str!("../include/resolint.h");

fn field_size<Struct, Field>(_: fn(&Struct) -> &Field) -> usize {
    size_of::<Field>()
}

/// C expressions, each with the value that it has in Rust.
macro_rules! layouts {
    ($($rust:ident as $c:ident { $($field:ident)* })*) => {
        vec![$(
            (format!("sizeof({})", stringify!($c)), size_of::<$rust>()),
            (format!("_Alignof({})", stringify!($c)), align_of::<$rust>()),
            $(
                (format!("offsetof({}, {})", stringify!($c), stringify!($field)), offset_of!($rust, $field)),
                (
                    format!("sizeof((({} *)0)->{})", stringify!($c), stringify!($field)),
                    field_size(|whole: &$rust| &whole.$field),
                ),
            )*
        )*]
    };
}

fn rust_layouts() -> Vec<(String, usize)> {
    layouts! {
        OptionDescriptor as ResolintOptionDescriptor {
            name help default_value kind choice_count choices minimum maximum
        }
        CodeDescriptor as ResolintCodeDescriptor { code summary explanation fix_title severity flags }
        PassDescriptor as ResolintPassDescriptor {
            name summary kind flags scheduled_from option_count options data run
        }
        PluginDescriptor as ResolintPluginDescriptor {
            abi_major abi_minor size name version pass_count code_count passes codes extension
        }
        FormulaArrays as ResolintFormula { clause_count starts literals groups }
        ProofArrays as ResolintProof { step_count literal_starts literals hint_starts hints origins }
        AnchorData as ResolintAnchor { kind index cited }
        RelatedData as ResolintRelated { anchor message }
        FindingData as ResolintFinding { code message anchor related_count related gain }
        OptionValueData as ResolintOptionValue { integer real text }
        JobData as ResolintJob {
            formula proof options file_variables seed work_limit memory_limit variables objective effort
            threads flags focus
        }
        HostCallbacks as ResolintHost {
            context should_stop add_work progress log report offer_proof offer_subset offer_bound offer_model
            extension offer_steps
        }
        SatQuery as ResolintSatQuery {
            assumptions assumption_count constraint constraint_count conflict_limit should_stop stop_context
        }
        SatExtension as ResolintSatExtension {
            create destroy set_option add_clause solve model failed fixed set_phase set_frozen work proof
        }
    }
}

/// The header's paragraphs without their comments and spacing.
fn declarations(header: &str) -> Vec<String> {
    let code = |paragraph: &str| {
        let lines = paragraph.lines().flat_map(|line| line.split("//").next());
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    };
    header.split("\n\n").map(code).collect()
}

#[test]
fn every_struct_has_its_frozen_layout() {
    let layouts = rust_layouts();
    let mut source = "#include \"resolint.h\"\n".to_owned();
    for (expression, value) in &layouts {
        writeln!(source, "_Static_assert({expression} == {value}, \"is {value} in Rust\");").unwrap();
    }
    let structs = layouts.iter().filter(|(expression, _)| expression.starts_with("_Alignof")).count();
    assert_eq!(structs, FROZEN.matches("typedef struct ").count());
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("layout.c");
    fs::write(&path, source).unwrap();
    let output = Command::new("cc")
        .args(["-std=c11", "-fsyntax-only", "-I", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen")])
        .arg(path)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Layouts cannot see a changed constant or a callback's changed arguments.
#[test]
fn every_frozen_declaration_is_still_there() {
    let current = declarations(CURRENT);
    for declaration in declarations(FROZEN).iter().filter(|text| !text.contains("RESOLINT_ABI_MINOR")) {
        assert!(current.contains(declaration), "changed since 1.0: {declaration}");
    }
}

/// The header's `typedef`s and helpers are written out, so they would not follow a change in Rust.
#[test]
fn literals_hints_and_origins_keep_their_encoding() {
    assert_eq!([size_of::<Lit>(), size_of::<Hint>(), size_of::<Origin>()], [size_of::<u32>(); 3]);
    assert_eq!([3, -3].map(|number| Lit::from_dimacs(number).code()), [6, 7]);
    let clause = ClauseIndex::new(5);
    assert_eq!([Hint::new(clause).code(), Hint::candidate(clause).code()], [5, 5 | RESOLINT_HINT_CANDIDATE]);
    assert_eq!(Origin::new(RESOLINT_NO_ORIGIN as usize), Origin::NONE);
}

#[test]
fn the_header_is_clean_c_and_cpp() {
    for language in [["-xc", "-std=c99"], ["-xc++", "-std=c++11"]] {
        let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join("entry.c");
        fs::write(&source, "#include \"resolint.h\"\nRESOLINT_ENTRY(a_entry) { return NULL; }\n").unwrap();
        let output = Command::new("cc")
            .args(language)
            .args(["-fsyntax-only", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror", "-I"])
            .args([Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/include")), &source])
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}
