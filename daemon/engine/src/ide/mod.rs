//! For editors: proofs with their places, the edits of single fixes, hovers and navigation.
//!
//! [`Engine::inspect`](crate::Engine::inspect) gives a [`CheckedProof`]. Offsets are bytes of the decoded text.

pub(crate) mod fix;
pub(crate) mod lint;
pub(crate) mod reading;

pub use fix::resolve::Resolved;
pub use lint::analysis::Analysis;
pub use reading::{
    graph::{Graph, GraphEdge, GraphNode, GraphRoot},
    hover::{Block, Hover},
    inlay::{Inlay, InlayKind},
    statements::Reading,
};
pub use resolint_formats::{Edit, Expected, detect, write_edited};

pub use crate::{
    report::codes::{Builtin, is_about_whole_file},
    verify::{checked::CheckedProof, in_memory::syntax_errors},
};
