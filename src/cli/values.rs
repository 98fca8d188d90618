//! The values of options. A wrong one is refused here, as a fault in the command line.

use std::ffi::OsString;

use clap::ValueEnum;
use mar64::{Cpu, Limit, NameCase, ObjectFormat, Show};

use super::suggest;

/// The text of an assignment, such as `DEBUG=1`.
pub(super) type Definition = Vec<u8>;

/// Reads `NAME[=EXPR]`. The expression is for the assembler to judge.
pub(super) fn definition(text: OsString) -> Result<Definition, &'static str> {
    let mut text = text.into_encoded_bytes();
    if !text.contains(&b'=') {
        text.extend(b"=1");
    }
    let name = text.split(|byte| b"=:[".contains(byte)).next().unwrap_or_default().trim_ascii();
    let is_name = name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_$.".contains(byte));
    if is_name { Ok(text) } else { Err("a name has letters, digits, _, $ and ., and no digit comes first") }
}

/// Reads an address: decimal, or hexadecimal after `0x` or `^X`.
pub(super) fn address(text: &str) -> Result<u64, &'static str> {
    let hex = ["0x", "0X", "^x", "^X"].iter().find_map(|prefix| text.strip_prefix(prefix));
    u64::from_str_radix(hex.unwrap_or(text), if hex.is_some() { 16 } else { 10 })
        .map_err(|_| "an address is a number below 2^64, such as 32768, 0x8000 or ^X8000")
}

/// Reads `NAME=N`.
pub(super) fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    let limit = *Limit::all().iter().find(|limit| limit.name() == name).ok_or_else(|| unknown_limit(name))?;
    match value.parse() {
        Ok(value) if value <= limit.maximum() => Ok((limit, value)),
        _ => Err(format!("write {name}=N, with N from 0 to {}", limit.maximum())),
    }
}

fn unknown_limit(name: &str) -> String {
    let hint = suggest::hint(name, Limit::all().iter().map(|limit| limit.name()));
    format!("there is no limit called '{name}'{hint}\n\n{}", table_of_limits())
}

/// Each limit, with its default and what it counts.
pub(super) fn table_of_limits() -> String {
    let defaults = mar64::Limits::default();
    let row = |&limit: &Limit| {
        format!("\n  {:17} {:>10}  {}", limit.name(), defaults.get(limit), limit.description())
    };
    format!("Limits, with their defaults:{}", Limit::all().iter().map(row).collect::<String>())
}

/// The spellings of [`NameCase`].
#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
pub(super) enum Names {
    UpperCase,
    LowerCase,
    AsIs,
}

impl From<Names> for NameCase {
    fn from(names: Names) -> Self {
        match names {
            Names::UpperCase => NameCase::Upper,
            Names::LowerCase => NameCase::Lower,
            Names::AsIs => NameCase::AsIs,
        }
    }
}

/// The spellings of [`ObjectFormat`].
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    Elf,
    Vms,
}

impl From<Format> for ObjectFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Elf => ObjectFormat::Elf,
            Format::Vms => ObjectFormat::Vms,
        }
    }
}

/// The spellings of [`Cpu`].
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Processor {
    Ev4,
    Ev5,
    Ev56,
    Pca56,
    Ev6,
    Ev67,
}

impl From<Processor> for Cpu {
    fn from(processor: Processor) -> Self {
        match processor {
            Processor::Ev4 => Cpu::Ev4,
            Processor::Ev5 => Cpu::Ev5,
            Processor::Ev56 => Cpu::Ev56,
            Processor::Pca56 => Cpu::Pca56,
            Processor::Ev6 => Cpu::Ev6,
            Processor::Ev67 => Cpu::Ev67,
        }
    }
}

/// The spellings of [`Show`].
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Lines {
    #[value(alias = "me")]
    Expansions,
    #[value(alias = "meb")]
    Binary,
    #[value(alias = "cnd")]
    Conditionals,
    Include,
    Library,
}

impl From<Lines> for Show {
    fn from(lines: Lines) -> Self {
        match lines {
            Lines::Expansions => Show::Expansions,
            Lines::Binary => Show::Binary,
            Lines::Conditionals => Show::Conditionals,
            Lines::Include => Show::Include,
            Lines::Library => Show::Library,
        }
    }
}
