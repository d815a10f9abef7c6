//! How the values of settings are spelt.

use std::{collections::BTreeMap, time::Duration};

use resolint_formats::ProofFormat;
use resolint_plugin_api::{
    Objective,
    sdk::{Effort, Severity},
};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

use crate::report::checker::Checker;

/// A choice that settings and flags spell the same way.
pub trait Named: Copy + PartialEq + 'static {
    /// Every value with its name.
    const NAMES: &'static [(&'static str, Self)];

    /// The name of this value.
    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("", |(name, _)| name)
    }

    /// The error lists the names.
    fn from_name(name: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|(known, _)| *known == name);
        found.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = Self::NAMES.iter().map(|(name, _)| *name).collect();
            format!("`{name}` is not one of {}", names.join(", "))
        })
    }
}

impl Named for Effort {
    const NAMES: &'static [(&'static str, Self)] =
        &[("fast", Self::Fast), ("default", Self::Default), ("max", Self::Max)];
}

impl Named for Objective {
    const NAMES: &'static [(&'static str, Self)] = &[
        ("size", Self::Size),
        ("resolutions", Self::Resolutions),
        ("length", Self::Length),
        ("bytes", Self::Bytes),
    ];
}

impl Named for Checker {
    const NAMES: &'static [(&'static str, Self)] = &[
        ("lean", Self::Lean),
        ("cake-lpr", Self::CakeLpr),
        ("acl2", Self::Acl2),
        ("lrat-trim", Self::LratTrim),
    ];
}

/// The formats that are written.
impl Named for ProofFormat {
    const NAMES: &'static [(&'static str, Self)] = &{
        let mut names = [("", Self::Lrat); Self::WRITTEN.len()];
        let mut position = 0;
        while position < names.len() {
            names[position] = (Self::WRITTEN[position].name(), Self::WRITTEN[position]);
            position += 1;
        }
        names
    };
}

/// `None` turns a diagnostic off.
impl Named for Option<Severity> {
    const NAMES: &'static [(&'static str, Self)] = &[
        ("error", Some(Severity::Error)),
        ("warning", Some(Severity::Warning)),
        ("info", Some(Severity::Info)),
        ("hint", Some(Severity::Hint)),
        ("off", None),
    ];
}

/// A [`Named`] value that is serialised as its name.
#[derive(Clone, Copy)]
struct ByName<T>(T);

impl<T: Named> Serialize for ByName<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.name())
    }
}

impl<'de, T: Named> Deserialize<'de> for ByName<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::from_name(&String::deserialize(deserializer)?).map(Self).map_err(D::Error::custom)
    }
}

/// Refuses what is negative, infinite or no number.
pub fn duration(seconds: f64) -> Result<Duration, String> {
    Duration::try_from_secs_f64(seconds).map_err(|_| format!("{seconds} is not a number of seconds"))
}

pub(super) mod by_name {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>, T: Named>(deserializer: D) -> Result<Option<T>, D::Error> {
        Ok(Option::<ByName<T>>::deserialize(deserializer)?.map(|named| named.0))
    }

    pub fn serialize<S: Serializer, T: Named>(value: &Option<T>, serializer: S) -> Result<S::Ok, S::Error> {
        value.map(ByName).serialize(serializer)
    }
}

pub(super) mod severities {
    use super::*;

    type Severities = BTreeMap<String, Option<Severity>>;

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Severities, D::Error> {
        let named = BTreeMap::<String, ByName<_>>::deserialize(deserializer)?;
        Ok(named.into_iter().map(|(code, severity)| (code, severity.0)).collect())
    }

    pub fn serialize<S: Serializer>(value: &Severities, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(value.iter().map(|(code, &severity)| (code, ByName(severity))))
    }
}

pub(super) mod seconds {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
        Option::<f64>::deserialize(deserializer)?.map(duration).transpose().map_err(D::Error::custom)
    }

    pub fn serialize<S: Serializer>(value: &Option<Duration>, serializer: S) -> Result<S::Ok, S::Error> {
        value.map(|duration| duration.as_secs_f64()).serialize(serializer)
    }
}
