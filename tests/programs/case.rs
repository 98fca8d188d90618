//! Reads what a case expects out of its `;!` comments.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::object_file::Place;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Default)]
pub(crate) struct Case {
    pub(crate) path: PathBuf,
    pub(crate) flags: Vec<String>,
    pub(crate) marks: Vec<Mark>,
    /// Texts that the messages hold, in order.
    pub(crate) printed: Vec<String>,
    /// Whole psects, by name. `None` is any byte.
    pub(crate) contents: BTreeMap<String, Vec<Option<u8>>>,
    pub(crate) facts: Vec<Fact>,
    /// Present if the case is to be linked and run.
    pub(crate) behaviour: Option<Behaviour>,
    /// Present if mar64 is to link the case, with these further modules, in place of writing an object.
    pub(crate) link: Option<Vec<String>>,
    /// What `--image` gives, by origin.
    pub(crate) images: BTreeMap<String, Vec<Option<u8>>>,
}

/// A line that a diagnostic must point at.
#[derive(Debug)]
pub(crate) struct Mark {
    pub(crate) line: usize,
    pub(crate) severity: String,
    pub(crate) code: Option<String>,
}

/// Something that holds of the object. An expected `None` means that there is no such thing.
pub(crate) enum Fact {
    Size { psect: String, bytes: u64 },
    Alignment { psect: String, bytes: u64 },
    Symbol { name: String, expected: Option<(String, Place)> },
    Relocation { at: Address, expected: Option<(String, Address)> },
}

/// A psect or an external, and a distance from it.
pub(crate) type Address = (String, i64);

#[derive(Default)]
pub(crate) struct Behaviour {
    pub(crate) stdin: Vec<u8>,
    pub(crate) stdout: Option<Vec<u8>>,
    pub(crate) exit: i32,
}

impl Case {
    pub(crate) fn read(path: &Path) -> Result<Case> {
        let mut case = Case { path: path.into(), ..Case::default() };
        for (text, line) in String::from_utf8_lossy(&fs::read(path)?).lines().zip(1..) {
            case.read_line(text.trim(), line).map_err(|error| format!("line {line}: {error}"))?;
        }
        let is_empty = case.marks.is_empty() && case.printed.is_empty() && !case.describes_an_object();
        if is_empty {
            return Err("the case expects nothing".into());
        }
        if case.fails() && case.describes_an_object() {
            return Err("a case with an error has no object to describe".into());
        }
        if case.link.is_some() && !(case.contents.is_empty() && case.facts.is_empty()) {
            return Err("a case that mar64 links has no object to describe".into());
        }
        Ok(case)
    }

    pub(crate) fn fails(&self) -> bool {
        self.marks.iter().any(|mark| mark.severity == "error")
    }

    fn describes_an_object(&self) -> bool {
        !self.contents.is_empty()
            || !self.facts.is_empty()
            || self.behaviour.is_some()
            || !self.images.is_empty()
    }

    fn read_line(&mut self, text: &str, line: usize) -> Result<()> {
        if let Some(expectation) = text.strip_prefix(";!") {
            let (head, value) = expectation.split_once(':').ok_or("an expectation needs a colon")?;
            let (kind, subject) = first_word(head);
            return self.expect(kind, subject.into(), value.trim());
        }
        for mark in text.split(";! ").skip(1) {
            let (severity, code) = first_word(mark);
            if !["error", "warning", "info"].contains(&severity) {
                return Err(format!("{severity} is no severity").into());
            }
            self.marks.push(Mark {
                line,
                severity: severity.into(),
                code: (!code.is_empty()).then(|| code.into()),
            });
        }
        Ok(())
    }

    fn expect(&mut self, kind: &str, subject: String, value: &str) -> Result<()> {
        match kind {
            "flags" => self.flags.extend(value.split_whitespace().map(String::from)),
            "link" => self.link.get_or_insert_default().extend(value.split_whitespace().map(String::from)),
            "image" => self.images.entry(subject).or_default().extend(contents("bytes", value)?),
            "stdin" => self.behaviour.get_or_insert_default().stdin.extend(string(value)?),
            "print" => self.printed.push(value.into()),
            "size" => self.facts.push(Fact::Size { psect: subject, bytes: number(value)? as u64 }),
            "align" => self.facts.push(Fact::Alignment { psect: subject, bytes: number(value)? as u64 }),
            "symbol" => self.facts.push(Fact::Symbol { name: subject, expected: symbol(value)? }),
            "reloc" => {
                self.facts.push(Fact::Relocation { at: address(&subject)?, expected: relocation(value)? })
            }
            "exit" => self.behaviour.get_or_insert_default().exit = number(value)? as i32,
            "stdout" => {
                self.behaviour.get_or_insert_default().stdout.get_or_insert_default().extend(string(value)?)
            }
            _ => self.contents.entry(subject).or_default().extend(contents(kind, value)?),
        }
        Ok(())
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(' ').map_or((text, ""), |(first, rest)| (first, rest.trim()))
}

fn contents(kind: &str, value: &str) -> Result<Vec<Option<u8>>> {
    let width = match kind {
        "text" => return Ok(string(value)?.into_iter().map(Some).collect()),
        "bytes" => 1,
        "words" => 2,
        "longs" => 4,
        "quads" => 8,
        _ => return Err(format!("{kind} is no kind of expectation").into()),
    };
    let mut bytes = Vec::new();
    for word in value.split_whitespace() {
        let item = match word {
            "?" | "??" => None,
            _ if width == 1 => Some(u8::from_str_radix(word, 16)?.into()),
            _ => Some(number(word)?),
        };
        bytes.extend((0..width).map(|index| item.map(|item| item.to_le_bytes()[index])));
    }
    Ok(bytes)
}

fn symbol(value: &str) -> Result<Option<(String, Place)>> {
    let (binding, place) = first_word(value);
    let place = match (binding, place) {
        ("none", "") => return Ok(None),
        (_, "undefined") => Place::Undefined,
        _ => match number(place) {
            Ok(value) => Place::Absolute(value as u64),
            Err(_) => address(place).map(|(psect, offset)| Place::Section(psect, offset as u64))?,
        },
    };
    Ok(Some((binding.into(), place)))
}

fn relocation(value: &str) -> Result<Option<(String, Address)>> {
    Ok(match first_word(value) {
        ("none", "") => None,
        (kind, target) => Some((kind.into(), address(target)?)),
    })
}

fn address(text: &str) -> Result<Address> {
    let (name, offset) = text.find(['+', '-']).map_or((text, "0"), |sign| text.split_at(sign));
    Ok((name.into(), number(offset)?))
}

/// Decimal or `0x` hexadecimal, with or without a sign, modulo 2^64.
fn number(text: &str) -> Result<i64> {
    let digits = text.trim_start_matches(['+', '-']);
    let magnitude = match digits.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16)?,
        None => digits.parse()?,
    } as i64;
    Ok(if text.starts_with('-') { magnitude.wrapping_neg() } else { magnitude })
}

/// The bytes between a pair of quotes of either kind, with backslash escapes decoded.
fn string(literal: &str) -> Result<Vec<u8>> {
    let inside = ['"', '\''].into_iter().find_map(|quote| literal.strip_prefix(quote)?.strip_suffix(quote));
    let mut rest = inside.ok_or("a text needs quotes")?.bytes();
    let mut bytes = Vec::new();
    while let Some(byte) = rest.next() {
        bytes.push(match byte {
            b'\\' => escape(&mut rest)?,
            _ => byte,
        });
    }
    Ok(bytes)
}

fn escape(rest: &mut impl Iterator<Item = u8>) -> Result<u8> {
    Ok(match rest.next() {
        Some(b'n') => b'\n',
        Some(b'r') => b'\r',
        Some(b't') => b'\t',
        Some(b'0') => 0,
        Some(b'x') => u8::from_str_radix(&rest.take(2).map(char::from).collect::<String>(), 16)?,
        Some(byte @ (b'\\' | b'"' | b'\'')) => byte,
        _ => return Err("unknown escape".into()),
    })
}
