//! What a statement made: its bytes, and the lines of its expansion.

use std::path::Path;

use super::{Index, Input, Value};
use crate::isa::disassemble;
use crate::journal::{Datum, Effect, Event, Marks, Statement};
use crate::module::{Address, Expression, RelocationKind, Target};
use crate::source::text::{displayed, trim};
use crate::syntax::scanner::code_end;
use crate::syntax::{Keyword, TextDirective};

const MOST_LINES: usize = 200;
const MOST_BYTES: usize = 64;

/// What a statement made, the first time that it was assembled.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Product {
    /// Where its first datum went.
    pub address: Option<Value>,
    /// The first 64 bytes that it stored itself. A field that is left to the linker is zero.
    pub bytes: Vec<u8>,
    /// The statements that a call or a repeat block became, without conditionals and comments, indented by
    /// their depth. The work of a supplied macro is disassembled.
    pub expansion: Vec<String>,
    /// Whether the expansion goes on past those.
    pub is_cut: bool,
}

impl Index<'_> {
    /// What the statement on this line made, unless it was never assembled.
    pub fn product(&self, path: &Path, line: u32) -> Option<Product> {
        let (journal, written) = (self.input.journal, self.written_at(self.file(path)?, line)?);
        let index = journal.index_of(self.words.assembled(written)?)?;
        let (opener, mut product) = (&journal.statements[index], Product::default());
        for event in journal.events_of(opener.number).iter().filter(|event| !event.supplied) {
            let (Effect::Stored { psect, offset, .. }, bytes) = (&event.effect, self.bytes(event)) else {
                continue;
            };
            let psect = || self.input.names.spelling(self.input.module.psect(*psect).name).to_string();
            product.address.get_or_insert_with(|| Value::Address(psect(), (*offset).into()));
            product.bytes.extend(bytes.iter().take(MOST_BYTES - product.bytes.len()));
        }
        self.add_supplied(&mut product, opener, 0);

        let is_opener_level = |it: &Statement| it.expansion_depth <= opener.expansion_depth;
        let later = journal.statements.iter().zip(&self.words.written).skip(index + 1);
        // A repeat block's lines, and a library's definition, are read before the expansion starts.
        let later = later
            .skip_while(|(it, _)| is_opener_level(it) && it.marks.intersects(Marks::STORED | Marks::LIBRARY));
        for (statement, &written) in later.take_while(|(it, _)| !is_opener_level(it)) {
            product.is_cut |=
                statement.marks.contains(Marks::OMITTED) || product.expansion.len() >= MOST_LINES;
            if product.is_cut {
                break;
            }
            let depth = (statement.expansion_depth - opener.expansion_depth - 1) as usize;
            if let Some(text) = self.shown_text(statement, written) {
                product.expansion.push(format!("{:indent$}{text}", "", indent = 2 * depth.min(20)));
            }
            self.add_supplied(&mut product, statement, depth + 1);
        }
        Some(product)
    }

    fn shown_text(&self, statement: &Statement, written: Option<u32>) -> Option<String> {
        use TextDirective as Text;
        let keyword = self.words.outline.statements[written? as usize].keyword;
        let is_conditional = matches!(
            keyword,
            Some(Keyword::Text(
                Text::If
                    | Text::Else
                    | Text::IfFalse
                    | Text::IfTrue
                    | Text::IfTrueFalse
                    | Text::EndConditional
            ))
        );
        if is_conditional || statement.marks.intersects(Marks::SKIPPED | Marks::STORED | Marks::LIBRARY) {
            return None;
        }
        let file = self.input.sources.file_at(statement.position);
        let text = statement
            .text
            .as_ref()
            .map_or_else(|| file.line_at(statement.position), |it| self.input.journal.text(it));
        Some(displayed(trim(&text[..code_end(text).min(1000)]))).filter(|code| !code.is_empty())
    }

    fn add_supplied(&self, product: &mut Product, call: &Statement, depth: usize) {
        for event in self.input.journal.events_of(call.number).iter().filter(|event| event.supplied) {
            let (Effect::Stored { datum, .. }, bytes) = (&event.effect, self.bytes(event)) else { continue };
            product.is_cut |= product.expansion.len() >= MOST_LINES;
            if !product.is_cut {
                product.expansion.push(format!(
                    "{:indent$}{}",
                    "",
                    self.linked_datum(event).unwrap_or_else(|| restate(*datum, bytes)),
                    indent = 2 * depth.min(20)
                ));
            }
        }
    }

    /// A datum that the linker fills, as the directive that would store it.
    fn linked_datum(&self, event: &Event) -> Option<String> {
        let Input { module, names, .. } = self.input;
        let Effect::Stored { psect, offset, datum: Datum::Number, .. } = event.effect else { return None };
        let relocation = module.relocations.iter().find(|it| (it.psect, it.offset) == (psect, offset))?;
        let Expression::Simple(Address { target, addend }) = relocation.value else { return None };
        let base = names.spelling(match target {
            Target::Symbol(name) => name,
            Target::Psect(psect) => module.psect(psect).name,
            Target::Absolute => return None,
        });
        let directive = match relocation.kind {
            RelocationKind::LinkagePair => ".LINKAGE_PAIR",
            RelocationKind::CodeAddress => ".CODE_ADDRESS",
            RelocationKind::Data { width: 8, .. } => ".QUAD  ",
            _ => ".LONG  ",
        };
        Some(if addend == 0 {
            format!("{directive} {base}")
        } else {
            format!("{directive} {base}{addend:+}")
        })
    }

    fn bytes(&self, event: &Event) -> &[u8] {
        let Effect::Stored { psect, slot, length, .. } = event.effect else { return &[] };
        self.input.module.psect(psect).contents.datum(slot, length as usize)
    }

    /// Whether `other` has the same psects, by their order, with the same bytes in them.
    pub fn has_same_bytes(&self, other: &Index) -> bool {
        let (ours, theirs) = (&self.input.module.psects, &other.input.module.psects);
        ours.len() == theirs.len()
            && ours
                .iter()
                .zip(theirs)
                .all(|(a, b)| a.size == b.size && a.contents.runs().eq(b.contents.runs()))
    }
}

fn restate(datum: Datum, bytes: &[u8]) -> String {
    let word = bytes.try_into().ok().filter(|_| datum == Datum::Instruction).map(u32::from_le_bytes);
    if let Some(instruction) = word.and_then(disassemble) {
        return instruction.to_string();
    }
    let (directive, width) = match bytes.len() {
        2 if datum == Datum::Number => (".WORD", 2),
        4 if datum != Datum::Bytes => (".LONG", 4),
        8 | 16 if datum == Datum::Number => (".QUAD", 8),
        _ => (".BYTE", 1),
    };
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let items: Vec<String> =
        bytes.chunks(width).take(16).map(|item| format!("^X{:X}", number(item))).collect();
    format!("{directive:7} {}{}", items.join(", "), if bytes.len() > 16 * width { ", ..." } else { "" })
}
