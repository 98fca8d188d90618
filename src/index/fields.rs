//! Where a cursor stands among the operands of a statement.

use std::path::Path;

use super::joined::Joined;
use super::outline::Known;
use super::slots::Slot;
use super::{Index, Token};
use crate::source::text::{skip_blanks, to_unicode};
use crate::syntax::scanner::{Context, Mode, Scanner, UnitKind};

/// The part of a statement that a cursor is in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Field {
    /// Where a label or an operator can stand.
    Operator,
    /// Among the operands of an operator, or in the value of an assignment.
    Operand(OperandPlace),
    /// In a comment or a string.
    Text,
}

/// The operand that a cursor is in.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OperandPlace {
    /// An assignment has none.
    pub operator: Option<Token>,
    /// How many positional operands come before it.
    pub position: usize,
    /// The `NAME` of an argument `NAME=`.
    pub keyword: Option<String>,
}

impl Index<'_> {
    /// The field at this place, whose `column` is an offset in UTF-16 code units.
    pub fn field_at(&self, path: &Path, line: u32, column: u32) -> Option<Field> {
        let (file, words) = (self.file(path)?, self.words);
        let number = self.written_at(file, line)?;
        let written = &words.outline.statements[number as usize];
        let known = Known {
            names: self.input.names,
            vocabulary: &words.vocabulary,
            macros: &words.macros,
            equates: &words.equates,
        };
        let mut joined = Joined::default();
        joined.read(&mut file.source.lines_from(written.position), &known);
        let index = (line - written.lines.start) as usize;
        let piece = joined.pieces.get(index)?;
        let within = byte_offset(file.source.line_at(piece.position), column);
        if piece.comment.is_some_and(|comment| within > comment) {
            return Some(Field::Text);
        }
        let end = joined.pieces.get(index + 1).map_or(joined.text.len(), |next| next.start);
        let (text, cursor) = (&joined.text[..], end.min(piece.start + within));

        let mut scanner = Scanner::resume(text, 0, Context::WRITTEN, &known);
        let (mut field, mut has_started) = (Field::Operator, false);
        while let Some(unit) = scanner.next().filter(|unit| unit.span.start() < cursor) {
            let (is_inside, mode) = (cursor < unit.span.end(), scanner.context().mode());
            match (unit.kind, &mut field) {
                (UnitKind::Comment, _) => return Some(Field::Text),
                (UnitKind::String, _) if is_inside => return Some(Field::Text),
                (UnitKind::Operator, _) if cursor <= unit.span.end() => return Some(Field::Operator),
                (UnitKind::Target, _) if !is_inside => field = Field::Operand(OperandPlace::default()),
                (UnitKind::Operator, _) => {
                    let (piece, part) = joined.locate(unit.span);
                    let position = joined.pieces[piece].position.advanced(part.start());
                    let word = words
                        .outline
                        .words_of(number)
                        .find(|it| it.1.position == position && it.1.slot == Slot::Operator);
                    field = Field::Operand(OperandPlace {
                        operator: word.map(|it| self.token(it.0)),
                        ..OperandPlace::default()
                    });
                    has_started = false;
                }
                _ if mode == Mode::Head => field = Field::Operator,
                (UnitKind::Keyword, Field::Operand(operand)) if cursor > unit.word(text).end() => {
                    operand.keyword = Some(to_unicode(&text[unit.word(text).range()]).into_owned())
                }
                (UnitKind::Comma | UnitKind::Blanks, Field::Operand(operand)) => {
                    let is_divided = match unit.kind {
                        UnitKind::Comma => skip_blanks(text, unit.span.start()) < cursor,
                        _ => has_started && mode == Mode::Arguments,
                    };
                    if is_divided && operand.keyword.take().is_none() {
                        operand.position += 1;
                    }
                    has_started = false;
                }
                _ => has_started = true,
            }
        }
        Some(field)
    }
}

/// The offset in `line` after `column` UTF-16 code units.
fn byte_offset(line: &[u8], column: u32) -> usize {
    let Ok(text) = std::str::from_utf8(line) else { return line.len().min(column as usize) };
    let mut units = 0;
    let is_past = |&(_, character): &(usize, char)| {
        units += character.len_utf16() as u32;
        units > column
    };
    text.char_indices().find(is_past).map_or(line.len(), |(at, _)| at)
}

/// The offset after the `=` and the default of the formal that ends at `at`, if it has those.
pub(super) fn end_of_default(line: &[u8], at: usize) -> usize {
    let sign = skip_blanks(line, at);
    if line.get(sign) != Some(&b'=') {
        return at;
    }
    let mut units = Scanner::operands(line, skip_blanks(line, sign + 1), Mode::Arguments);
    let end =
        units.find(|unit| unit.is_separator() || matches!(unit.kind, UnitKind::Comment | UnitKind::Keyword));
    end.map_or(line.len(), |unit| unit.span.start())
}
