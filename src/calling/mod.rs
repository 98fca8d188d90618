//! The OpenVMS calling standard: `$ROUTINE`, `$CALL` and their kin, with `$OPDEF` and `.PACKED`.
//!
//! To a program these are macros. Each reads its arguments into a typed plan, such as a frame or a set
//! of argument moves, and hands the [`Host`] the plain statements that carry it out. `-E` shows those
//! statements, so they use nothing that DEC's assembler lacks.
//!
//! Pass one records which instructions belong to each routine. Once they are final, [`analyze`] follows
//! them to check the routine and to describe its frame to a debugger.

mod analysis;
mod bridges;
mod call;
mod descriptor;
mod emitter;
mod frame;
mod host;
mod linkage;
mod opdef;
mod operand_text;
mod packed;
mod parameters;
mod registers;
mod routine;
mod sections;
mod signature;
mod table;
mod temporary_labels;

use foldhash::HashMap;

pub(crate) use analysis::{InstructionMarks, RoutineCode, analyze};
pub(crate) use host::{Argument, Host, Invocation, Program};
pub(crate) use table::{MACROS, Macro};
pub(crate) use temporary_labels::{LabelBlocks, TemporaryLabel};

use crate::names::Name;
use crate::session::Session;
use emitter::Emitter;
use sections::Section;

/// What the macros remember from one call to the next.
#[derive(Default)]
pub(crate) struct Calling {
    has_defined_names: bool,
    /// How many routines and bridges have had labels made for them.
    numbered: u32,
    sections: sections::Sections,
    routine: Option<routine::Routine>,
    procedures: HashMap<Name, descriptor::Procedure>,
    pairs: linkage::Pairs,
    exports: bridges::Exports,
    label_scopes: temporary_labels::Scopes,
    stack_operands: call::StackOperands,
    mnemonics: opdef::Mnemonics,
}

impl Calling {
    pub(crate) fn expand(
        &mut self,
        session: &Session,
        host: &mut dyn Host,
        called: Macro,
        invocation: &Invocation,
    ) {
        let out = &mut Emitter::new(session, host, called, invocation);
        if !matches!(called, Macro::Opdef | Macro::Mnemonic) && !self.has_defined_names {
            self.has_defined_names = true;
            out.define_standard_registers();
            sections::define_strings(out);
        }
        match called {
            Macro::Routine => self.begin_routine(out),
            Macro::EndRoutine => self.end_routine(out),
            Macro::EndPrologue => self.end_prologue(out),
            Macro::BeginEpilogue => self.mark_epilogue(out, true),
            Macro::EndEpilogue => self.mark_epilogue(out, false),
            Macro::Return => self.leave_routine(out),
            Macro::ProcedureDescriptor => self.procedure_descriptor(out),
            Macro::CodeSection => self.sections.enter(out, Section::Code),
            Macro::DataSection => self.sections.enter(out, Section::Data),
            Macro::LinkageSection => self.sections.enter(out, Section::Linkage),
            Macro::Call => self.call(out),
            Macro::LinkagePair => self.linkage_pair(out),
            Macro::ResetPairs => self.pairs.clear(),
            Macro::ImportFromC => self.import_from_c(out),
            Macro::ExportToC => self.export_to_c(out),
            Macro::Opdef => self.mnemonics.define(out),
            Macro::Mnemonic => self.mnemonics.assemble(out),
            Macro::Packed => packed::store(out),
        }
    }

    /// The source has ended. `is_whole` unless assembly gave up.
    pub(crate) fn finish(&mut self, session: &Session, host: &mut dyn Host, is_whole: bool) {
        if is_whole {
            self.report_open_routine(session, host);
            self.stack_operands.check(session, host.program());
            self.label_scopes.share_labels(host);
        }
    }

    /// A label that no program uses. It and the names that start with it stay out of the object.
    fn new_label(&mut self, out: &Emitter) -> String {
        loop {
            self.numbered += 1;
            let label = format!("$PROC_{}", self.numbered);
            // The output of `-E` has such labels, and may be assembled with further routines.
            if out.session.names.find(label.as_bytes()).is_none() {
                return label;
            }
        }
    }
}
