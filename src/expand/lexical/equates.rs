//! Replacing the equates of a line, whose texts may hold lexical operators of their own.

use std::borrow::Cow;

use super::Lexicals;
use crate::expand::equates::Replacement;
use crate::expand::flow::Flow;
use crate::syntax::scanner::Mode;

impl Lexicals<'_> {
    /// The line's statements with their equates replaced, if it has any.
    pub(in crate::expand) fn replace_equates(&mut self) -> Flow<Option<Replacement>> {
        self.replacement(self.line.text, Mode::Head)
    }

    /// `text`, which is read in `mode`, with its equates replaced.
    pub(in crate::expand) fn with_equates<'t>(&mut self, text: &'t [u8], mode: Mode) -> Flow<Cow<'t, [u8]>> {
        Ok(self
            .replacement(text, mode)?
            .map_or(Cow::Borrowed(text), |replacement| Cow::Owned(replacement.text)))
    }

    fn replacement(&mut self, text: &[u8], mode: Mode) -> Flow<Option<Replacement>> {
        let (session, table, line) = (self.session, self.table, self.line);
        if line.is_supplied() || !table.equates.may_be_in_text(text) {
            return Ok(None);
        }
        table
            .equates
            .replace(session, &table, line, text, mode, &mut |late, out| self.evaluate_inner(late, out))
    }
}
