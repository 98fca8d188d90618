//! The directives that declare, choose, save and restore a psect.

use super::placement::Need;
use super::psects::Open;
use super::statement::unless_reported;
use super::temporaries::LabelBlock;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, closest, messages};
use crate::journal::Effect;
use crate::layout::{Attributes, Contents, Psect, PsectId};
use crate::names::Name;
use crate::source::{Line, Site};
use crate::syntax::{Form, Operand};

const MOST_SAVED: usize = 50;
pub(super) const ALIGNMENTS: [(&str, u8); 5] =
    [("BYTE", 0), ("WORD", 1), ("LONG", 2), ("QUAD", 3), ("OCTA", 4)];
const DEFAULT_ALIGNMENT: u8 = 3;
/// VAX MACRO's, which real code still has.
const IGNORED_ATTRIBUTES: [(&str, ()); 4] = [("VEC", ()), ("NOVEC", ()), ("USR", ()), ("LIB", ())];

/// What `.SAVE_PSECT` keeps.
pub(super) struct SavedPsect {
    place: Option<(PsectId, i64)>,
    label_block: Option<LabelBlock>,
}

/// What one `.PSECT` says.
struct Declaration {
    mentioned: Attributes,
    set: Attributes,
    alignment: Option<u8>,
}

impl Pass<'_> {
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
        self.open_psect(line, name, &declaration);
        Ok(())
    }

    /// After a `.PSECT` with no usable name, opens one that takes whatever follows.
    #[cold]
    pub(super) fn open_stand_in_psect(&mut self, line: &Line) {
        let declaration =
            Declaration { mentioned: Attributes::empty(), set: Attributes::MIX, alignment: Some(16) };
        self.open_psect(line, self.session.names.intern(b"$.UNNAMED"), &declaration);
    }

    fn open_psect(&mut self, line: &Line, name: Name, declaration: &Declaration) {
        let id = self.psects.find(name).unwrap_or_else(|| {
            self.session.budget.hold(3 * size_of::<Open>());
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
        self.temporaries.end_block();
        self.note_switch(line);
    }

    fn attribute(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        existing: Option<PsectId>,
        declaration: &mut Declaration,
    ) -> Outcome<()> {
        if operand.form == Form::Error {
            return Err(Message::FOLLOW_ON);
        }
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
        if self.saved_psects.len() >= MOST_SAVED {
            self.session.budget.hold(size_of::<SavedPsect>());
        }
        self.saved_psects.push(SavedPsect {
            place: self.psects.current().map(|open| (open.id, open.location())),
            label_block: statement.tree.operands().first().map(|_| self.temporaries.block()),
        });
        self.note_switch(statement.line);
        if self.saved_psects.len() == MOST_SAVED + 1 {
            return Err(messages::too_many_saved(statement.operator, MOST_SAVED));
        }
        match statement.operands(0, 1)? {
            [option] if statement.keyword(option, &[("LOCAL_BLOCK", ()), ("LSB", ())]).is_none() => {
                Err(unless_reported(
                    option,
                    messages::unknown_save_option(option.span, statement.line.quote(option.span)),
                ))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn restore_psect(&mut self, statement: &Statement) -> Outcome<()> {
        let saved = self.saved_psects.pop().ok_or_else(|| messages::nothing_saved(statement.operator))?;
        self.psects.switch_to(saved.place.map(|(id, _)| id));
        match saved.label_block {
            Some(block) => self.temporaries.resume_block(block),
            None => self.temporaries.divide_block(),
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
            if location < open.location() {
                open.rewound_by = Some(self.session.site(statement.line));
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
