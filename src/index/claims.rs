//! Finds where each name that the assembler met was written.
//!
//! A name in an expansion stands in the body, or in an argument of one of the calls that led there, or in
//! a default or an equate. If it is in none of those, it was pasted together.

use foldhash::HashMap;

use super::slots::Slot;
use super::words::{Definition, Input, Subject, Word, Words};
use super::{Access, Kind};
use crate::journal::{Reference, Role};
use crate::names::Name;
use crate::syntax::{Keyword, TextDirective};

/// How many calls are followed outward, before the search goes straight to the user's line.
const MOST_CALLS: usize = 100;

pub(super) fn apply(words: &mut Words, input: Input) {
    let equated = equated(words);
    let mut claims = Claims { words, input, equated, temporaries: HashMap::default(), found: Vec::new() };
    let references = || input.journal.references.iter().filter(|it| !input.names.is_inner(it.name));
    // A temporary label is known by the word that defines it, which may come after a use.
    let is_late = |it: &&Reference| it.is_temporary && it.role != Role::Defined;
    references().filter(|it| !is_late(it)).for_each(|reference| claims.add(reference));
    references().filter(is_late).for_each(|reference| claims.add(reference));
}

/// The words of each name in the values of equates.
fn equated(words: &Words) -> HashMap<Name, Vec<u32>> {
    let mut equated: HashMap<Name, Vec<u32>> = HashMap::default();
    for (written, number) in words.outline.statements.iter().zip(0..) {
        if matches!(written.keyword, Some(Keyword::Text(TextDirective::Equate))) {
            for (number, word) in words.outline.words_of(number).filter(|it| it.1.slot == Slot::Operand) {
                word.name.into_iter().for_each(|name| equated.entry(name).or_default().push(number));
            }
        }
    }
    equated
}

struct Claims<'a> {
    words: &'a mut Words,
    input: Input<'a>,
    equated: HashMap<Name, Vec<u32>>,
    temporaries: HashMap<Name, Subject>,
    /// The words that spell the reference at hand, innermost first.
    found: Vec<u32>,
}

impl Claims<'_> {
    fn add(&mut self, reference: &Reference) {
        let (name, access) = (reference.name, access_of(reference.role));
        if let Some(kind) = kind_of(reference.role) {
            self.words.kinds.entry(name).or_insert(kind);
        }
        self.found.clear();
        if !reference.supplied {
            self.search(reference);
        } else if access == Access::Use {
            return;
        }
        let users_line = || self.words.outline.statement_at(reference.user_position, 0);
        let word = self.found.first().copied().or_else(|| self.words.operator(users_line()?));
        let Some(subject) = self.subject(reference) else { return };
        if access != Access::Use {
            let (statement, role) = (Some(reference.statement), reference.role);
            let all = self.words.definitions.entry(subject).or_default();
            // A declaration stands in for a definition only while there is none.
            all.pop_if(|last| last.role == Role::Declared && role != Role::Declared);
            if role != Role::Declared || all.is_empty() {
                all.push(Definition { statement, role, word, is_supplied: reference.supplied });
            }
        }
        if let Some(operator) = word.filter(|_| self.found.is_empty() && !reference.supplied) {
            self.words.pasted.insert((subject, operator, access));
        }
        for &number in &self.found {
            let word = &mut self.words.outline.words[number as usize];
            if word.subject.is_none() || (word.subject == Some(subject) && access > word.access) {
                (word.subject, word.access, word.statement) = (Some(subject), access, reference.statement);
            }
        }
    }

    fn subject(&mut self, reference: &Reference) -> Option<Subject> {
        let name = reference.name;
        match (reference.role, reference.is_temporary) {
            (Role::MacroDefined | Role::MacroCalled, _) => Some(Subject::Macro(name)),
            (_, false) => Some(Subject::Symbol(name)),
            (Role::Defined, true) => {
                let word = *self.found.first()?;
                Some(*self.temporaries.entry(name).or_insert(Subject::Temporary(word)))
            }
            (_, true) => {
                self.temporaries.get(self.input.journal.aliases.get(&name).unwrap_or(&name)).copied()
            }
        }
    }

    fn search(&mut self, reference: &Reference) {
        let journal = self.input.journal;
        let mut index = journal.index_of(reference.statement);
        for calls in 0.. {
            let own = index.filter(|_| calls < MOST_CALLS).and_then(|index| self.words.written[index]);
            let Some(written) = own.or_else(|| self.words.outline.statement_at(reference.user_position, 0))
            else {
                break;
            };
            self.search_statement(written, reference, calls == 0);
            let statement = &self.words.outline.statements[written as usize];
            if own.is_none() || !statement.has_formals {
                break;
            }
            let (heading, inner) = (statement.heading, self.found.len());
            index = index.and_then(|index| journal.index_of(journal.statements[index].opener));
            let call = index.and_then(|index| self.words.written[index]);
            let is_argument =
                |call| self.words.outline.words_of(call).any(|(_, it)| it.name == Some(reference.name));
            if let Some(heading) = heading.filter(|_| inner == 0 && !call.is_some_and(is_argument)) {
                self.search_statement(heading, reference, false);
            }
            if index.is_none() {
                break;
            }
        }
        if self.found.is_empty() {
            self.found.extend(self.equated.get(&reference.name).into_iter().flatten().take(MOST_CALLS));
        }
    }

    /// Notes the words of a statement that spell the name in the likeliest slot.
    fn search_statement(&mut self, written: u32, reference: &Reference, is_innermost: bool) {
        let words = &*self.words;
        let spelling = reference.is_temporary.then(|| self.input.names.spelling(reference.name));
        let is_spelled = |word: &Word| match &spelling {
            Some(spelling) => word.name.is_none() && words.text(word) == &spelling[..],
            None => word.name == Some(reference.name) && word.kind != Kind::Formal,
        };
        if is_innermost && reference.is_verbatim && reference.start != Reference::NOWHERE {
            let position = reference.user_position.advanced(reference.start.into());
            let numbers = words.outline.statements[written as usize].words.clone();
            let own = &words.outline.words[numbers.start as usize..numbers.end as usize];
            if let Ok(index) = own.binary_search_by_key(&position, |word| word.position)
                && is_spelled(&own[index])
            {
                return self.found.push(numbers.start + index as u32);
            }
        }
        let (mut best, first) = (1, self.found.len());
        for (number, word) in
            words.outline.words_of(written).take(LONGEST_SEARCHED).filter(|it| is_spelled(it.1))
        {
            let fitness = if is_innermost {
                fitness(word.slot, reference.role)
            } else {
                u8::from(word.slot == Slot::Operand)
            };
            if fitness > best {
                self.found.truncate(first);
                best = fitness;
            }
            if fitness == best {
                self.found.push(number);
            }
        }
    }
}

/// How many words of a statement are searched, so that a huge one does not take quadratic time.
const LONGEST_SEARCHED: usize = 1000;

/// How likely a word in `slot` is to be the mention that had `role`. It cannot be at 0.
fn fitness(slot: Slot, role: Role) -> u8 {
    match (role, slot) {
        (Role::MacroCalled, Slot::Operator) | (Role::MacroDefined, Slot::MacroName) => 3,
        (Role::MacroCalled | Role::MacroDefined, _) => u8::from(slot == Slot::Operand),
        (_, Slot::Label | Slot::Target) if access_of(role) == Access::Definition => 3,
        (_, Slot::Operand) => 2,
        (_, Slot::Label | Slot::Target | Slot::Operator | Slot::Option | Slot::PsectName) => 1,
        _ => 0,
    }
}

fn access_of(role: Role) -> Access {
    match role {
        Role::Defined
        | Role::StringDefined
        | Role::EquateDefined
        | Role::MacroDefined
        | Role::RegisterDefined(_) => Access::Definition,
        Role::Declared => Access::Declaration,
        _ => Access::Use,
    }
}

/// For the names that the module's table of symbols lacks.
fn kind_of(role: Role) -> Option<Kind> {
    match role {
        Role::StringDefined => Some(Kind::StringSymbol),
        Role::EquateDefined => Some(Kind::Equate),
        Role::RegisterDefined(_) => Some(Kind::Register),
        _ => None,
    }
}
