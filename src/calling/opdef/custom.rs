//! `$OPDEF` with `FORMAT=CUSTOM`: any operands, in any bits.

use std::fmt;

use super::operands::{Number, OperandValue, Parameter, TYPES, Type, operand_index};
use crate::calling::Argument;
use crate::calling::emitter::Emitter;
use crate::diagnostics::{Message, Outcome, messages};

#[derive(Default)]
pub(super) struct Encoding {
    pub(super) constant: u32,
    pub(super) fields: Vec<Field>,
}

/// The bits that take an operand, or with `is_base` the register of a displacement.
pub(super) struct Field {
    pub(super) operand: usize,
    pub(super) is_base: bool,
    pub(super) mask: u32,
}

pub(super) fn read(
    out: &mut Emitter,
    types: Argument,
    alias: &str,
) -> Outcome<(Vec<Parameter>, super::Encoding)> {
    let parameter = |word| out.choose("an operand of FORMAT", word, TYPES).map(Parameter::required);
    let parameters: Option<Vec<_>> = types.fields(b',').into_iter().map(parameter).collect();
    let (parameters, mut encoding, mut taken) =
        (parameters.ok_or(Message::FOLLOW_ON)?, Encoding::default(), 0);
    for item in out.argument("ENCODING").fields(b',') {
        let fault = |fault| messages::bad_bit_range(item.span, item.quote(), fault);
        let parts = item.split_at_first(b'=').and_then(|(range, value)| {
            let (low, high) = range.split_at_first(b':')?;
            Some((low.given()?, high.given()?, value.given()?))
        });
        let (low, high, value) = parts.ok_or_else(|| fault("is not of the form low:high=value"))?;
        let low = out.known_number("a bit number", low).ok_or(Message::FOLLOW_ON)?;
        let high = out.known_number("a bit number", high).ok_or(Message::FOLLOW_ON)?;
        if !(0 <= low && low <= high && high < 32) {
            return Err(fault("must name bits from 0 to 31, the lower one first"));
        }
        let mask = u32::MAX >> (31 - high) & u32::MAX << low;
        if mask & taken != 0 {
            return Err(fault("overlaps an earlier range"));
        }
        taken |= mask;
        if value.text.starts_with(b"%") {
            let field = field(value, &parameters, mask);
            encoding
                .fields
                .push(field.ok_or_else(|| {
                    fault("names no operand of FORMAT; a DISPLACEMENT needs .REG or .DISP")
                })?);
        } else {
            encoding.constant |=
                placed(out.known_number("a value in ENCODING", value).ok_or(Message::FOLLOW_ON)?, mask);
        }
    }
    if encoding.fields.iter().any(|field| field.mask == u32::MAX) {
        out.echo(format_args!("\t$OPDEF\t{alias}, <CUSTOM=LITERAL>, <0:31=%OP1>"));
    }
    Ok((parameters, super::Encoding::Custom(encoding)))
}

fn field(value: Argument, parameters: &[Parameter], mask: u32) -> Option<Field> {
    let (name, part) = value.split_at_first(b'.').unwrap_or((value, Argument::default()));
    let operand = operand_index(name, parameters.len())?;
    let has_parts = parameters[operand].of_type == Type::Displacement;
    let is_right = if has_parts { part.is("REG") || part.is("DISP") } else { part.is_empty() };
    is_right.then_some(Field { operand, is_base: part.is("REG"), mask })
}

/// The high bits that do not fit are dropped.
fn placed(number: i64, mask: u32) -> u32 {
    (number as u32) << mask.trailing_zeros() & mask
}

impl Encoding {
    pub(super) fn assemble(
        &self,
        out: &mut Emitter,
        alias: &str,
        values: &[OperandValue],
        written: fmt::Arguments,
    ) {
        let (mut word, mut terms) = (self.constant, String::new());
        for &Field { operand, is_base, mask } in &self.fields {
            match &values[operand].number {
                _ if is_base => word |= placed(values[operand].base.into(), mask),
                Number::Known(number) => word |= placed(*number, mask),
                // A literal that fills the word may be left to the linker, which `.INSTRUCTION` refuses.
                later if mask == u32::MAX => {
                    return out.statement_shown_as(
                        &format!("\t.$INSTRUCTION {later}"),
                        format_args!("\t{alias}\t{later}"),
                    );
                }
                later => terms += &format!("!<{later}@{}&^X{mask:X}>", mask.trailing_zeros()),
            }
        }
        let statement = format!("\t.INSTRUCTION ^X{word:08X}{terms}");
        out.statement_shown_as(&statement, format_args!("{statement}\t; {written}"));
    }
}
