//! Assigning to string symbols: MACRO-64's `NAME = "text"`, and DCL's `NAME := text`.

use std::rc::Rc;

use super::Scope;
use crate::diagnostics::messages;
use crate::expand::{Assembler, Expander, Flow};
use crate::journal::Role;
use crate::limits::Limit;
use crate::names::{is_name, word_length};
use crate::source::text::is_blank;
use crate::source::{Line, Span};
use crate::symbols::Kind;
use crate::syntax::{OperandSyntax, Sign};

impl<A: Assembler> Expander<'_, A> {
    /// The value of the string symbol that `word` names, if it names one.
    pub(in crate::expand) fn string_named(&self, line: &Line, word: &[u8]) -> Option<Rc<[u8]>> {
        let name = self.session.names.find(word)?;
        let value = self.strings.get(name)?;
        self.session.journal.reference(line, Span::STATEMENT, name, Role::Used);
        Some(Rc::clone(value))
    }

    /// An assignment whose value, at `at`, is text.
    pub(in crate::expand) fn assign_string(
        &mut self,
        line: &Line,
        name: Span,
        sign: Sign,
        at: usize,
    ) -> Flow {
        let whole = Span::new(name.start(), at);
        if sign.is_text {
            self.session.note_extension(line, whole, "string assignment with `:=`");
            let value = self.unquoted_text(line, at);
            // After an error the symbol still exists, so that its uses draw none.
            self.set_string(line, name, Scope::of(sign), value.as_deref().unwrap_or_default())?;
            return value.map(|_| ());
        }
        if sign.is_global {
            self.session.note_extension(line, whole, "a string assigned with `==`");
        }
        let tree = self.parser.parse(self.session, line, line.rest(at).into(), OperandSyntax::Strings)?;
        if let Some(surplus) = tree.operands().get(1) {
            return Err(messages::text_after_statement(surplus.span).into());
        }
        let mut value = self.spare.buffer();
        value.extend_from_slice(tree.text(&tree.operands()[0]).unwrap_or_default());
        self.set_string(line, name, Scope::Visible, &value)?;
        self.spare.return_buffer(value);
        Ok(())
    }

    pub(super) fn set_string(&mut self, line: &Line, name: Span, scope: Scope, value: &[u8]) -> Flow {
        self.bound(line, Limit::STRING_LENGTH, value.len())?;
        let name = self.assembler.claim(line, name, Kind::String)?;
        self.session.journal.reference(line, Span::STATEMENT, name, Role::StringDefined);
        self.session.journal.defined_as(name, value);
        self.strings.set(name, scope, value);
        self.spend(line, value.len())
    }

    /// The text after `:=`: first with symbols substituted, then folded and compressed outside quotes.
    pub(super) fn unquoted_text(&mut self, line: &Line, at: usize) -> Flow<Vec<u8>> {
        let written = self.substitute_symbols(line, at)?;
        let (mut text, mut is_quoted, mut owes_blank, mut has_begun) = (Vec::new(), false, false, false);
        let mut bytes = written.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            if !is_quoted && is_blank(byte) {
                owes_blank = has_begun;
                continue;
            }
            text.extend(std::mem::take(&mut owes_blank).then_some(b' '));
            has_begun = true;
            match byte {
                b'"' if is_quoted && bytes.next_if_eq(&b'"').is_some() => text.push(b'"'),
                b'"' => is_quoted = !is_quoted,
                _ => text.push(if is_quoted { byte } else { byte.to_ascii_uppercase() }),
            }
        }
        Ok(text)
    }

    /// The text from `at` to the comment, with each `'SYMBOL'` replaced: `''SYMBOL'` within quotes.
    fn substitute_symbols(&mut self, line: &Line, mut at: usize) -> Flow<Vec<u8>> {
        let (mut text, mut open_quote) = (Vec::new(), None);
        while let Some(&byte) = line.text.get(at).filter(|&&byte| byte != b';' || open_quote.is_some()) {
            let marks: &[u8] = if open_quote.is_some() { b"''" } else { b"'" };
            if let Some(rest) = line.text[at..].strip_prefix(marks)
                && let (word, [b'\'', ..]) = rest.split_at(word_length(rest))
                && is_name(word)
            {
                let span = Span::new(at + marks.len(), at + marks.len() + word.len());
                self.append_symbol(line, span, &mut text)?;
                self.bound(line, Limit::STRING_LENGTH, text.len())?;
                at = span.end() + 1;
                continue;
            }
            if byte == b'"' {
                open_quote = open_quote.xor(Some(at));
            }
            text.push(byte);
            at += 1;
        }
        self.budget.charge(text.len());
        open_quote.map_or(Ok(text), |open| Err(messages::unclosed_quote(line.rest(open)).into()))
    }

    fn append_symbol(&mut self, line: &Line, span: Span, text: &mut Vec<u8>) -> Flow {
        let meant = self.with_equates(&line.rewrite(line.slice(span)))?;
        if let Some(value) = self.string_named(line, &meant) {
            text.extend_from_slice(&value);
        } else if *meant == *line.slice(span) {
            text.extend(self.assembler.value(line, span, "substitution")?.number.to_string().bytes());
        } else {
            let equated = line.rewrite(&meant);
            let value = self.assembler.value(&equated, equated.rest(0), "substitution");
            text.extend(value.map_err(|message| message.at(span))?.number.to_string().bytes());
        }
        Ok(())
    }
}

impl Scope {
    pub(super) fn of(sign: Sign) -> Scope {
        match sign {
            Sign { is_global: true, .. } => Scope::Module,
            Sign { is_text: true, .. } => Scope::Call,
            _ => Scope::Visible,
        }
    }
}
