//! What a job runs under: settings, the pairing of files, and stopping.

pub(crate) mod choices;
pub(crate) mod control;
pub(crate) mod layers;
pub(crate) mod pairing;
pub(crate) mod paths;
pub(crate) mod trust;
pub(crate) mod user_file;
pub(crate) mod values;
