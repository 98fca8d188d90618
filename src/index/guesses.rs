//! Gives a meaning to the words that the assembler never met, by their spelling and their slots.

use foldhash::HashMap;

use super::slots::Slot;
use super::words::{Definition, Input, Subject, Words};
use super::{Access, Kind, symbols};
use crate::journal::Role;
use crate::names::{LONGEST_NAME, is_name};
use crate::source::Binary;
use crate::syntax::{Keyword, TextDirective};

pub(super) fn apply(words: &mut Words, input: Input) {
    for name in symbols::predefined_registers().filter_map(|(name, _)| input.names.find(name.as_bytes())) {
        words.kinds.entry(name).or_insert(Kind::Register);
    }
    let statements = 0..words.outline.statements.len() as u32;
    statements.clone().for_each(|written| definitions(words, written));
    binary_members(words, input);
    temporary_labels(words);
    statements.for_each(|written| uses(words, input, written));
}

/// Labels, assignments, macros and psects. One that was never assembled counts if there is no other.
fn definitions(words: &mut Words, written: u32) {
    let (statement, (_, number_read)) =
        (&words.outline.statements[written as usize], words.fates[written as usize]);
    let is_heading = matches!(statement.keyword, Some(Keyword::Text(TextDirective::Macro)));
    for number in statement.words.clone() {
        let word = &mut words.outline.words[number as usize];
        if word.statement == 0 {
            word.statement = number_read;
        }
        let Some(name) = word.name else { continue };
        let (subject, kind) = match word.slot {
            Slot::Label => (Subject::Symbol(name), Some(Kind::Label)),
            Slot::Target => (Subject::Symbol(name), Some(Kind::NumericSymbol)),
            Slot::MacroName if is_heading => (Subject::Macro(name), None),
            Slot::PsectName => (Subject::Psect(name), None),
            _ => continue,
        };
        if let Some(kind) = kind.filter(|_| word.subject.is_none_or(|own| own == subject)) {
            words.kinds.entry(name).or_insert(kind);
        }
        if word.subject.is_some() {
            continue;
        }
        let all = words.definitions.entry(subject).or_default();
        word.subject = Some(subject);
        if word.slot != Slot::PsectName || all.is_empty() {
            word.access = Access::Definition;
        }
        if all.is_empty() {
            all.push(Definition {
                statement: None,
                role: Role::Defined,
                word: Some(number),
                is_supplied: false,
            });
        }
    }
}

/// The macros of binary libraries that nothing has called, of which only the names are known.
fn binary_members(words: &mut Words, input: Input) {
    for file in &words.outline.files {
        let Some(Binary::Library(library)) = &file.source.binary else { continue };
        for name in library.names().filter(|name| is_name(name) && name.len() <= LONGEST_NAME) {
            words.definitions.entry(Subject::Macro(input.names.intern(name))).or_default();
        }
    }
}

/// Joins each `10$` that is left to its label, among the lines that no named label, psect or macro divides.
fn temporary_labels(words: &mut Words) {
    let all = &words.outline.words;
    let divides = |number: &usize| {
        matches!(all[*number].slot, Slot::Label | Slot::PsectName | Slot::MacroName)
            && all[*number].name.is_some()
            && all[*number].kind != Kind::Formal
    };
    let starts = (0..all.len()).filter(divides).chain(words.outline.files.iter().map(|file| file.words.end));
    let mut starts: Vec<usize> = starts.chain([0]).collect();
    starts.sort_unstable();
    let mut joined = Vec::new();
    for block in starts.windows(2) {
        let temporaries = (block[0]..block[1]).filter(|&number| {
            let word = &all[number];
            word.name.is_none()
                && matches!(word.slot, Slot::Label | Slot::Operand)
                && words.text(word).ends_with(b"$")
        });
        if temporaries.clone().all(|number| all[number].subject.is_some()) {
            continue;
        }
        let labels = temporaries.clone().filter(|&number| all[number].slot == Slot::Label);
        let labels: HashMap<&[u8], usize> = labels.map(|number| (words.text(&all[number]), number)).collect();
        for number in temporaries.filter(|&number| all[number].subject.is_none()) {
            let is_label = all[number].slot == Slot::Label;
            let label = if is_label { Some(&number) } else { labels.get(words.text(&all[number])) };
            joined.extend(label.map(|&label| (number as u32, label as u32)));
        }
    }
    for (number, label) in joined {
        let (word, subject) = (&mut words.outline.words[number as usize], Subject::Temporary(label));
        word.subject = Some(subject);
        if number == label {
            word.access = Access::Definition;
            let definition =
                Definition { statement: None, role: Role::Defined, word: Some(label), is_supplied: false };
            words.definitions.entry(subject).or_insert(vec![definition]);
        }
    }
}

fn uses(words: &mut Words, input: Input, written: u32) {
    let (mut called, mut follows_kind) = (None, false);
    // In text that was never assembled, these operands can only be symbols.
    let is_unassembled = words.assembled(written).is_none();
    let takes_symbols = matches!(
        words.outline.statements[written as usize].keyword,
        Some(Keyword::Instruction(_) | Keyword::Directive(_))
    );
    let mut is_callee = false;
    for number in words.outline.statements[written as usize].words.clone() {
        let word = &words.outline.words[number as usize];
        let (mut subject, mut kind) = (word.subject, word.kind);
        let is_routine_kind = std::mem::take(&mut follows_kind);
        match (word.name.filter(|_| subject.is_none()), word.slot) {
            (Some(name), Slot::Operator) => match words.vocabulary.get(input.names, name) {
                Some((_, Keyword::Instruction(_))) => kind = Kind::Instruction,
                Some(_) => kind = Kind::Directive,
                None => subject = Some(Subject::Macro(name)),
            },
            (Some(name), Slot::MacroName) => subject = Some(Subject::Macro(name)),
            (Some(name), Slot::Keyword) => {
                let formals = called.map(|call| words.parameters_at(input, call));
                subject = formals
                    .into_iter()
                    .flatten()
                    .find(|it| it.1.name == Some(name))
                    .map(|it| Subject::Formal(it.0));
                kind = Kind::Formal;
                follows_kind = subject.is_none() && words.text(word).eq_ignore_ascii_case(b"KIND");
            }
            // The `STACK` of `$ROUTINE MAIN, KIND=STACK` is no symbol, though one may have that name.
            (Some(_), Slot::Operand) if is_routine_kind => kind = Kind::Option,
            (Some(name), Slot::Operand) if words.kinds.contains_key(&name) => {
                subject = Some(Subject::Symbol(name))
            }
            (Some(name), Slot::Operand) if words.definitions.contains_key(&Subject::Macro(name)) => {
                subject = Some(Subject::Macro(name))
            }
            (Some(name), Slot::Operand) if is_unassembled && (takes_symbols || is_callee) => {
                words.kinds.insert(name, Kind::External);
                subject = Some(Subject::Symbol(name))
            }
            _ => {}
        }
        is_callee = word.slot == Slot::Operator && words.text(word).eq_ignore_ascii_case(b"$CALL");
        if word.slot == Slot::Operator {
            called = matches!(subject, Some(Subject::Macro(_))).then_some(number);
        }
        let kind = subject.map_or(kind, |subject| words.kind(subject));
        let word = &mut words.outline.words[number as usize];
        (word.subject, word.kind) = (subject, kind);
    }
}
