//! Reading `ARGS`: from `operand/qualifier` to where the value comes from.

use crate::calling::Argument;
use crate::calling::emitter::{Emitter, MachineOperand};
use crate::calling::registers::{MOST_ARGUMENTS, RegisterSet, SP, ZERO};
use crate::diagnostics::{Outcome, messages};
use crate::isa::{Bank, Register};
use crate::source::Span;
use crate::source::text::{is_blank, trim};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Qualifier {
    Address,
    Long,
    UnsignedLong,
    Quad,
    /// Its format in R25, and the instructions that load and store it.
    Floating(u8, &'static str, &'static str),
}

const T_FLOATING: Qualifier = Qualifier::Floating(5, "LDT", "STT");

const QUALIFIERS: [(&str, Qualifier); 9] = [
    ("A", Qualifier::Address),
    ("L", Qualifier::Long),
    ("UL", Qualifier::UnsignedLong),
    ("Q", Qualifier::Quad),
    ("F", Qualifier::Floating(1, "LDF", "STF")),
    ("D", Qualifier::Floating(2, "LDG", "STG")),
    ("G", Qualifier::Floating(3, "LDG", "STG")),
    ("S", Qualifier::Floating(4, "LDS", "STS")),
    ("T", T_FLOATING),
];

impl Qualifier {
    pub(super) fn bank(self) -> Bank {
        if matches!(self, Qualifier::Floating(..)) { Bank::Floating } else { Bank::Integer }
    }
}

pub(super) enum Source {
    Register(Qualifier, Register),
    Number(i64),
    /// A literal whose value is not known yet.
    Expression(String),
    /// With the registers that the address may be based on.
    Memory(Qualifier, Address, RegisterSet),
}

pub(super) enum Address {
    Fixed(MachineOperand),
    /// A displacement from SP as it was before the call, and its value if that is known.
    OnStack(String, Option<i64>, Span),
    /// A label further down, while SP is among the registers of `.BASE`. `is_sure` if no other is.
    MaybeOnStack {
        label: String,
        is_sure: bool,
        span: Span,
    },
    /// The quadword that SP addressed when the call had lowered it by this much.
    Parked(i64),
}

impl Source {
    pub(super) fn qualifier(&self) -> Qualifier {
        match *self {
            Source::Register(qualifier, _) | Source::Memory(qualifier, ..) => qualifier,
            Source::Number(_) | Source::Expression(_) => Qualifier::Quad,
        }
    }

    /// Its format in R25.
    pub(super) fn format(&self) -> u8 {
        if let Qualifier::Floating(format, ..) = self.qualifier() { format } else { 0 }
    }

    pub(super) fn reads(&self) -> RegisterSet {
        match *self {
            Source::Register(_, register) => register.into(),
            Source::Memory(.., bases) => bases,
            Source::Number(_) | Source::Expression(_) => RegisterSet::EMPTY,
        }
    }
}

pub(super) fn read(out: &mut Emitter) -> Vec<Source> {
    let list = out.argument("ARGS");
    let items = list.items();
    if items.len() > MOST_ARGUMENTS {
        out.report(messages::too_many_in_list(list.span, "ARGS", items.len(), MOST_ARGUMENTS));
        return Vec::new();
    }
    let mut sources = Vec::with_capacity(items.len());
    for (index, &item) in items.iter().enumerate() {
        let is_cut_short = items.get(index + 1).is_some_and(|&next| is_cut_by_blank(out, item, next));
        let source = source(out, item, index + 1).unwrap_or_else(|message| {
            out.report(message);
            Source::Number(0)
        });
        if is_cut_short {
            let next = items[index + 1];
            out.report(messages::blank_divides_argument(item.span.to(next.span), item.quote(), next.quote()));
        } else if let Source::Memory(qualifier, Address::Fixed(MachineOperand::Text(_)), bases) = source
            && qualifier != Qualifier::Address
            && bases == ZERO.into()
        {
            let operand = split_qualifier(item, index + 1).map_or(item, |(operand, _)| operand);
            out.report(messages::argument_loaded_from_number(item.span, index + 1, operand.quote()));
        }
        sources.push(source);
    }
    sources
}

/// Whether `item` and `next` look like the halves of `8 (R16)`.
fn is_cut_by_blank(out: &mut Emitter, item: Argument, next: Argument) -> bool {
    let between = out.invocation.line.text.get(item.span.end()..next.span.start());
    next.text.starts_with(b"(")
        && between.is_some_and(|between| between.iter().copied().all(is_blank))
        && !item.text.ends_with(b")")
        && item.split_at_last(b'/').is_none()
        && out.register_named(item.text).is_none()
}

/// Warns of `ARGS=R1,R2`, whose second register is bound to `RLS`.
pub(super) fn check_brackets(out: &Emitter) {
    let (Some(list), Some(next)) = (out.given("ARGS"), out.given("RLS")) else { return };
    if matches!(out.invocation.line.text.get(list.span.end()..next.span.start()).map(trim), Some(b"," | b""))
    {
        out.report(messages::list_without_brackets(list.span.to(next.span), list.quote(), next.quote()));
    }
}

/// The qualifier follows the last slash, unless a base register does: `16/2(R3)` only divides.
fn split_qualifier(item: Argument, position: usize) -> Outcome<(Argument, Option<Qualifier>)> {
    let Some((operand, word)) = item.split_at_last(b'/').filter(|(_, word)| !word.text.contains(&b')'))
    else {
        return Ok((item, None));
    };
    match QUALIFIERS.iter().find(|(name, _)| word.is(name)) {
        Some(&(_, qualifier)) => Ok((operand, Some(qualifier))),
        None => Err(messages::unknown_argument_qualifier(item.span, position)),
    }
}

fn source(out: &mut Emitter, item: Argument, position: usize) -> Outcome<Source> {
    let (operand, qualifier) = split_qualifier(item, position)?;
    let fault = |fault: &str, advice: &str| Err(messages::bad_argument(item.span, position, fault, advice));
    if let Some(register) = out.register_named(operand.text) {
        let natural = if register.bank == Bank::Integer { Qualifier::Quad } else { T_FLOATING };
        return match (register.bank, qualifier.unwrap_or(natural)) {
            (bank, qualifier) if qualifier.bank() == bank => Ok(Source::Register(qualifier, register)),
            (Bank::Integer, _) => fault("is an integer register", "it takes /A, /L, /UL or /Q"),
            (Bank::Floating, _) => fault("is a floating register", "it takes /F, /D, /G, /S or /T"),
        };
    }
    let (qualifier, literal) = (qualifier.unwrap_or(Qualifier::Quad), operand.without_prefix("#"));
    if literal.unwrap_or(operand).is_empty() {
        return fault("is empty", "give an address, a register or a literal");
    }
    if operand.outer_bytes().any(|(_, byte)| byte == b'"') {
        return fault(
            "is a quoted string",
            "store it with `.ASCID` and pass `label/A`, or make a number as in `#^A/x/`",
        );
    }
    let Some(literal) = literal else {
        let (address, bases) = address(out, operand);
        return Ok(Source::Memory(qualifier, address, bases));
    };
    if qualifier.bank() == Bank::Floating {
        return fault("is a literal", "a floating value comes from a register or from memory");
    }
    if out.register_named(literal.text).is_some() {
        return fault("is a literal, but names a register", "leave out the `#`");
    }
    match out.evaluate(literal) {
        Some(value) if value.psect.is_some() => {
            fault("is a literal, but names an address", &format!("write `{}/A`", literal.quote()))
        }
        value => Ok(value
            .and_then(|it| it.number())
            .map_or_else(|| Source::Expression(literal.to_string()), Source::Number)),
    }
}

fn address(out: &mut Emitter, operand: Argument) -> (Address, RegisterSet) {
    let as_written = Address::Fixed(MachineOperand::Text(operand.to_string()));
    if let Some((displacement, base)) = operand.split_base() {
        return match out.register_named(base.text) {
            Some(SP) if displacement.is_empty() => {
                (Address::OnStack("0".into(), Some(0), operand.span), SP.into())
            }
            Some(SP) => {
                let value = out.evaluate(displacement).and_then(|value| value.number());
                (Address::OnStack(displacement.to_string(), value, operand.span), SP.into())
            }
            // No argument overwrites R31, and what names it as its base means to.
            Some(ZERO) | None => (as_written, RegisterSet::EMPTY),
            Some(base) => (as_written, base.into()),
        };
    }
    let Some(value) = out.evaluate(operand) else {
        let bases = out.base_registers();
        let (label, is_sure) = (operand.to_string(), bases == SP.into());
        let maybe = Address::MaybeOnStack { label, is_sure, span: operand.span };
        return (if bases.contains(SP) { maybe } else { as_written }, bases);
    };
    match out.program().reach(value) {
        Some((SP, distance)) => {
            (Address::OnStack(distance.to_string(), Some(distance.into()), operand.span), SP.into())
        }
        reached => (as_written, RegisterSet::of(reached.map(|(base, _)| base))),
    }
}
