//! Which directive goes where, with the syntax of its operands; and the options that they switch.

use super::{Pass, Statement};
use crate::diagnostics::{Code, Outcome, advice, closest, messages};
use crate::expand::Request;
use crate::fixups::Field;
use crate::isa::Bank;
use crate::journal::Effect;
use crate::names::Name;
use crate::options::Show;
use crate::source::{Line, Span};
use crate::syntax::{Directive, Form, Integer, Operand, OperandSyntax, Parser};

#[derive(Clone, Copy)]
enum Switch {
    AlignData,
    LocalBlock,
    Global,
    PreprocessorOutput,
    /// It only tunes the speed of the code, which mar64 emits as written.
    Tuning,
    Vax,
    /// No longer taken: its code, and what to write now.
    Retired(Code, &'static str),
}

const SWITCHES: [(&str, Switch); 17] = [
    ("ALIGN_DATA", Switch::AlignData),
    ("LOCAL_BLOCK", Switch::LocalBlock),
    ("LSB", Switch::LocalBlock),
    ("GLOBAL", Switch::Global),
    ("GBL", Switch::Global),
    ("PREPROCESSOR_OUTPUT", Switch::PreprocessorOutput),
    ("FLOAT", Switch::Tuning),
    ("ALIGN_CODE", Switch::Tuning),
    ("PEEPHOLE", Switch::Tuning),
    ("SCHEDULE", Switch::Tuning),
    ("ABSOLUTE", Switch::Vax),
    ("DEBUG", Switch::Vax),
    ("SUPPRESSION", Switch::Vax),
    ("TRACEBACK", Switch::Vax),
    ("TRUNCATION", Switch::Vax),
    ("ALIGN_LABEL", Switch::Retired(Code::ALIGNLABELIGN, "ALIGN_CODE")),
    ("BYTE_ALIGN", Switch::Retired(Code::BYTEALIGNIGN, "ALIGN_DATA")),
];

impl Pass<'_> {
    pub(super) fn directive(
        &mut self,
        parser: &mut Parser,
        line: &Line,
        operator: Span,
        keyword: Name,
        directive: Directive,
        operands: Span,
    ) -> Outcome<Request> {
        let session = self.session;
        macro_rules! parsed {
            ($syntax:ident) => {
                &Statement::parse_recovering(
                    parser,
                    session,
                    line,
                    operator,
                    operands,
                    OperandSyntax::$syntax,
                )?
            };
        }
        if let Directive::Recode
        | Directive::LabelScope
        | Directive::AlignWithin
        | Directive::LinkedInstruction = directive
        {
            session.note_extension(line, operator, "a directive that starts with `.$`");
        }
        match directive {
            Directive::Psect => {
                Statement::parse_recovering(parser, session, line, operator, operands, OperandSyntax::Named)
                    .and_then(|statement| self.psect(&statement))
                    .inspect_err(|_| self.open_stand_in_psect(line))
            }
            Directive::SavePsect => self.save_psect(parsed!(Words)),
            Directive::RestorePsect => self.restore_psect(parsed!(List)),
            Directive::Integer(size) => self.integers(parsed!(List), keyword, size),
            Directive::Instruction => self.instruction_word(parsed!(List), keyword, Field::Instruction),
            Directive::LinkedInstruction => {
                self.instruction_word(parsed!(List), keyword, Field::Data(Integer::Long))
            }
            Directive::Block(size) => self.reserve(parsed!(List), keyword, size),
            Directive::String(kind) => self.string(parsed!(Pieces), keyword, kind),
            Directive::Float(format) => self.floats(parsed!(Floats), keyword, format),
            Directive::Align => self.align(parsed!(List), false),
            Directive::AlignWithin => self.align(parsed!(List), true),
            Directive::Parity(parity) => self.set_parity(parsed!(List), parity),
            Directive::BeginExact => self.exact_block(parsed!(List), true),
            Directive::EndExact => self.exact_block(parsed!(List), false),
            Directive::Base => self.base(parsed!(List)),
            Directive::External => self.each_operand(parsed!(Words), Self::declare_external),
            Directive::Weak => self.each_operand(parsed!(Words), Self::declare_weak),
            Directive::Alias => self.alias(parsed!(Named)),
            Directive::Assert => self.assert(parsed!(Named)),
            Directive::Descriptor { local } => self.descriptor(parsed!(List), local),
            Directive::CodeAddress { local } => {
                self.procedure_addresses(parsed!(List), keyword, Field::CodeAddress { local })
            }
            Directive::LinkagePair { local } => {
                self.procedure_addresses(parsed!(List), keyword, Field::LinkagePair { local })
            }
            Directive::DefineInteger => self.define_register(parsed!(Named), Bank::Integer),
            Directive::DefineFloating => self.define_register(parsed!(Named), Bank::Floating),
            Directive::UndefineRegister => self.each_operand(parsed!(Words), Self::undefine_register),
            Directive::Print | Directive::Warn | Directive::Error => {
                self.generate_message(parser, line, operator, directive)
            }
            Directive::Title => self.title(parser, line, operator),
            Directive::Ident => self.ident(parsed!(Pieces)),
            Directive::Subtitle => self.subtitle(parser, line, operator),
            Directive::Page => {
                parsed!(List).operands(0, 0).map(|_| session.journal.effect(line, Effect::Page))
            }
            Directive::Show(shows) => self.show(parsed!(Words), shows),
            Directive::Recode => self.setting(parsed!(List)).map(|mask| self.recoding = mask as u32),
            Directive::LabelScope => {
                self.setting(parsed!(List)).map(|open| self.temporaries.set_routine(open != 0))
            }
            Directive::Vax { harmless: true } if line.slice(operator).eq_ignore_ascii_case(b".GLOBAL") => {
                Err(messages::global_skipped(operator, advice::EXPORTING))
            }
            Directive::Vax { harmless: true } => {
                Err(messages::vax_directive_skipped(operator, line.quote(operator)))
            }
            Directive::Vax { harmless: false } => {
                Err(messages::vax_directive(operator, line.quote(operator)))
            }
            Directive::Enable(on) => return self.enable(parsed!(Words), on),
            Directive::End => {
                // The source ends here even if the operand is wrong.
                let statement = Statement::parse_recovering(
                    parser,
                    session,
                    line,
                    operator,
                    operands,
                    OperandSyntax::List,
                );
                statement
                    .and_then(|statement| self.transfer(&statement))
                    .unwrap_or_else(|message| session.report(line, message));
                return Ok(Request::End);
            }
        }
        .map(|()| Request::Continue)
    }

    /// Does `action` for each operand, whether or not those before it were wrong.
    fn each_operand(
        &mut self,
        statement: &Statement,
        mut action: impl FnMut(&mut Self, &Statement, &Operand) -> Outcome<()>,
    ) -> Outcome<()> {
        for operand in statement.operands(1, usize::MAX)?.iter().filter(|operand| operand.form != Form::Error)
        {
            action(self, statement, operand)
                .unwrap_or_else(|message| self.session.report(statement.line, message));
        }
        Ok(())
    }

    /// `.ENABLE` and `.DISABLE`.
    fn enable(&mut self, statement: &Statement, on: bool) -> Outcome<Request> {
        let mut request = Request::Continue;
        self.each_operand(statement, |pass, statement, operand| {
            let (span, written) = (operand.span, || statement.line.quote(operand.span));
            match statement.keyword(operand, &SWITCHES) {
                Some(Switch::AlignData) => pass.aligns_data = on,
                Some(Switch::LocalBlock) => pass.temporaries.hold_block(on),
                Some(Switch::Global) => pass.partial.warns_of_undefined = !on,
                Some(Switch::PreprocessorOutput) => {
                    request = Request::Echo { on, is_only_option: statement.tree.operands().len() == 1 }
                }
                Some(Switch::Tuning) => {}
                Some(Switch::Vax) => return Err(messages::vax_option(span, written())),
                Some(Switch::Retired(code, successor)) => {
                    return Err(messages::retired_option(span, written(), successor).coded(code));
                }
                None => {
                    return Err(messages::unknown_option(span, written())
                        .suggesting(closest(statement.line.slice(span), SWITCHES.map(|(word, _)| word))));
                }
            }
            Ok(())
        })?;
        Ok(request)
    }

    /// `.SHOW` and `.NOSHOW`.
    fn show(&mut self, statement: &Statement, shows: bool) -> Outcome<()> {
        let (line, journal) = (statement.line, &self.session.journal);
        if statement.tree.operands().is_empty() {
            journal.effect(line, Effect::Level(if shows { 1 } else { -1 }));
            return Ok(());
        }
        self.each_operand(statement, |_, statement, operand| {
            let option = statement.keyword(operand, &Show::NAMES).ok_or_else(|| {
                let suggestion = closest(line.slice(operand.span), Show::NAMES.map(|(word, _)| word));
                let code = if shows { Code::INVLISTOPT } else { Code::INVNLISTOPT };
                messages::unknown_listing_option(operand.span, line.quote(operand.span))
                    .suggesting(suggestion)
                    .coded(code)
            })?;
            journal.effect(line, Effect::Show(option, shows));
            Ok(())
        })
    }

    /// The operand of a directive that is there for the supplied macros.
    fn setting(&mut self, statement: &Statement) -> Outcome<i64> {
        self.known_number(statement, &statement.operands(1, 1)?[0], "this directive")
    }
}
