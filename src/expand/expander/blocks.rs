//! Storing the lines of a macro or a repeat block, up to the directive that closes it.
//!
//! A block is read even if the line that opens it is wrong, so that its lines cause no errors of their own.

use super::Expander;
use crate::diagnostics::{Code, Outcome, messages};
use crate::expand::body::{Body, Formals};
use crate::expand::class::LineClass;
use crate::expand::flow::{Flow, Stop};
use crate::expand::interface::{Query, Sink};
use crate::expand::reader::Reader;
use crate::journal::Marks;
use crate::limits::Limit;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{FrameKind, Line, Span};
use crate::syntax::{Head, TextDirective};

/// The directives that open and close a stored block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StoredBlock {
    Macro,
    Repeat,
    While,
}

impl StoredBlock {
    /// How `directive` changes the depth of blocks of this kind.
    fn nesting(self, directive: TextDirective) -> isize {
        use TextDirective as Text;
        match (self, directive) {
            (StoredBlock::Macro, Text::Macro) | (StoredBlock::While, Text::While) => 1,
            (StoredBlock::Repeat, Text::Repeat | Text::ForEach | Text::ForEachCharacter) => 1,
            (StoredBlock::Macro, Text::EndMacro)
            | (StoredBlock::Repeat, Text::EndRepeat)
            | (StoredBlock::While, Text::EndWhile) => -1,
            _ => 0,
        }
    }
}

/// A block that is being stored.
pub(super) struct Store<'s> {
    pub(super) block: StoredBlock,
    pub(super) body: &'s mut Body,
    pub(super) formals: &'s Formals<'s>,
    /// Checks the operand of the closing line, which starts at the offset.
    pub(super) check: &'s dyn Fn(&Line, usize) -> Outcome<()>,
}

impl<A: Sink + Query> Expander<'_, A> {
    /// Passes over the block, if any, that a line which cannot be read opens. Its end is then no error.
    #[cold]
    pub(super) fn pass_over_block(&mut self, opener: &Line, reader: &mut Reader) -> Flow {
        let LineClass::Directive(directive, _) = self.class_of(opener.text) else { return Ok(()) };
        if directive == TextDirective::If {
            self.conditionals.open(opener, false);
        }
        match [StoredBlock::Macro, StoredBlock::Repeat, StoredBlock::While]
            .into_iter()
            .find(|block| block.nesting(directive) > 0)
        {
            Some(block) => self.store_block(
                Store { block, body: &mut Body::default(), formals: &Formals::None, check: &|_, _| Ok(()) },
                reader,
            ),
            None => Ok(()),
        }
    }

    pub(super) fn store_block(&mut self, mut store: Store, reader: &mut Reader) -> Flow {
        let (mut buffer, mut depth) = (self.line_buffers.take(), 1);
        while let Some(physical) = reader.next(&mut buffer) {
            let line = self.number(&physical, reader.frame);
            self.charge_line(&line)?;
            let class = physical.class.copied().unwrap_or_else(|| self.class_of(line.text));
            if physical.needs_scan && Self::is_split_directive(&line, class) {
                self.joined_line(&line, reader, Marks::STORED, |expander, joined, _| {
                    expander.store_line(joined, expander.class_of(joined.text), &mut store, &mut depth)
                })?;
            } else {
                self.session.journal.statement(&line, 1, Marks::STORED);
                self.store_line(&line, class, &mut store, &mut depth)?;
            }
            if depth == 0 {
                self.line_buffers.put(buffer);
                return Ok(());
            }
        }
        let is_library = reader.frame.is_some_and(|frame| frame.kind == FrameKind::Library);
        Err(Stop::Error(match store.block {
            StoredBlock::Macro => messages::unclosed_block(Span::STATEMENT, "macro definition", ".ENDM")
                .coded(if is_library { Code::LIBMOD_BADFORMAT } else { Code::MISSINGENDM }),
            StoredBlock::Repeat => messages::unclosed_block(Span::STATEMENT, "repeat block", ".ENDR"),
            StoredBlock::While => messages::unclosed_block(Span::STATEMENT, "loop", ".ENDW"),
        }))
    }

    #[inline]
    fn store_line(&mut self, line: &Line, class: LineClass, store: &mut Store, depth: &mut isize) -> Flow {
        if let LineClass::Directive(directive, operator) = class {
            *depth += store.block.nesting(directive);
            if *depth == 0 {
                let labels = &line.text[..operator.start()];
                if !is_end(labels, skip_blanks(labels, 0)) {
                    store.body.push(labels.into(), line.position, None, store.formals);
                }
                return self.session.reporting(line, self.check_closing_line(line, operator, store));
            }
        }
        store.body.push(line.part(line.rest(0)), line.position, Some(class), store.formals);
        let size = store.body.size();
        if self.session.exceeds(Limit::MEMORY, size) {
            self.session.bound_memory(line, size)?;
        }
        Ok(())
    }

    fn check_closing_line(&mut self, line: &Line, operator: Span, store: &Store) -> Flow {
        if !line.text[operator.end()..].contains(&b'%') {
            return Ok((store.check)(line, operator.end())?);
        }
        let mut text = Vec::new();
        self.lexicals(&line.rewrite(&line.text[operator.start()..])).evaluate(0, &mut text)?;
        let evaluated = line.rewrite(&text);
        match Head::at(&text, 0) {
            Head::Operator(span) if evaluated.slice(span) == line.slice(operator) => {
                self.session.reporting(&evaluated, (store.check)(&evaluated, span.end()).map_err(Stop::Error))
            }
            _ => {
                let code = if store.block == StoredBlock::Macro { Code::LEXOPENDM } else { Code::LEXOPENDR };
                Err(messages::lexical_alters_end(operator, line.quote(operator)).coded(code).into())
            }
        }
    }
}
