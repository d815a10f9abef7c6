//! Diagnostics with the lines of their places. The serialised form is public.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::report::{
    diagnostic::Diagnostic,
    error::Error,
    files::{Files, Location},
};

/// A diagnostic with the lines of its places.
#[derive(Clone, Debug)]
pub struct Located<'a> {
    /// What is said.
    pub diagnostic: &'a Diagnostic,
    /// Where.
    pub location: Location,
    /// The other places that matter, each with its label.
    pub related: Vec<(Location, &'a str)>,
}

impl Files {
    /// Leaves out the diagnostics that point into other files. Reads each file once.
    pub fn locate_all<'a>(
        &self,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> Result<Vec<Located<'a>>, Error> {
        let diagnostics = Vec::from_iter(diagnostics);
        let sites_of = |diagnostic: &&'a Diagnostic| {
            diagnostic.related.iter().map(|(site, _)| *site).chain([diagnostic.site])
        };
        let locations = self.locate(&diagnostics.iter().flat_map(sites_of).collect::<Vec<_>>())?;
        let locate = |diagnostic: &'a Diagnostic| {
            let related = diagnostic.related.iter();
            let related = related.filter_map(|(site, text)| Some((locations.get(site)?.clone(), &**text)));
            Some(Located {
                diagnostic,
                location: locations.get(&diagnostic.site)?.clone(),
                related: related.collect(),
            })
        };
        Ok(diagnostics.into_iter().filter_map(locate).collect())
    }
}

impl Location {
    /// This place with a message, as reports in JSON have it.
    pub fn with_message(&self, message: &str) -> impl Serialize + use<> {
        let excerpt = self.place.excerpt.as_ref();
        json!({
            "message": message,
            "file": self.file,
            "offset": self.place.offset,
            "line": excerpt.map(|excerpt| excerpt.line),
            "column": excerpt.map(|excerpt| excerpt.column),
            "width": excerpt.map(|excerpt| excerpt.width),
        })
    }
}

impl Serialize for Located<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let diagnostic = self.diagnostic;
        let mut object = json!(self.location.with_message(&diagnostic.message));
        object["code"] = diagnostic.code.as_str().into();
        object["severity"] = format!("{:?}", diagnostic.severity).to_lowercase().into();
        object["help"] = diagnostic.help.clone().into();
        object["propagation"] = json!(diagnostic.propagation);
        object["gain"] = diagnostic.gain.into();
        object["fixes"] = diagnostic.fixes.iter().map(|fix| fix.title.as_str()).collect();
        let related = self.related.iter().map(|(location, message)| json!(location.with_message(message)));
        object["related"] = related.collect::<Value>();
        object.serialize(serializer)
    }
}
