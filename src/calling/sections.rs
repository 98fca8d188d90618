//! The three psects of a routine.
//!
//! The string symbols `$CODE$`, `$DATA$` and `$LINK$` hold their `.PSECT` operands. They belong to the
//! program, which may assign them at any time; a routine keeps the psects that it started with.

use super::emitter::{Emitter, emit};
use super::operand_text::widen;
use crate::layout::PsectId;
use crate::names::word_length;
use crate::source::text::trim;
use crate::symbols::Kind;

#[derive(Clone, Copy)]
pub(super) enum Section {
    Code,
    Data,
    Linkage,
}

impl Section {
    /// The parameter of `$ROUTINE`, the string symbol, and its first value.
    fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Section::Code => ("CODE_SECTION", "$CODE$", "$CODE$,OCTA,PIC,CON,REL,LCL,SHR,EXE,NORD,NOWRT"),
            Section::Data => ("DATA_SECTION", "$DATA$", "$DATA$,OCTA,NOPIC,CON,REL,LCL,NOSHR,NOEXE,RD,WRT"),
            Section::Linkage => {
                ("LINKAGE_SECTION", "$LINK$", "$LINK$,OCTA,NOPIC,CON,REL,LCL,NOSHR,NOEXE,RD,NOWRT")
            }
        }
    }
}

pub(super) fn define_strings(out: &mut Emitter) {
    for (_, symbol, operands) in [Section::Code, Section::Data, Section::Linkage].map(Section::names) {
        let name = out.session.names.intern(symbol.as_bytes());
        if out.program().entry_of(name).kind == Kind::Undefined {
            out.host.set_string(symbol, operands.as_bytes());
        }
    }
}

pub(super) fn enter_psect(out: &mut Emitter, psect: PsectId) {
    let name = out.program().psect_of(psect).name;
    let name = out.session.spelling(name);
    emit!(out, "\t.PSECT\t{name}");
}

#[derive(Default)]
pub(super) struct Sections {
    /// The psects of the open routine.
    claimed: [Option<PsectId>; 3],
    /// The operands that were last used, and the psect that they gave. Its name alone does from then on.
    declared: [Option<(Vec<u8>, PsectId)>; 3],
}

impl Sections {
    pub(super) fn claimed(&self, section: Section) -> Option<PsectId> {
        self.claimed[section as usize]
    }

    /// The psect that [`Sections::enter`] would choose, if it has chosen that one before.
    pub(super) fn expected(&self, out: &Emitter, section: Section) -> Option<PsectId> {
        let declared = self.declared[section as usize].as_ref();
        let unchanged =
            || declared.filter(|(text, _)| text == operands(out, section)).map(|&(_, psect)| psect);
        self.claimed(section).or_else(unchanged)
    }

    /// Whether the string symbol of `section` names `psect`.
    pub(super) fn is_named(out: &mut Emitter, section: Section, psect: PsectId) -> bool {
        let operands = trim(operands(out, section));
        let name = out.name(&operands[..word_length(operands)]);
        name == Some(out.program().psect_of(psect).name)
    }

    pub(super) fn enter(&mut self, out: &mut Emitter, section: Section) {
        if let Some(psect) = self.expected(out, section) {
            return enter_psect(out, psect);
        }
        let operands = operands(out, section).to_vec();
        emit!(out, "\t.PSECT\t{}", widen(&operands));
        self.declared[section as usize] = out.program().place().map(|(psect, _)| (operands, psect));
    }

    /// Enters a psect, and fixes it for the routine that is starting. Its parameter holds for later ones too.
    pub(super) fn claim(&mut self, out: &mut Emitter, section: Section) {
        let (formal, symbol, _) = section.names();
        if let Some(operands) = out.given(formal) {
            out.host.set_string(symbol, operands.text);
        }
        self.enter(out, section);
        self.claimed[section as usize] = out.program().place().map(|(psect, _)| psect);
    }

    pub(super) fn release(&mut self) {
        self.claimed = [None; 3];
    }
}

fn operands<'o>(out: &'o Emitter, section: Section) -> &'o [u8] {
    let (_, symbol, first) = section.names();
    out.host.string(out.session.names.intern(symbol.as_bytes())).unwrap_or(first.as_bytes())
}
