//! The journal at work: what is kept of each line depends on what has been asked for.

use super::omission::Omission;
use super::{Controls, Effect, Entries, Event, Marks, Reference, Statement};
use crate::options::Options;
use crate::source::{FrameKind, Line};

const MIB: usize = 1 << 20;
/// How large the journal may grow with lines of expansions that a listing shows. They are not charged to
/// the limit on memory, so that asking for a listing cannot fail a module.
pub(super) const ROOM_FOR_LISTED: usize = 192 * MIB;
/// The same for those that only an editor shows, and for those that only a web page's folds do.
const ROOM_FOR_INDEX: usize = 64 * MIB;
const ROOM_FOR_FOLDS: usize = 16 * MIB;

pub(super) struct Recorder {
    pub(super) entries: Entries,
    /// `None` if there is no listing.
    controls: Option<Controls>,
    room_for_unlisted: usize,
    omission: Omission,
    /// What is wanted even of omitted lines.
    keeps_every_datum: bool,
    keeps_every_reference: bool,
}

impl Recorder {
    pub(super) fn new(options: &Options) -> Recorder {
        let listing = options.listing.as_ref();
        Recorder {
            entries: Entries::default(),
            controls: listing.map(|listing| Controls::new(&listing.show)),
            room_for_unlisted: match listing {
                _ if options.index => ROOM_FOR_INDEX,
                Some(listing) if !listing.text_only => ROOM_FOR_FOLDS,
                _ => 0,
            },
            omission: Omission::default(),
            keeps_every_datum: listing.is_some_and(|listing| listing.machine_code),
            keeps_every_reference: options.cross_reference || listing.is_some_and(|it| it.cross_reference),
        }
    }

    /// Whether a line of an expansion would be kept now.
    pub(super) fn keeps_expansions(&self) -> bool {
        let is_listed = self.controls.as_ref().is_some_and(Controls::may_list_expansions);
        self.entries.size() < if is_listed { ROOM_FOR_LISTED } else { self.room_for_unlisted }
    }

    pub(super) fn statement(&mut self, line: &Line, physical_lines: u32, mut marks: Marks) {
        self.entries.last_statement = line.statement;
        match line.frame.map(|frame| frame.kind) {
            Some(FrameKind::Include) | None => {}
            Some(FrameKind::Library) => marks |= Marks::LIBRARY,
            Some(_) if self.keeps_expansions() => marks |= Marks::EXPANDED,
            Some(_) => return self.omit(line),
        }
        self.keep(line, physical_lines, marks);
    }

    fn keep(&mut self, line: &Line, physical_lines: u32, marks: Marks) {
        let is_omitted = marks.contains(Marks::OMITTED);
        self.omission.restart(if is_omitted { line.statement } else { 0 });
        let text = (line.rewritten && !is_omitted).then(|| self.entries.keep(line.text));
        let frame = line.frame.filter(|_| marks.contains(Marks::EXPANDED));
        self.entries.statements.push(Statement {
            number: line.statement,
            opener: frame.map_or(0, |frame| frame.opener.statement),
            position: line.position,
            user_position: line.user_position(),
            physical_lines,
            text,
            expansion_depth: line.expansion_depth(),
            include_depth: line.include_depth() as u16,
            marks,
        });
    }

    fn omit(&mut self, line: &Line) {
        match self.entries.statements.last_mut() {
            Some(run) if self.omission.covers(line.statement) => {
                run.expansion_depth = run.expansion_depth.min(line.expansion_depth());
                run.include_depth = run.include_depth.min(line.include_depth() as u16);
            }
            _ => self.keep(line, 1, Marks::EXPANDED | Marks::OMITTED),
        }
    }

    pub(super) fn is_omitted(&self, statement: u32) -> bool {
        self.omission.covers(statement)
    }

    /// Whether later lines have been read. A `.WHILE` is resumed for each of its tests, however many they are.
    fn is_resumed(&self, statement: u32) -> bool {
        statement < self.entries.last_statement
    }

    pub(super) fn lexical_result(&mut self, line: &Line) {
        if let Some(index) =
            self.entries.index_of(line.statement).filter(|_| !self.is_omitted(line.statement))
        {
            let text = self.entries.keep(line.text);
            let statement = &mut self.entries.statements[index];
            statement.text = Some(text);
            statement.marks |= Marks::LEXICAL;
        }
    }

    pub(super) fn effect(&mut self, line: &Line, effect: Effect) {
        let (supplied, is_datum) = (line.is_supplied(), matches!(effect, Effect::Stored { .. }));
        let is_retest = matches!(effect, Effect::Evaluated(_)) && self.is_resumed(line.statement);
        if (supplied && !is_datum) || is_retest {
            return;
        }
        if let (Some(controls), Effect::Show(..) | Effect::Level(_)) = (&mut self.controls, &effect) {
            controls.obey(&effect);
            // A control may list its own line.
            self.start_entry(line, Marks::EXPANDED);
        }
        if self.is_omitted(line.statement) {
            if !(is_datum && self.keeps_every_datum) {
                return self.omission.summarize(effect, &mut self.entries.events);
            }
            // The machine code gives each datum the user's line of its entry.
            if self.entries.statements.last().is_some_and(|run| run.user_position != line.user_position()) {
                self.start_entry(line, Marks::EXPANDED | Marks::OMITTED);
            }
        }
        self.entries.events.push(Event { statement: line.statement, effect, supplied, overwritten: false });
    }

    /// Gives the latest line an entry after all, if it has been omitted.
    fn start_entry(&mut self, line: &Line, marks: Marks) {
        if self.is_omitted(line.statement) && line.statement == self.entries.last_statement {
            self.entries.statements.pop_if(|run| run.number == line.statement);
            self.keep(line, 1, marks);
        }
    }

    pub(super) fn reference(&mut self, reference: Reference) {
        let has_no_room = self.is_resumed(reference.statement) && !self.keeps_expansions();
        if self.keeps_every_reference || !(has_no_room || self.is_omitted(reference.statement)) {
            self.entries.references.push(reference);
        }
    }
}
