//! How quickly the language server answers, and what it costs while it waits.
//!
//! `cargo bench -p resolint --bench editor`; needs Linux for the figures from `/proc`.

use std::{
    fs,
    ops::Range,
    thread::sleep,
    time::{Duration, Instant},
};

use resolint_test_support::{
    Refutation, Sandbox,
    bench::{median, print_heading, print_row},
    editor::{Editor, uri_of},
};
use serde_json::{Value, json};

const EDITS: usize = 20;
const REQUESTS: usize = 100;

/// A proof that is open in the server, with a hint near its end that can be broken and mended.
struct Bench {
    editor: Editor,
    uri: String,
    hint: Range<usize>,
    hint_range: Value,
    original_hint: String,
    /// The first hints of steps all over the file.
    cursors: Vec<Value>,
    _sandbox: Sandbox,
}

impl Bench {
    /// Opens the smallest proof of the corpus that has at least `bytes` bytes.
    fn open(bytes: u64) -> Self {
        let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_resolint"));
        let unpacked =
            Refutation::all().into_iter().map(|refutation| (refutation.unpack(sandbox.root()), refutation));
        let sized = unpacked.map(|(path, refutation)| (path.metadata().unwrap().len(), path, refutation));
        let (_, path, refutation) =
            sized.filter(|(size, ..)| *size >= bytes).min_by_key(|(size, ..)| *size).unwrap();
        fs::copy(refutation.formula, path.with_extension("cnf")).unwrap();
        let (uri, text) = (uri_of(&path), fs::read_to_string(&path).unwrap());
        let mut editor =
            Editor::start(sandbox.command(), sandbox.root(), json!({}), Editor::full_capabilities());
        editor.open(&uri, &text);
        editor.await_errors(&uri);
        let first_hint_after = |offset: usize| offset + text[offset..].find(" 0 ").unwrap() + 3;
        let cursors = (0..REQUESTS)
            .map(|part| editor.position(&uri, first_hint_after(text.len() / (REQUESTS + 1) * part)))
            .collect();
        let start = first_hint_after(text.len() / 20 * 19);
        let hint = start..start + text[start..].find(' ').unwrap();
        let hint_range =
            json!({"start": editor.position(&uri, hint.start), "end": editor.position(&uri, hint.end)});
        Self {
            editor,
            uri,
            original_hint: text[hint.clone()].to_owned(),
            hint,
            hint_range,
            cursors,
            _sandbox: sandbox,
        }
    }

    fn name(&self) -> String {
        let megabytes = self.editor.buffers[&self.uri].text.len() as f64 / 1e6;
        format!("{} ({megabytes:.1} MB)", self.uri.rsplit('/').next().unwrap())
    }

    fn edit(&mut self, breaks: bool) {
        let hint = if breaks { "9".repeat(self.hint.len()) } else { self.original_hint.clone() };
        self.editor.edit_at(&self.uri, self.hint.clone(), &self.hint_range, &hint);
    }

    /// Each edit that breaks the proof comes while its findings are being searched for.
    fn edit_to_errors(&mut self) -> Vec<f64> {
        let time = |round: usize| {
            let breaks = round.is_multiple_of(2);
            sleep(Duration::from_millis(if breaks { 250 } else { 0 }));
            let started = Instant::now();
            self.edit(breaks);
            self.editor.await_errors(&self.uri);
            let time = milliseconds(started);
            assert_eq!(self.editor.diagnostics(&self.uri).iter().any(|found| found["severity"] == 1), breaks);
            time
        };
        (0..EDITS).map(time).collect()
    }

    /// Edits keep the analysis running. With `at_once`, every request comes straight after one.
    fn requests(&mut self, method: &str, at_once: bool) -> Vec<f64> {
        let cursors = self.cursors.clone();
        let time = |position: Value| {
            if at_once || self.editor.status(&self.uri)["busy"] == false {
                self.edit(false);
            }
            if !at_once {
                self.editor.await_errors(&self.uri);
                sleep(Duration::from_millis(10));
            }
            let end = json!({"line": position["line"].as_u64().unwrap() + 100, "character": 0});
            let (range, context) =
                (json!({"start": position, "end": end}), json!({"includeDeclaration": true}));
            let parameters = json!({"textDocument": {"uri": self.uri}, "position": position, "range": range, "context": context});
            let started = Instant::now();
            let answer = self.editor.request(&format!("textDocument/{method}"), parameters).unwrap();
            let time = milliseconds(started);
            assert!(!answer.is_null() && answer != json!([]), "no {method} at {position}");
            time
        };
        cursors.into_iter().map(time).collect()
    }

    fn process_file(&self, name: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{name}", self.editor.process_id())).unwrap()
    }

    fn resident_megabytes(&self) -> f64 {
        let status = self.process_file("status");
        let kibibytes = status.split_whitespace().skip_while(|word| *word != "VmRSS:").nth(1).unwrap();
        kibibytes.parse::<f64>().unwrap() * 1024.0 / 1e6
    }

    /// User and system time, in ticks of 10 ms.
    fn cpu_ticks(&self) -> u64 {
        self.process_file("stat")
            .split_whitespace()
            .skip(13)
            .take(2)
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum()
    }
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1e3
}

fn spread(mut times: Vec<f64>) -> [String; 3] {
    times.sort_by(f64::total_cmp);
    [median(times.clone()), times[times.len() * 95 / 100 - 1], times[times.len() - 1]]
        .map(|time| format!("{time:.1}"))
}

fn main() {
    print_heading(&["Proof", "Time from", "Median (ms)", "95th percentile", "Worst"]);
    for bytes in [1_000_000, 25_000_000] {
        let mut bench = Bench::open(bytes);
        let rows = [
            ("edit to errors", bench.edit_to_errors()),
            ("hover to answer, during the search for findings", bench.requests("hover", false)),
            ("hover to answer, straight after an edit", bench.requests("hover", true)),
            ("definition to answer", bench.requests("definition", false)),
            ("references to answer", bench.requests("references", false)),
            ("inlay hints for 100 lines to answer", bench.requests("inlayHint", false)),
        ];
        rows.into_iter().for_each(|(what, times)| {
            print_row(&[&[bench.name(), what.to_owned()][..], &spread(times)].concat())
        });
    }

    let mut bench = Bench::open(500_000);
    print_heading(&[&format!("Edits to {}", bench.name()), "Resident memory (MB)"]);
    for edits in 1..=1200_usize {
        bench.edit(edits % 2 == 1);
        bench.editor.await_errors(&bench.uri);
        if edits.is_multiple_of(200) {
            bench.editor.await_findings(&bench.uri);
            print_row(&[edits.to_string(), format!("{:.1}", bench.resident_megabytes())]);
        }
    }
    let before = bench.cpu_ticks();
    sleep(Duration::from_secs(5));
    println!("\nCPU time in 5 idle seconds: {} ms", (bench.cpu_ticks() - before) * 10);
}
