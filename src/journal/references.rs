//! Mentions of names.

use crate::diagnostics::find_word;
use crate::names::{Name, Names};
use crate::source::text::{skip_blanks, to_unicode};
use crate::source::{Line, Position, Sources, Span};

/// One mention of a name. A statement may make the same one more than once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reference {
    pub(crate) name: Name,
    pub(crate) statement: u32,
    /// The line of the outermost macro call that made it, or else its own.
    pub(crate) user_position: Position,
    /// Where the name starts in the statement as it was assembled, or [`Reference::NOWHERE`].
    pub(crate) start: u16,
    pub(crate) role: Role,
    /// Whether the statement was assembled just as it stands at `user_position`.
    pub(crate) is_verbatim: bool,
    /// Whether the user did not write it: a supplied macro made it up, or it is implied.
    pub(crate) supplied: bool,
    /// Whether it is of a label such as `10$`, which has a name of its own in each block.
    pub(crate) is_temporary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// A label, a numeric assignment or a procedure descriptor.
    Defined,
    StringDefined,
    EquateDefined,
    /// Named by `.EXTERNAL`, `.WEAK` or `.ALIAS`.
    Declared,
    /// In the target of a branch or the hint of a jump.
    BranchedTo,
    /// In the address of a store instruction.
    StoredTo,
    /// Any other use of a symbol of any kind. `.IF DEFINED` and `%TYPE` count, even if it never is.
    Used,
    MacroDefined,
    MacroCalled,
    /// `.DEFINE_IREG` or `.DEFINE_FREG`; the number is the register's, plus 32 for a floating one.
    RegisterDefined(u8),
    /// The name is as written (`SP`, or the user's own); the number is as for `RegisterDefined`.
    RegisterRead(u8),
    RegisterWritten(u8),
}

impl Reference {
    /// The `start` of a name that is not in the statement, or too far into it.
    pub(crate) const NOWHERE: u16 = u16::MAX;

    /// What a line of a supplied macro mentions is put down to the user's call.
    pub(super) fn new(line: &Line, span: Span, name: Name, role: Role) -> Reference {
        let mut statement = line;
        while let Some(frame) = statement.frame.filter(|frame| frame.supplied) {
            statement = frame.opener;
        }
        let word = line.text.get(span.range());
        let start = match line.is_supplied() {
            true => word.and_then(|word| find_word(searched_part(statement.text), word)),
            false => word.map(|_| span.range()),
        };
        let user_position = line.user_position();
        Reference {
            name,
            statement: line.statement,
            user_position,
            start: start.as_ref().and_then(|word| word.start.try_into().ok()).unwrap_or(Reference::NOWHERE),
            role,
            is_verbatim: !statement.rewritten && statement.position == user_position,
            supplied: line.is_supplied() && start.is_none(),
            is_temporary: false,
        }
    }

    /// The column of the name on the user's line or, if it is not there, of the statement. It is counted
    /// from 1, in characters.
    pub(crate) fn column(&self, names: &Names, sources: &Sources) -> u32 {
        let file = sources.file_at(self.user_position);
        let line = file.line_at(self.user_position);
        let start = match self.is_verbatim && self.start != Reference::NOWHERE {
            true => usize::from(self.start).min(line.len()),
            false => find_word(searched_part(line), &names.spelling(self.name))
                .map_or(skip_blanks(line, 0), |it| it.start),
        };
        let before = &line[..start];
        (if before.is_ascii() { start } else { to_unicode(before).chars().count() }) as u32 + 1
    }
}

/// Searching all of a huge line for each of its names would take quadratic time.
fn searched_part(line: &[u8]) -> &[u8] {
    &line[..line.len().min(4096)]
}

/// Gives each of the `unplaced` references the line of the first that its statement made. An instruction whose
/// base register is chosen late has named another register before.
pub(super) fn place(references: &mut [Reference], unplaced: &[usize]) {
    let mut lines: foldhash::HashMap<u32, Option<Position>> =
        unplaced.iter().map(|&index| (references[index].statement, None)).collect();
    for reference in references.iter_mut().take_while(|_| !unplaced.is_empty()) {
        if let Some(line) = lines.get_mut(&reference.statement) {
            reference.user_position = *line.get_or_insert(reference.user_position);
        }
    }
}
