//! Storing the lines of a macro or a repeat block, up to the directive that closes it.

use super::body::{Body, Formals};
use super::reader::{Reader, Role};
use super::{Assembler, Expander, Flow, Stop};
use crate::diagnostics::{Code, messages};
use crate::journal::Marks;
use crate::limits::Limit;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{FrameKind, Line, Span};
use crate::syntax::{Head, Keyword, TextDirective};

/// The directives that open and close a stored block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    Macro,
    Repeat,
    While,
}

impl Block {
    /// How `directive` changes the depth of blocks of this kind.
    fn nesting(self, directive: TextDirective) -> isize {
        use TextDirective as Text;
        match (self, directive) {
            (Block::Macro, Text::Macro) | (Block::While, Text::While) => 1,
            (Block::Repeat, Text::Repeat | Text::ForEach | Text::ForEachCharacter) => 1,
            (Block::Macro, Text::EndMacro)
            | (Block::Repeat, Text::EndRepeat)
            | (Block::While, Text::EndWhile) => -1,
            _ => 0,
        }
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// The role of a line that is not being assembled.
    pub(super) fn role_of(&self, text: &[u8]) -> Role {
        let Some(operator) = crate::syntax::scanner::operator_of(text) else { return Role::Ordinary(None) };
        let word = Some(&text[operator.range()]).filter(|word| word[0] == b'.');
        match word.and_then(|word| self.vocabulary.find(&self.session.names, word)) {
            Some((name, Keyword::Text(directive))) if directive.is_reserved() || !self.macros.has(name) => {
                Role::Directive(directive, operator)
            }
            _ => Role::Ordinary(Some(operator)),
        }
    }

    /// Passes over the block, if any, that a line which cannot be read opens. Its end is then no error.
    #[cold]
    pub(super) fn pass_over_block(&mut self, opener: &Line, reader: &mut Reader) -> Flow {
        let Role::Directive(directive, _) = self.role_of(opener.text) else { return Ok(()) };
        if directive == TextDirective::If {
            self.conditionals.open(opener, false);
        }
        match [Block::Macro, Block::Repeat, Block::While]
            .into_iter()
            .find(|block| block.nesting(directive) > 0)
        {
            Some(block) => {
                self.store_block(block, reader, (&mut Body::default(), &Formals::None), |_, _| Ok(()))
            }
            None => Ok(()),
        }
    }

    /// Stores lines in `body` up to the directive that closes `block`. That line's operand is for `check`.
    pub(super) fn store_block(
        &mut self,
        block: Block,
        reader: &mut Reader,
        (body, formals): (&mut Body, &Formals),
        check: impl FnOnce(&Line, usize) -> Flow,
    ) -> Flow {
        let (mut buffer, mut depth) = (self.spare.buffer(), 1);
        while let Some(physical) = reader.next(&mut buffer) {
            let line = self.number(&physical, reader.frame);
            self.admit(&line)?;
            self.session.journal.statement(&line, 1, Marks::STORED);
            let role = physical.role.copied().unwrap_or_else(|| self.role_of(line.text));
            if let Role::Directive(directive, operator) = role {
                depth += block.nesting(directive);
                if depth == 0 {
                    let labels = &line.text[..operator.start()];
                    if !is_end(labels, skip_blanks(labels, 0)) {
                        body.push(labels, line.position, None, formals);
                    }
                    let flow = self.check_closing_line(block, &line, operator, check);
                    self.reporting(&line, flow)?;
                    self.spare.return_buffer(buffer);
                    return Ok(());
                }
            }
            body.push(line.text, line.position, Some(role), formals);
            self.bound(
                &line,
                Limit::MEMORY,
                body.footprint().saturating_sub(4 * self.session.sources.size() as usize),
            )?;
        }
        let is_library = reader.frame.is_some_and(|frame| frame.kind == FrameKind::Library);
        Err(Stop::Error(match block {
            Block::Macro => messages::unclosed_block(Span::STATEMENT, "macro definition", ".ENDM")
                .coded(if is_library { Code::LIBMOD_BADFORMAT } else { Code::MISSINGENDM }),
            Block::Repeat => messages::unclosed_block(Span::STATEMENT, "repeat block", ".ENDR"),
            Block::While => messages::unclosed_block(Span::STATEMENT, "loop", ".ENDW"),
        }))
    }

    fn check_closing_line(
        &mut self,
        block: Block,
        line: &Line,
        operator: Span,
        check: impl FnOnce(&Line, usize) -> Flow,
    ) -> Flow {
        if !line.text[operator.end()..].contains(&b'%') {
            return check(line, operator.end());
        }
        let mut text = Vec::new();
        self.evaluate_lexicals(&line.rewrite(&line.text[operator.start()..]), &mut text)?;
        let evaluated = line.rewrite(&text);
        match Head::at(&text, 0) {
            Head::Operator(span) if evaluated.slice(span) == line.slice(operator) => {
                let flow = check(&evaluated, span.end());
                self.reporting(&evaluated, flow)
            }
            _ => {
                let code = if block == Block::Macro { Code::LEXOPENDM } else { Code::LEXOPENDR };
                Err(messages::lexical_alters_end(operator, line.quote(operator)).coded(code).into())
            }
        }
    }
}
