//! `$OPDEF`: new instructions, and new qualifiers for old ones.
//!
//! A mnemonic becomes a macro, whose every use looks its qualifiers up here.

mod custom;
mod operands;
mod standard;

use foldhash::HashMap;

use super::Argument;
use super::emitter::{Emitter, emit};
use crate::diagnostics::{Message, Outcome, messages};
use crate::names::Name;
use crate::source::text::is_blank;
use crate::syntax::scanner::{Mode, Scanner};
use operands::{Parameter, Type};

#[derive(Default)]
pub(super) struct Mnemonics {
    /// By name, and then by qualifiers in sorted order. A definition that was refused is `None`.
    defined: HashMap<Name, HashMap<Vec<u8>, Option<Definition>>>,
    count: usize,
}

struct Definition {
    parameters: Vec<Parameter>,
    encoding: Encoding,
    /// The mnemonic in the expanded source, where an instruction that `.INSTRUCTION` cannot express stays
    /// one of `$OPDEF`. There it must not hide any other.
    alias: String,
}

enum Encoding {
    Standard(standard::Encoding),
    Custom(custom::Encoding),
}

impl Mnemonics {
    pub(super) fn define(&mut self, out: &mut Emitter) {
        let mnemonic = out.argument("MNEMONIC");
        let (stem, qualifiers) = mnemonic.split_at_first(b'/').unwrap_or((mnemonic, Argument::default()));
        if stem.is_empty() || out.given("FORMAT").and(out.given("ENCODING")).is_none() {
            return out.report(messages::parameter_missing(
                out.invocation.operator,
                "$OPDEF",
                "MNEMONIC, FORMAT and ENCODING",
            ));
        }
        let Some(name) = out.symbol("MNEMONIC", stem) else { return };
        let key = sorted_letters(qualifiers.text);
        if !key.iter().all(u8::is_ascii_alphanumeric) {
            return out.report(messages::bad_new_qualifiers(qualifiers.span));
        }
        self.count += 1;
        out.session.budget.hold(256 + 32 * out.invocation.line.text.len());
        let alias = format!("{:.20}${}", stem.to_string(), self.count);
        let definition = Definition::read(out, alias).map_err(|message| out.report(message)).ok();
        let variants = self.defined.entry(name).or_default();
        // A macro of the program's has displaced them, or `.MDELETE` has.
        if !out.host.define_mnemonic(name) {
            variants.clear();
        }
        variants.insert(key, definition);
    }

    pub(super) fn assemble(&self, out: &mut Emitter) {
        let (line, operator) = (out.invocation.line, out.invocation.operator);
        let end = Scanner::operands(line.text, operator.end(), Mode::Expressions).code_end();
        let rest = Argument { text: line.text, span: line.rest(0) }.part(operator.end()..end);
        let length = match rest.text {
            [b'/', ..] => rest.text.iter().copied().position(is_blank).unwrap_or(rest.text.len()),
            _ => 0,
        };
        let (qualifiers, operands) = (rest.part(0..length), rest.from(length));
        let mnemonic = format!("{}{qualifiers}", line.quote(operator));
        let Some(name) = out.name(line.slice(operator)) else { return };
        let stored = match self.defined.get(&name).and_then(|it| it.get(&sorted_letters(qualifiers.text))) {
            Some(Some(definition)) => definition.assemble(out, &mnemonic, operands),
            Some(None) => Err(Message::FOLLOW_ON),
            None if out.program().is_instruction(name) => return emit!(out, "\t{mnemonic}\t{operands}"),
            None => Err(messages::qualifiers_not_defined(operator, &mnemonic)),
        };
        if let Err(message) = stored {
            out.report(message);
            // It still takes its room, so that the branches around it stay right.
            emit!(out, "\t.INSTRUCTION 0");
        }
    }
}

impl Definition {
    fn read(out: &mut Emitter, alias: String) -> Outcome<Definition> {
        let format = out.argument("FORMAT");
        let (word, types) = format.split_at_first(b'=').unwrap_or((format, Argument::default()));
        let (mut parameters, encoding) = if word.is("CUSTOM") {
            custom::read(out, types, &alias)?
        } else {
            standard::read(out, format, &alias)?
        };
        operands::read_defaults(out, &mut parameters);
        Ok(Definition { parameters, encoding, alias })
    }

    fn assemble(&self, out: &mut Emitter, mnemonic: &str, written: Argument) -> Outcome<()> {
        let operands = operands::with_defaults(out, mnemonic, &self.parameters, written)?;
        match &self.encoding {
            Encoding::Standard(encoding) => encoding.assemble(out, &self.alias, &operands),
            Encoding::Custom(encoding) => {
                let typed =
                    self.parameters.iter().map(|parameter| parameter.of_type).zip(&operands).enumerate();
                let value = |(index, (of_type, &operand)): (usize, (Type, _))| {
                    of_type
                        .value(out, operand)
                        .map_err(|rule| messages::bad_new_operand(operand.span, index + 1, mnemonic, rule))
                };
                let values = typed.map(value).collect::<Outcome<Vec<_>>>()?;
                encoding.assemble(out, &self.alias, &values, format_args!("{mnemonic} {written}"));
            }
        }
        Ok(())
    }
}

/// The same for the same qualifiers in any order.
fn sorted_letters(qualifiers: &[u8]) -> Vec<u8> {
    let mut letters: Vec<u8> =
        qualifiers.iter().filter(|&&byte| byte != b'/').map(u8::to_ascii_uppercase).collect();
    letters.sort_unstable();
    letters
}
