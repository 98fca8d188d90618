//! `$ROUTINE` and `$END_ROUTINE`, and the macros that make or mark a prologue or an epilogue.

use super::emitter::{Emitter, emit};
use super::frame::{Layout, Saves, Sequence, return_to};
use super::registers::RA;
use super::sections::Section;
use super::temporary_labels::ScopeStart;
use super::{Calling, Host, InstructionMarks, RoutineCode};
use crate::diagnostics::messages;
use crate::isa::Bank;
use crate::names::Name;
use crate::session::Session;
use crate::source::{Site, Span};

/// The routine that is open.
pub(super) struct Routine {
    /// Unless NAME was faulty.
    name: Option<Name>,
    site: Site,
    frame: Option<Layout>,
    returns_by_rei: bool,
    /// The symbol for `$END_PROLOGUE` to assign, until it has.
    prologue_end: Option<String>,
    is_in_epilogue: bool,
}

impl Routine {
    pub(super) fn may_call(&self) -> bool {
        matches!(self.frame, Some(Layout { is_fp_based: true, saves: Saves::Stack { .. }, .. }))
    }

    fn title(&self, session: &Session) -> String {
        self.name.map_or("this routine".into(), |name| format!("`{}`", session.spelling(name)))
    }
}

impl Calling {
    pub(super) fn begin_routine(&mut self, out: &mut Emitter) {
        if let Some(open) = &self.routine {
            let message = messages::nested_routine(out.invocation.operator, open.title(out.session));
            out.report(message.related(open.site, "it starts here"));
            self.close_routine(out);
        }
        let (names, label) = (&out.session.names, self.new_label(out));
        let name = out.required_symbol("NAME");
        let entry = out.given("ENTRY").and_then(|entry| out.symbol("ENTRY", entry));
        let entry = entry.unwrap_or_else(|| names.intern(label.as_bytes()));
        let scope = ScopeStart::here(out.host);
        cancel_bases(out);

        self.sections.claim(out, Section::Data);
        out.assign("$DS", '.');

        self.sections.claim(out, Section::Linkage);
        out.align(3);
        if out.is_true("DATA_SECTION_POINTER") {
            out.assign("$DP", '.');
            emit!(out, "\t.ADDRESS $DS");
        }
        out.assign("$LS", '.');
        let descriptor = self.read_descriptor(out);
        let prologue = standard_prologue(out, descriptor.frame);
        let prologue_end = prologue.is_none().then(|| format!("{label}_BODY"));
        let length = match &prologue_end {
            Some(end) => format!("{end}-{}", out.spelling(entry)),
            None => (4 * prologue.iter().flatten().count()).to_string(),
        };
        let declared = name.unwrap_or_else(|| names.intern(format!("{label}_NAME").as_bytes()));
        self.store_descriptor(out, &descriptor, (declared, entry), length);

        self.sections.claim(out, Section::Code);
        out.align(2);
        emit!(out, "{}:", names.spelling(entry));
        out.assign("$CS", '.');
        self.label_scopes.open(out.host, scope);
        out.begin_body(descriptor.frame, None);
        if let Some(prologue) = prologue {
            out.sequence(prologue);
            out.end_prologue();
        }
        self.routine = Some(Routine {
            name,
            site: Site::of_user(out.invocation.line),
            frame: descriptor.frame,
            returns_by_rei: descriptor.returns_by_rei,
            prologue_end,
            is_in_epilogue: false,
        });
    }

    pub(super) fn end_routine(&mut self, out: &mut Emitter) {
        let Some(routine) = self.open_routine(out) else { return };
        if let (Some(said), Some(name)) = (out.given("NAME"), routine.name)
            && out.name(said.text) != Some(name)
        {
            out.report(messages::wrong_routine_ended(said.span, said.quote(), routine.title(out.session)));
        }
        if routine.prologue_end.is_some() {
            out.report(messages::prologue_not_ended(out.invocation.operator, routine.title(out.session)));
        }
        self.close_routine(out);
    }

    fn close_routine(&mut self, out: &mut Emitter) {
        if let Some(end) = self.routine.take().and_then(|routine| routine.prologue_end) {
            emit!(out, "{end} = $CS");
        }
        out.end_body();
        self.sections.release();
        self.label_scopes.close(out.host);
    }

    pub(super) fn report_open_routine(&mut self, session: &Session, host: &mut dyn Host) {
        let Some(routine) = self.routine.take() else { return };
        self.label_scopes.close(host);
        if routine.name.is_some() {
            session.report_at(
                routine.site,
                messages::routine_not_ended(Span::STATEMENT, routine.title(session)),
            );
        }
    }

    pub(super) fn end_prologue(&mut self, out: &mut Emitter) {
        let Some(routine) = self.framed_routine(out) else { return };
        match routine.prologue_end.take() {
            Some(end) => {
                emit!(out, "{end} = .");
                out.end_prologue();
            }
            None => out.report(messages::prologue_ended_twice(out.invocation.operator)),
        }
    }

    /// `$BEGIN_EPILOGUE` and `$END_EPILOGUE`.
    pub(super) fn mark_epilogue(&mut self, out: &mut Emitter, begins: bool) {
        let Some(routine) = self.framed_routine(out) else { return };
        match (std::mem::replace(&mut routine.is_in_epilogue, begins), begins) {
            (true, true) => out.report(messages::epilogue_not_ended(out.invocation.operator)),
            (false, false) => out.report(messages::epilogue_not_begun(out.invocation.operator)),
            _ => {}
        }
        if let Some(body) = out.program().open_body() {
            body.set_in_epilogue(begins);
        }
    }

    /// `$RETURN`.
    pub(super) fn leave_routine(&mut self, out: &mut Emitter) {
        let (Some(routine), operator) = (self.open_routine(out), out.invocation.operator) else { return };
        if routine.is_in_epilogue {
            out.report(messages::return_within_epilogue(operator));
        }
        if routine.returns_by_rei {
            out.report(messages::return_is_no_rei(operator));
        }
        if routine.frame.is_none() {
            out.report(messages::return_without_frame(operator));
        }
        let mut epilogue = routine.frame.map_or_else(|| vec![return_to(RA)], |frame| frame.epilogue());
        let last = epilogue.pop();
        out.sequence(epilogue);
        out.program().mark(InstructionMarks::EPILOGUE);
        out.sequence(last);
    }

    fn open_routine(&mut self, out: &Emitter) -> Option<&mut Routine> {
        if self.routine.is_none() {
            out.report(messages::outside_routine(out.invocation.operator, out.called.name()));
        }
        self.routine.as_mut()
    }

    fn framed_routine(&mut self, out: &Emitter) -> Option<&mut Routine> {
        let routine = self.open_routine(out)?;
        if routine.frame.is_none() {
            out.report(messages::wrong_kind(
                out.invocation.operator,
                format!("`{}`", out.called.name()),
                "REGISTER or STACK",
            ));
            return None;
        }
        Some(routine)
    }
}

impl Emitter<'_> {
    /// Has pass one record the instructions from here on. `function` labels them, if C is to call them.
    pub(super) fn begin_body(&mut self, frame: Option<Layout>, function: Option<Name>) {
        if let Some((psect, start)) = self.program().place() {
            self.program().begin_body(RoutineCode::new(
                psect,
                start,
                frame.map(|frame| frame.saves),
                function,
            ));
        }
    }

    pub(super) fn end_prologue(&mut self) {
        self.program().open_body().into_iter().for_each(RoutineCode::end_prologue);
    }

    pub(super) fn end_body(&mut self) {
        let site = Site::of_user(self.invocation.line);
        self.program().open_body().into_iter().for_each(|body| body.closed_at = site);
        self.program().end_body();
    }
}

/// The prologue, which is empty if there is no frame, unless the program writes its own.
fn standard_prologue(out: &Emitter, frame: Option<Layout>) -> Option<Sequence> {
    let Some(frame) = frame else { return Some(Sequence::new()) };
    out.truth("STANDARD_PROLOGUE").unwrap_or(true).then(|| {
        frame.check_prologue(out);
        frame.prologue()
    })
}

/// What the last routine kept in a register says nothing about this one.
fn cancel_bases(out: &mut Emitter) {
    let kept = out.registers("COMMON_BASE");
    if let Some(register) = kept.in_bank(Bank::Floating).lowest() {
        out.report(messages::not_an_integer_register(
            out.argument("COMMON_BASE").span,
            "COMMON_BASE",
            register,
        ));
    }
    for register in (out.base_registers() - kept).iter() {
        out.instruction(".BASE", &[register.into()]);
    }
}
