//! The directives that declare and choose a psect, and what a statement needs of one.

use super::psects::{Open, Psects};
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, closest, messages};
use crate::journal::Effect;
use crate::layout::{Attributes, Contents, Psect, PsectId};
use crate::source::{Line, Site, Span};
use crate::syntax::Operand;

pub(super) const ALIGNMENTS: [(&str, u8); 5] =
    [("BYTE", 0), ("WORD", 1), ("LONG", 2), ("QUAD", 3), ("OCTA", 4)];
const DEFAULT_ALIGNMENT: u8 = 3;
/// VAX MACRO's, which real code still has.
const IGNORED_ATTRIBUTES: [(&str, ()); 4] = [("VEC", ()), ("NOVEC", ()), ("USR", ()), ("LIB", ())];

/// What a statement needs of the current psect.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Any,
    /// That it can hold code; else the error has this code.
    Code(Code),
    Data(Code),
}

/// What one `.PSECT` says.
struct Declaration {
    mentioned: Attributes,
    set: Attributes,
    alignment: Option<u8>,
}

impl Pass<'_> {
    /// The current psect, if it suits the statement whose operator or label is at `span`.
    #[inline(always)]
    pub(super) fn psect_for(&mut self, line: &Line, span: Span, need: Need) -> Outcome<&mut Open> {
        let suits = |open: &Open| match need {
            Need::Any => true,
            Need::Code(_) => open.psect.attributes.takes_code(),
            Need::Data(_) => open.psect.attributes.takes_data(),
        };
        if !self.psects.current().is_some_and(suits) {
            return Err(self.unsuitable_psect(line, span, need));
        }
        self.psects.current_mut().ok_or(Message::FOLLOW_ON)
    }

    #[cold]
    fn unsuitable_psect(&mut self, line: &Line, span: Span, need: Need) -> Message {
        let (what, code) = (
            line.quote(span),
            if let Need::Code(code) | Need::Data(code) = need { code } else { Code::LABNOTINPSECT },
        );
        let Some(open) = self.psects.current() else {
            let attributes = if matches!(need, Need::Data(_)) { "DATA, NOEXE" } else { "CODE, EXE" };
            let is_new = self.psects.is_new_complaint(code);
            return if is_new {
                messages::no_psect(span, what, attributes).coded(code)
            } else {
                Message::FOLLOW_ON
            };
        };
        let name = self.session.spelling(open.psect.name);
        let message = if matches!(need, Need::Code(_)) {
            messages::code_in_data_psect(span, what, name)
        } else {
            messages::data_in_code_psect(span, what, name)
        };
        message.coded(code).related(open.psect.declared, "the psect is declared here")
    }

    /// `.PSECT`. It takes effect even if an attribute is wrong, so that what follows lands where it was meant to.
    pub(super) fn psect(&mut self, statement: &Statement) -> Outcome<()> {
        let (line, operands) = (statement.line, statement.operands(1, usize::MAX)?);
        let name = statement.name(&operands[0])?;
        let existing = self.psects.find(name);
        let mut declaration =
            Declaration { mentioned: Attributes::empty(), set: Attributes::empty(), alignment: None };
        for operand in &operands[1..] {
            if let Err(message) = self.attribute(statement, operand, existing, &mut declaration) {
                self.session.report(line, message);
                // It may have been meant for NOEXE; do not go on to refuse all the data.
                declaration.set |= Attributes::MIX;
            }
        }
        let id = existing.unwrap_or_else(|| {
            self.psects.declare(Psect {
                name,
                attributes: (Attributes::DEFAULT - declaration.mentioned) | declaration.set,
                alignment: declaration.alignment.unwrap_or(DEFAULT_ALIGNMENT),
                size: 0,
                contents: Contents::default(),
                declared: self.session.site(line),
            })
        });
        self.psects.switch_to(Some(id));
        self.labels.end_block();
        self.note_switch(line);
        Ok(())
    }

    fn attribute(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        existing: Option<PsectId>,
        declaration: &mut Declaration,
    ) -> Outcome<()> {
        let (span, written) = (operand.span, statement.line.slice(operand.span));
        let quoted = || statement.line.quote(span);
        let is_written = |word: &str| written.eq_ignore_ascii_case(word.as_bytes());
        let first_declared =
            |message: Message, psect: &Psect| Err(message.related(psect.declared, "first declared here"));

        if let Some(&(flag, set, _)) =
            Attributes::PAIRS.iter().find(|(_, set, clear)| is_written(set) || is_written(clear))
        {
            let is_set = is_written(set);
            if declaration.mentioned.contains(flag) && declaration.set.contains(flag) != is_set {
                return Err(messages::conflicting_attribute(span, quoted()));
            }
            declaration.mentioned |= flag;
            declaration.set.set(flag, is_set);
            return match existing.map(|id| self.psects.get(id)) {
                Some(psect) if psect.attributes.contains(flag) != is_set => {
                    let earlier = psect
                        .attributes
                        .words()
                        .find(|&(other, _)| other == flag)
                        .map_or("", |(_, word)| word);
                    first_declared(
                        messages::attribute_changed(
                            span,
                            self.session.spelling(psect.name),
                            earlier,
                            quoted(),
                        ),
                        psect,
                    )
                }
                _ => Ok(()),
            };
        }
        if statement.keyword(operand, &IGNORED_ATTRIBUTES).is_some() {
            return Ok(());
        }
        let alignment = self.alignment(statement, operand, 16)?.ok_or_else(|| {
            let words = Attributes::PAIRS
                .iter()
                .flat_map(|&(_, set, clear)| [set, clear])
                .chain(ALIGNMENTS.map(|(word, _)| word));
            messages::unknown_attribute(span, quoted()).suggesting(closest(written, words))
        })?;
        if declaration.alignment.replace(alignment).is_some_and(|earlier| earlier != alignment) {
            return Err(messages::conflicting_attribute(span, quoted()));
        }
        match existing.map(|id| self.psects.get(id)) {
            Some(psect) if psect.alignment != alignment => first_declared(
                messages::alignment_changed(
                    span,
                    self.session.spelling(psect.name),
                    1 << psect.alignment,
                    1 << alignment,
                ),
                psect,
            ),
            _ => Ok(()),
        }
    }

    /// An alignment as a power of two, or `None` for a name that is no keyword and no symbol.
    pub(super) fn alignment(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        largest: u8,
    ) -> Outcome<Option<u8>> {
        if let Some(power) = statement.keyword(operand, &ALIGNMENTS) {
            return Ok(Some(power));
        }
        if operand.name.is_some_and(|name| self.partial.symbols.get(name).term(name).is_none()) {
            return Ok(None);
        }
        let power = self.known_number(statement, operand, "an alignment")?;
        u8::try_from(power)
            .ok()
            .filter(|&power| power <= largest)
            .map(Some)
            .ok_or_else(|| messages::alignment_out_of_range(operand.span, power, largest))
    }

    pub(super) fn save_psect(&mut self, statement: &Statement) -> Outcome<()> {
        let option = statement.operands(0, 1)?.first();
        let depth = self.psects.save(option.map(|_| self.labels.block()));
        self.note_switch(statement.line);
        match option {
            _ if depth == Psects::MOST_SAVED + 1 => {
                Err(messages::too_many_saved(statement.operator, Psects::MOST_SAVED))
            }
            Some(option) if statement.keyword(option, &[("LOCAL_BLOCK", ()), ("LSB", ())]).is_none() => {
                Err(messages::unknown_save_option(option.span, statement.line.quote(option.span)))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn restore_psect(&mut self, statement: &Statement) -> Outcome<()> {
        let saved = self.psects.take_saved().ok_or_else(|| messages::nothing_saved(statement.operator))?;
        self.psects.switch_to(saved.place.map(|(id, _)| id));
        match saved.label_block {
            Some(block) => self.labels.resume_block(block),
            None => self.labels.end_block(),
        }
        if let (Some(open), Some((_, location))) = (self.psects.current_mut(), saved.place) {
            if open.location() != location && !open.psect.attributes.takes_data() {
                return Err(messages::restore_moves_code(
                    statement.operator,
                    self.session.spelling(open.psect.name),
                    open.location(),
                    location,
                ));
            }
            open.move_to(location);
        }
        self.note_switch(statement.line);
        statement.operands(0, 0).map(|_| ())
    }

    fn note_switch(&self, line: &Line) {
        if let Some(open) = self.psects.current() {
            self.session.journal.effect(line, Effect::Switched { psect: open.id, offset: open.location() });
        }
    }

    /// `.BEGIN_EXACT` and `.END_EXACT`. No code is ever optimised, so they have only to pair up.
    pub(super) fn exact_block(&mut self, statement: &Statement, begins: bool) -> Outcome<()> {
        statement.operands(0, 0)?;
        let site = Site::of_user(statement.line);
        let open = self.psect_for(
            statement.line,
            statement.operator,
            Need::Code(if begins { Code::BEGEXPSC } else { Code::ENDEXPSC }),
        )?;
        open.exact = match (open.exact, begins) {
            (None, true) => Some((site, 1)),
            (None, false) => {
                return Err(messages::stray_closer(statement.operator, ".END_EXACT", "`.BEGIN_EXACT`")
                    .coded(Code::NOBEGEX));
            }
            (Some((site, depth)), true) => Some((site, depth + 1)),
            (Some((site, depth)), false) => (depth > 1).then_some((site, depth - 1)),
        };
        Ok(())
    }
}
