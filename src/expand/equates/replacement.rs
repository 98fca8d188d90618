//! Replacing equated names by their text, as whole words outside strings and comments.

use foldhash::HashSet;

use super::Equates;
use crate::diagnostics::{Message, messages};
use crate::expand::budget::with_stack;
use crate::expand::{Assembler, Expander, Flow, Stop};
use crate::journal::Role;
use crate::limits::Limit;
use crate::names::{Name, word_length};
use crate::session::Session;
use crate::source::text::{delimited_end, is_blank, literal_end};
use crate::source::{Line, Span, takes_delimited_text};

pub(super) struct Replacement {
    pub(super) text: Vec<u8>,
    /// Where each statement after the first starts.
    pub(super) breaks: Vec<usize>,
    /// The first equate that the line used.
    pub(super) first: Name,
}

enum Failure {
    /// These equates lead round to the first of them again.
    Cycle(Vec<Name>),
    Past(Limit),
}

struct Replacer<'a> {
    session: &'a Session<'a>,
    equates: &'a Equates,
    text: Vec<u8>,
    breaks: Vec<usize>,
    used: Vec<Name>,
    /// The equates whose text is being read, outermost first.
    active: Vec<Name>,
    /// In the operand of a string directive, how many brackets are open. Outside those, text is delimited.
    string_brackets: Option<usize>,
    /// The rest of this statement defines equates.
    is_definition: bool,
    /// Equates are listed in `used`, but their text is not read.
    only_notes: bool,
    work: usize,
}

impl<'a> Replacer<'a> {
    fn new(session: &'a Session<'a>, equates: &'a Equates) -> Replacer<'a> {
        let (text, breaks, used, active) = Default::default();
        Replacer {
            session,
            equates,
            text,
            breaks,
            used,
            active,
            string_brackets: None,
            is_definition: false,
            only_notes: false,
            work: 0,
        }
    }

    fn scan(&mut self, text: &[u8]) -> Result<(), Failure> {
        let mut at = 0;
        self.work += 8 + text.len();
        while let Some(&byte) = text.get(at) {
            let word = &text[at..at + word_length(&text[at..])];
            // `'NAME'` after `:=` stands for a value, and must still be a name when that is looked up.
            let is_substituted = text[..at].ends_with(b"'") && text[at + word.len()..].starts_with(b"'");
            if let Some(name) = self.equate_named(word).filter(|_| !is_substituted) {
                self.replace(name)?;
                at += word.len();
                continue;
            }
            if byte == b';' && !self.active.is_empty() {
                self.breaks.push(self.text.len());
                (self.string_brackets, self.is_definition, at) = (None, false, at + 1);
                continue;
            }
            let end = self.end_of_unit(text, at, word);
            self.text.extend_from_slice(&text[at..end]);
            at = end;
        }
        if self.session.exceeds(Limit::LINE_LENGTH, self.text.len().max(self.used.len())) {
            Err(Failure::Past(Limit::LINE_LENGTH))
        } else {
            Ok(())
        }
    }

    fn equate_named(&self, word: &[u8]) -> Option<Name> {
        self.session
            .names
            .find(word)
            .filter(|name| !self.is_definition && self.equates.defined.contains_key(name))
    }

    /// The end of the word, string or character at `at`, which stays as it is.
    fn end_of_unit(&mut self, text: &[u8], at: usize, word: &[u8]) -> usize {
        match (&text[at..], self.string_brackets) {
            ([b';', ..], _) => text.len(),
            ([b'"', ..], _) => literal_end(text, at).unwrap_or(text.len()),
            ([b'<', ..], Some(open)) => {
                self.string_brackets = Some(open + 1);
                at + 1
            }
            ([b'>', ..], Some(open @ 1..)) => {
                self.string_brackets = Some(open - 1);
                at + 1
            }
            ([byte, ..], Some(0)) if !is_blank(*byte) => delimited_end(text, at).unwrap_or(text.len()),
            ([b'^', b'C' | b'c' | b'L' | b'l', ..], _) => at + 2,
            ([b'^', rest @ ..], _) => literal_end(text, at).unwrap_or(at + 1 + word_length(rest)),
            _ => {
                if takes_delimited_text(word) {
                    self.string_brackets = Some(0);
                }
                self.is_definition |=
                    word.eq_ignore_ascii_case(b".EQU") || word.eq_ignore_ascii_case(b".EQUATE");
                at + word.len().max(1)
            }
        }
    }

    fn replace(&mut self, name: Name) -> Result<(), Failure> {
        if self.only_notes {
            self.used.push(name);
            return Ok(());
        }
        if let Some(first) = self.active.iter().position(|&active| active == name) {
            return Err(Failure::Cycle(self.active.split_off(first)));
        }
        if self.session.exceeds(Limit::LEXICAL_DEPTH, self.active.len() + 1) {
            return Err(Failure::Past(Limit::LEXICAL_DEPTH));
        }
        self.work += self.active.len() / 4;
        self.used.push(name);
        self.active.push(name);
        let equates = self.equates;
        with_stack(self.active.len() as u32, || self.scan(&equates.defined[&name].text))?;
        self.active.pop();
        Ok(())
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// The text of `line` with the equates from `start` on replaced, if it has any.
    pub(super) fn replace_equates(&mut self, line: &Line, start: usize) -> Flow<Option<Replacement>> {
        if line.is_supplied() {
            return Ok(None);
        }
        let mut replacer = Replacer::new(self.session, &self.equates);
        replacer.text.extend_from_slice(&line.text[..start]);
        let result = replacer.scan(&line.text[start..]);
        let Replacer { text, breaks, used, work, .. } = replacer;
        let Some(&first) = used.first() else { return Ok(None) };
        self.spend(line, work)?;
        used.iter().for_each(|&name| self.session.journal.reference(line, Span::STATEMENT, name, Role::Used));
        match result {
            Ok(()) => Ok(Some(Replacement { text, breaks, first })),
            Err(Failure::Cycle(cycle)) => {
                self.equates.in_reported_cycle.extend(&cycle);
                Err(Stop::Error(self.cycle_error(&cycle)))
            }
            Err(Failure::Past(limit)) => Err(self.give_up(line, limit)),
        }
    }

    /// Reports the cycles that no statement has run into.
    pub(in crate::expand) fn report_equate_cycles(&self) {
        let Equates { defined, order, in_reported_cycle, .. } = &self.equates;
        let names_in = |name: Name| {
            let mut replacer = Replacer::new(self.session, &self.equates);
            replacer.only_notes = true;
            replacer.active.push(name);
            replacer.scan(&defined[&name].text).map_or_else(|_| Vec::new(), |()| replacer.used)
        };
        // A depth-first search, with its path on the heap.
        let (mut seen, mut on_path) = (in_reported_cycle.clone(), HashSet::default());
        for &root in order {
            let mut path: Vec<(Name, Vec<Name>)> = Vec::new();
            let mut next = Some(root);
            while let Some(name) = next.take().or_else(|| next_on_path(&mut path, &mut on_path)) {
                if on_path.contains(&name) {
                    let cycle: Vec<Name> =
                        path.iter().map(|&(name, _)| name).skip_while(|&step| step != name).collect();
                    self.session.report_at(defined[&cycle[cycle.len() - 1]].site, self.cycle_error(&cycle));
                    on_path.clear();
                    break;
                }
                if seen.insert(name) {
                    on_path.insert(name);
                    path.push((name, names_in(name)));
                }
            }
        }
    }

    fn cycle_error(&self, cycle: &[Name]) -> Message {
        let spelling = self.session.spelling(cycle[0]);
        cycle.iter().take(8).fold(
            messages::equate_cycle(Span::STATEMENT, &spelling).about(&spelling),
            |message, name| {
                message.related(
                    self.equates.defined[name].site,
                    format!("`{}` is equated here", self.session.spelling(*name)),
                )
            },
        )
    }
}

/// The next name that the equates on `path` use, dropping those that have no more.
fn next_on_path(path: &mut Vec<(Name, Vec<Name>)>, on_path: &mut HashSet<Name>) -> Option<Name> {
    loop {
        if let Some(name) = path.last_mut()?.1.pop() {
            return Some(name);
        }
        on_path.remove(&path.pop()?.0);
    }
}
