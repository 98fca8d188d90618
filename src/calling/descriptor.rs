//! Procedure descriptors: `$PROCEDURE_DESCRIPTOR`, and the part of `$ROUTINE` that does the same.
//!
//! | Offset | NULL | REGISTER | STACK | BOUND |
//! |---|---|---|---|---|
//! | 0 | flags | flags | flags | flags |
//! | 2 | | `SAVE_FP`, `SAVE_RA` | `RSA_OFFSET` | |
//! | 5 | result | result, exception mode | result, exception mode | result |
//! | 6 | signature offset | signature offset | signature offset | signature offset |
//! | 8 | entry | entry | entry | entry |
//! | 16 | | size, prologue length | size, prologue length | `PROC_VALUE` |
//! | 24 | | handler and its data | register masks | `ENVIRONMENT` |
//! | 32 | | | handler and its data | |

use std::fmt::Display;

use super::emitter::{Emitter, emit};
use super::frame::{Layout, Saves};
use super::signature::{ArgumentInformation, Signature};
use super::{Argument, Calling};
use crate::diagnostics::messages;
use crate::isa::Bank;
use crate::names::Name;

/// Its value is the low four bits of the flags.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Bound = 0,
    Null = 8,
    Stack = 9,
    Register = 10,
}

const KINDS: &[(&str, Kind)] =
    &[("NULL", Kind::Null), ("REGISTER", Kind::Register), ("STACK", Kind::Stack), ("BOUND", Kind::Bound)];
const MODES: &[(&str, u8)] = &[("SIGNAL", 0), ("SIGNAL_ALL", 1), ("SILENT", 2), ("FULL_IEEE", 3)];

/// The parameters that only some kinds take.
#[rustfmt::skip]
const RESTRICTED: &[(&[&str], &[Kind], &str)] = &[
    (&["RSA_OFFSET", "SAVED_REGS"], &[Kind::Stack], "STACK"),
    (&["SAVE_FP", "SAVE_RA"], &[Kind::Register], "REGISTER"),
    (&["PROC_VALUE", "ENVIRONMENT"], &[Kind::Bound], "BOUND"),
    (&["REI_RETURN"], &[Kind::Null, Kind::Register, Kind::Stack], "NULL, REGISTER or STACK"),
    (&["STANDARD_PROLOGUE", "END_PROLOGUE", "BASE_REG_IS_FP", "SIZE", "HANDLER", "HANDLER_DATA",
       "HANDLER_REINVOKABLE", "SYNCH_EXCEPTIONS", "EXCEPTION_MODE"], &[Kind::Register, Kind::Stack], "REGISTER or STACK"),
];

const KIND_BITS: u16 = 0xF;
const HAS_HANDLER: u16 = 1 << 4;
const HANDLER_REINVOKABLE: u16 = 1 << 5;
const HAS_HANDLER_DATA: u16 = 1 << 6;
const BASE_REG_IS_FP: u16 = 1 << 7;
const REI_RETURN: u16 = 1 << 8;
const TARGET_INVO: u16 = 1 << 11;
const NATIVE_WITHOUT_JACKET: u16 = 3 << 12;

/// What later macros need to know of a procedure.
#[derive(Clone, Copy)]
pub(super) struct Procedure {
    flags: u16,
    pub(super) entry: Name,
    pub(super) arguments: ArgumentInformation,
}

#[derive(Default)]
pub(super) struct Descriptor<'a> {
    pub(super) frame: Option<Layout>,
    pub(super) returns_by_rei: bool,
    flags: u16,
    is_local: bool,
    exception_mode: u8,
    /// The quadwords at its end.
    addresses: Vec<Argument<'a>>,
    signature: Signature,
}

impl<'a> Descriptor<'a> {
    /// That of a local procedure with a stack frame that FP addresses.
    pub(super) fn of_bridge(frame: Layout) -> Descriptor<'a> {
        Descriptor {
            frame: Some(frame),
            flags: NATIVE_WITHOUT_JACKET | BASE_REG_IS_FP | Kind::Stack as u16,
            is_local: true,
            signature: Signature { is_default: true, ..Signature::default() },
            ..Descriptor::default()
        }
    }

    fn read_frame(&mut self, out: &mut Emitter<'a>, kind: Kind) {
        let (handler, data) = (out.given("HANDLER"), out.given("HANDLER_DATA"));
        let is_reinvokable = out.is_true("HANDLER_REINVOKABLE");
        for (formal, is_given) in [("HANDLER_REINVOKABLE", is_reinvokable), ("HANDLER_DATA", data.is_some())]
        {
            if is_given && handler.is_none() {
                out.report(messages::handler_missing(out.argument(formal).span, formal));
            }
        }
        self.addresses.extend(handler.into_iter().chain(data));
        self.exception_mode = out.keyword("EXCEPTION_MODE", MODES).unwrap_or(0);
        let synchronizes = out.truth("SYNCH_EXCEPTIONS").unwrap_or(handler.is_some());
        let frame = match kind {
            Kind::Stack => Layout::of_stack(out, synchronizes),
            _ => Layout::of_registers(out, synchronizes),
        };
        self.frame = Some(frame);
        self.set(HAS_HANDLER, handler.is_some());
        self.set(HAS_HANDLER_DATA, data.is_some());
        self.set(HANDLER_REINVOKABLE, is_reinvokable);
        self.set(BASE_REG_IS_FP, frame.is_fp_based);
    }

    fn set(&mut self, flag: u16, is_on: bool) {
        self.flags |= if is_on { flag } else { 0 };
    }

    fn store(&self, out: &mut Emitter, entry: &str, prologue_length: impl Display) {
        let (frame_word, frame_length) = match self.frame.map(|frame| frame.saves) {
            None => (0, 0),
            Some(Saves::Stack { offset, .. }) => (offset, 16),
            Some(Saves::Registers { fp, return_address }) => {
                (i64::from(return_address.number) << 8 | i64::from(fp.number), 8)
            }
        };
        let signature = &self.signature;
        let signature_offset = match signature.block[..] {
            [] => usize::from(signature.is_default),
            _ => 16 + frame_length + 8 * self.addresses.len(),
        };
        let codes = u16::from(self.exception_mode << 4 | signature.result) << 8;
        emit!(out, "\t.WORD\t^X{:04X}, {frame_word}, {codes}, {signature_offset}", self.flags);
        emit!(out, "\t.ADDRESS {entry}");
        if let Some(frame) = self.frame {
            emit!(out, "\t.LONG\t{}", frame.size);
            emit!(out, "\t.WORD\t0, {prologue_length}");
            if let Saves::Stack { registers, .. } = frame.saves {
                let (integers, floats) = (registers.mask(Bank::Integer), registers.mask(Bank::Floating));
                emit!(out, "\t.LONG\t^X{integers:08X}, ^X{floats:08X}");
            }
        }
        self.addresses.iter().for_each(|address| emit!(out, "\t.ADDRESS {address}"));
        signature.block.iter().for_each(|quadword| emit!(out, "\t.QUAD\t^X{quadword:016X}"));
    }
}

impl Calling {
    pub(super) fn procedure_descriptor(&mut self, out: &mut Emitter) {
        let Some(name) = out.required_symbol("NAME") else { return };
        let Some(entry) = out.required_symbol("ENTRY") else { return };
        if let Some((_, location)) = out.program().place().filter(|(_, location)| location % 8 != 0) {
            emit!(out, "\t.BLKB\t{}", location.wrapping_neg() & 7);
        }
        let descriptor = self.read_descriptor(out);
        let length = out.given("END_PROLOGUE").map(|end| format!("<{end}>-{}", out.spelling(entry)));
        if descriptor.frame.is_some() && length.is_none() {
            out.report(messages::prologue_label_missing(out.invocation.operator));
        }
        self.store_descriptor(out, &descriptor, (name, entry), length.as_deref().unwrap_or("0"));
    }

    /// Checks the parameters, and assigns the symbols of the frame.
    pub(super) fn read_descriptor<'a>(&self, out: &mut Emitter<'a>) -> Descriptor<'a> {
        // After a faulty KIND, the one that takes the most parameters gives the fewest messages.
        let kind =
            out.given("KIND").map_or(Kind::Null, |_| out.keyword("KIND", KINDS).unwrap_or(Kind::Stack));
        for (formals, _, kinds) in RESTRICTED.iter().filter(|(_, kinds, _)| !kinds.contains(&kind)) {
            for (formal, argument) in formals.iter().filter_map(|formal| Some((formal, out.given(formal)?))) {
                out.report(messages::wrong_kind(argument.span, formal, kinds));
            }
        }
        if let Some(argument) = out.given("STACK_RETURN_VALUE") {
            out.report(messages::obsolete_parameter(argument.span, "STACK_RETURN_VALUE"));
        }
        let mut descriptor = Descriptor { flags: NATIVE_WITHOUT_JACKET, ..Descriptor::default() };
        match kind {
            Kind::Null => {}
            Kind::Stack | Kind::Register => descriptor.read_frame(out, kind),
            Kind::Bound => {
                descriptor.flags = self.inherited_flags(out).unwrap_or(descriptor.flags);
                descriptor
                    .addresses
                    .extend(out.given("PROC_VALUE").into_iter().chain(out.given("ENVIRONMENT")));
            }
        }
        descriptor.returns_by_rei = out.is_true("REI_RETURN");
        descriptor.set(REI_RETURN, descriptor.returns_by_rei);
        if let Some(is_target) = out.truth("TARGET_INVO") {
            descriptor.flags &= !TARGET_INVO;
            descriptor.set(TARGET_INVO, is_target);
        }
        descriptor.flags = overriding_flags(out).unwrap_or(descriptor.flags) & !KIND_BITS | kind as u16;
        Descriptor { signature: Signature::read(out), is_local: out.is_true("LOCAL"), ..descriptor }
    }

    /// A bound procedure has the flags of the one that it stands for.
    fn inherited_flags(&self, out: &Emitter) -> Option<u16> {
        let parent = out.argument("PROC_VALUE");
        let known = out.name(parent.text).and_then(|name| self.procedures.get(&name));
        if parent.is_empty() {
            out.report(messages::parent_missing(out.argument("KIND").span));
        } else if known.is_none() && out.given("OVERRIDE_FLAGS").is_none() {
            out.report(messages::parent_flags_unknown(parent.span, parent.quote()));
        }
        known.map(|procedure| procedure.flags)
    }

    /// Declares the procedure and its `ALIASES` at the location counter, and stores its descriptor there.
    pub(super) fn store_descriptor(
        &mut self,
        out: &mut Emitter,
        descriptor: &Descriptor,
        (name, entry): (Name, Name),
        prologue_length: impl Display,
    ) {
        let procedure =
            Procedure { flags: descriptor.flags, entry, arguments: descriptor.signature.arguments };
        let (local, entry) = (if descriptor.is_local { "LOCAL_" } else { "" }, out.spelling(entry));
        for name in [name].into_iter().chain(aliases(out)) {
            emit!(out, "\t.{local}PROCEDURE_DESCRIPTOR {}, {entry}", out.session.spelling(name));
            self.procedures.insert(name, procedure);
            self.exports.note_definition(name, procedure.arguments);
        }
        descriptor.store(out, &entry, prologue_length);
        self.exports.correct(out);
    }
}

fn overriding_flags(out: &mut Emitter) -> Option<u16> {
    let (number, span) = (out.number("OVERRIDE_FLAGS")?, out.argument("OVERRIDE_FLAGS").span);
    let too_wide = || messages::parameter_out_of_range(span, "OVERRIDE_FLAGS", number, "must fit in 16 bits");
    u16::try_from(number).inspect_err(|_| out.report(too_wide())).ok()
}

fn aliases(out: &mut Emitter) -> Vec<Name> {
    let items = out.argument("ALIASES").items();
    let alias = |item: Argument| match out.register_named(item.text) {
        // The second register of a list without brackets lands here.
        Some(_) => {
            out.report(messages::register_for_alias(item.span, item.quote()));
            None
        }
        None => out.symbol("every item of ALIASES", item),
    };
    items.into_iter().filter_map(alias).collect()
}
