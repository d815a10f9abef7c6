//! A worker's first message, which describes its library.

use std::io::{Read, Result, Write};

use resolint_plugin_api::{abi::*, sdk::*};

use crate::{
    manifest::Manifest,
    worker::wire::{Decoder, Encoder, malformed},
};

/// Opens a worker's first message, so that another program is not mistaken for one.
const MAGIC: &str = concat!("resolint ", env!("CARGO_PKG_VERSION"));

impl<W: Write> Encoder<W> {
    /// The library's manifest, or why it cannot be loaded.
    pub fn handshake(&mut self, manifest: std::result::Result<&Manifest, &str>) -> Result<()> {
        self.texts(&[MAGIC])?;
        self.numbers(&[manifest.is_ok().into()])?;
        match manifest {
            Ok(manifest) => {
                self.texts(&[&manifest.name, &manifest.version])?;
                self.list(&manifest.passes, Self::pass)?;
                self.list(&manifest.codes, Self::code)
            }
            Err(cause) => self.texts(&[cause]),
        }
    }

    fn pass(&mut self, pass: &PassInfo) -> Result<()> {
        self.texts(&[&pass.name, &pass.summary])?;
        self.numbers(&[pass.kind as u64, pass.scheduled_from.map_or(0, |effort| effort as u64)])?;
        self.numbers(
            &[
                pass.accepts_rat,
                pass.accepts_groups,
                pass.lints,
                pass.for_bytes,
                pass.for_hints,
                pass.accepts_windows,
                pass.accepts_witnesses,
            ]
            .map(u64::from),
        )?;
        self.list(&pass.options, Self::option)
    }

    fn option(&mut self, option: &OptionSpec) -> Result<()> {
        self.texts(&[&option.name])?;
        match &option.kind {
            OptionKind::Flag => self.numbers(&[RESOLINT_OPTION_FLAG.into()]),
            OptionKind::Integer { minimum, maximum } => {
                self.numbers(&[RESOLINT_OPTION_INTEGER.into(), *minimum as u64, *maximum as u64])
            }
            OptionKind::Real => self.numbers(&[RESOLINT_OPTION_REAL.into()]),
            OptionKind::Choice(choices) => {
                self.numbers(&[RESOLINT_OPTION_CHOICE.into()])?;
                self.list(choices, |encoder, choice| encoder.texts(&[choice]))
            }
            OptionKind::Text => self.numbers(&[RESOLINT_OPTION_TEXT.into()]),
            _ => Err(malformed()),
        }?;
        self.texts(&[&option.default, &option.help])
    }

    fn code(&mut self, code: &Code) -> Result<()> {
        self.texts(&[&code.code])?;
        self.numbers(&[code.severity as u64])?;
        self.texts(&[&code.summary, &code.explanation, code.fix_title.as_deref().unwrap_or_default()])?;
        self.numbers(&[code.faded.into()])
    }
}

impl<R: Read> Decoder<R> {
    pub fn handshake(&mut self) -> Result<std::result::Result<Manifest, String>> {
        if self.text()? != MAGIC {
            return Err(malformed());
        }
        if !self.flag()? {
            return Ok(Err(self.text()?));
        }
        let (name, version) = (self.text()?, self.text()?);
        Ok(Ok(Manifest { name, version, passes: self.list(Self::pass)?, codes: self.list(Self::code)? }))
    }

    fn pass(&mut self) -> Result<PassInfo> {
        let mut pass = PassInfo::new(&self.text()?, &self.text()?, self.constant(PassKind::from_abi)?);
        pass.scheduled_from = Effort::from_abi(self.constant(Some)?);
        (pass.accepts_rat, pass.accepts_groups, pass.lints) = (self.flag()?, self.flag()?, self.flag()?);
        (pass.for_bytes, pass.for_hints, pass.accepts_windows) = (self.flag()?, self.flag()?, self.flag()?);
        pass.accepts_witnesses = self.flag()?;
        pass.options = self.list(Self::option)?;
        Ok(pass)
    }

    fn option(&mut self) -> Result<OptionSpec> {
        let name = self.text()?;
        let kind = match self.constant(Some)? {
            RESOLINT_OPTION_FLAG => OptionKind::Flag,
            RESOLINT_OPTION_INTEGER => {
                OptionKind::Integer { minimum: self.number()? as i64, maximum: self.number()? as i64 }
            }
            RESOLINT_OPTION_REAL => OptionKind::Real,
            RESOLINT_OPTION_CHOICE => OptionKind::Choice(self.list(Self::text)?),
            RESOLINT_OPTION_TEXT => OptionKind::Text,
            _ => return Err(malformed()),
        };
        Ok(OptionSpec::new(&name, kind, self.text()?, &self.text()?))
    }

    fn code(&mut self) -> Result<Code> {
        let (name, severity) = (self.text()?, self.constant(Severity::from_abi)?);
        let mut code = Code::new(&name, severity, &self.text()?, &self.text()?);
        code.fix_title = Some(self.text()?).filter(|title| !title.is_empty());
        code.faded = self.flag()?;
        Ok(code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_arrives_unchanged() {
        let mut pass = PassInfo::new("a", "b", PassKind::FormulaToSubset);
        (pass.accepts_groups, pass.for_hints, pass.scheduled_from) = (true, true, Some(Effort::Max));
        pass.options = vec![
            OptionSpec::integer("c", -1, -5..=7, "d"),
            OptionSpec::choice("e", &["f", "g"], "h"),
            OptionSpec::new("i", OptionKind::Real, 0.5, "j"),
        ];
        let codes = vec![Code::new("k", Severity::Hint, "l", "m").fix("n").faded()];
        let manifest = Manifest { name: "o".into(), version: "p".into(), passes: vec![pass], codes };
        let mut bytes = Vec::new();
        Encoder::new(&mut bytes).handshake(Ok(&manifest)).unwrap();
        assert_eq!(Decoder::new(&*bytes, 1 << 20).handshake().unwrap(), Ok(manifest));
    }
}
