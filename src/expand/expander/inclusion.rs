//! The directives that name a file.

use std::fmt::Write;
use std::sync::Arc;

use super::Expander;
use crate::diagnostics::{Code, messages};
use crate::expand::files::FileName;
use crate::expand::flow::{Flow, Stop};
use crate::expand::interface::{Query, Sink};
use crate::expand::reader::Reader;
use crate::limits::Limit;
use crate::source::{Binary, FileType, Frame, FrameKind, Line, SourceFile, Span};
use crate::syntax::{OperandSyntax, expected};

impl<A: Sink + Query> Expander<'_, A> {
    pub(super) fn include(&mut self, line: &Line, at: usize) -> Flow {
        let session = self.session;
        if session.exceeds(Limit::INCLUDE_DEPTH, line.include_depth() as usize + 1) {
            session.report(
                line,
                session.limit_error(Limit::INCLUDE_DEPTH, Span::STATEMENT).coded(Code::INCLDEPTH),
            );
            return if line.include_depth() == 0 { Ok(()) } else { Err(Stop::AbandonIncludes) };
        }
        let file = self.open_named(line, at, FileType::Included, Code::ILLINCL)?;
        let (frame, open_conditionals) =
            (Frame::new(FrameKind::Include, line, false), self.conditionals.depth());
        match self.read_nested(&mut Reader::of_file(&file, 0, Some(&frame)), line) {
            Err(Stop::AbandonIncludes) if line.include_depth() == 0 => {
                self.conditionals.close_down_to(open_conditionals);
                Ok(())
            }
            flow => flow,
        }
    }

    pub(super) fn add_library(&mut self, line: &Line, at: usize) -> Flow {
        let file = self.open_named(line, at, FileType::Library, Code::FOUNDEXP)?;
        Ok(self.libraries.add_named(file)?)
    }

    /// Opens the file that the operands of `.INCLUDE` or `.LIBRARY` name.
    fn open_named(
        &mut self,
        line: &Line,
        at: usize,
        kind: FileType,
        malformed: Code,
    ) -> Flow<Arc<SourceFile>> {
        let tree = self.parser.parse(self.session, line, line.rest(at), OperandSyntax::Strings);
        let tree = tree.map_err(|message| message.coded(malformed))?;
        let operands = tree.operands();
        if let Some(surplus) = operands.get(2) {
            return Err(messages::text_after_statement(surplus.span).into());
        }
        let text = |index: usize| operands.get(index).and_then(|operand| tree.text(operand));
        self.finder.named(
            line,
            FileName { name: text(0).unwrap_or_default(), span: operands[0].span, folders: text(1) },
            kind,
        )
    }

    /// `.INCBIN "file", skip, count`.
    pub(super) fn include_binary(&mut self, line: &Line, operator: Span) -> Flow {
        let (session, operands) = (self.session, line.rest(operator.end()));
        session.note_extension(line, operator, "`.INCBIN`");
        let tree = self.parser.parse(session, line, operands, OperandSyntax::List)?;
        let (Some(name), [first, numbers @ ..]) =
            (tree.operands().first().and_then(|first| tree.text(first)), tree.operands())
        else {
            return Err(expected(line, operator.end(), "a file's name in quotes").into());
        };
        if let Some(surplus) = numbers.get(2) {
            return Err(messages::text_after_statement(surplus.span).into());
        }
        let file =
            self.finder.named(line, FileName { name, span: first.span, folders: None }, FileType::Data)?;
        let Some(Binary::Data(all)) = &file.binary else { unreachable!("a file of data is kept whole") };
        let mut bytes = &all[..];
        for (index, operand) in numbers.iter().enumerate() {
            let known = self.assembler.value(line, operand.span, "`.INCBIN`")?;
            if !known.is_absolute {
                return Err(messages::address_for_number(operand.span, "`.INCBIN`").into());
            }
            let parts = usize::try_from(known.number).ok().and_then(|length| bytes.split_at_checked(length));
            let (head, tail) = parts.ok_or_else(|| {
                messages::part_outside_file(operand.span, known.number, file.name(), all.len(), bytes.len())
            })?;
            bytes = if index == 0 { tail } else { head };
        }
        session.charge(line, bytes.len() / 4);
        if self.echo.length().is_some() {
            self.echo.generated(&as_string_directive(bytes));
        }
        let keyword = session.names.intern(b".INCBIN");
        Ok(self.assembler.bytes(line, operator, keyword, bytes)?)
    }
}

/// A statement that stores `bytes` as one datum, for an expanded source that needs no other file.
fn as_string_directive(bytes: &[u8]) -> Vec<u8> {
    let mut text = String::from("\t.ASCII\t\"");
    for &byte in bytes {
        match byte {
            b' '..=b'~' if !b"\"\\".contains(&byte) => text.push(byte.into()),
            _ => write!(text, "\\x{byte:02X}").expect("a string takes any write"),
        }
    }
    (text + "\"").into_bytes()
}
