use resolint_plugin_api::sdk::{Code, Severity};

pub const INLINABLE_LEMMA: &str = "inlinable-lemma";
const INLINABLE_EXPLANATION: &str = "\
Few steps cite this lemma, usually one, and they could follow its hints themselves. Writing the lemma \
down then costs more than it saves.

The fix puts the lemma's hints in place of each citation and deletes the lemma. It is always safe.";

pub const REPEATED_CHAIN: &str = "repeated-chain";
const REPEATED_EXPLANATION: &str = "\
This step resolves some clauses with each other that later steps resolve in the same way. A solver does \
not learn such a resolvent, since propagation finds it at once, but a proof pays for it every time.

The fix derives the resolvent once, as a new lemma before this step, and cites it in all those steps. \
It is always safe.";

pub const CROWDED_PROOF: &str = "crowded-proof";
const CROWDED_EXPLANATION: &str = "\
A clause is live from its derivation to its last citation, and whoever replays the proof must hold all \
live clauses in memory. Their number peaks at this step, and the same steps in another order have a \
lower peak.

The fix reorders the whole proof and drops unused lemmas. It is always safe.";

pub fn codes() -> [Code; 3] {
    let code = |code, summary, explanation| Code::new(code, Severity::Hint, summary, explanation);
    [
        code(INLINABLE_LEMMA, "A lemma that costs more than it saves", INLINABLE_EXPLANATION)
            .fix("Inline lemma"),
        code(REPEATED_CHAIN, "Resolutions that several steps repeat", REPEATED_EXPLANATION)
            .fix("Extract shared lemma"),
        code(CROWDED_PROOF, "More clauses are live at once than need be", CROWDED_EXPLANATION)
            .fix("Reorder proof"),
    ]
}
