//! The statements that give a name its meaning: assignments, externals and aliases.

use super::statement::unless_reported;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, messages};

use crate::journal::{Effect, Role};
use crate::layout::Value;
use crate::names::Name;
use crate::source::{Line, Site, Span};
use crate::symbols::{Entry, Flags, Kind};
use crate::syntax::{Node, Operand};

/// What `.ALIAS` says.
pub(crate) struct Alias {
    pub(crate) name: Name,
    pub(crate) text: Box<[u8]>,
    pub(crate) site: Site,
}

impl Pass<'_> {
    /// Checks that `name` is free to become a `kind`, or is one and can be defined again.
    #[inline]
    pub(super) fn check_definable(&self, line: &Line, span: Span, name: Name, kind: Kind) -> Outcome<()> {
        match (self.partial.symbols.get(name).kind, kind) {
            (Kind::Assigned | Kind::Faulty, Kind::Assigned)
            | (Kind::String, Kind::String)
            | (Kind::External, Kind::External) => Ok(()),
            (Kind::Undefined, _)
                if line.slice(span) != b"." && !self.vocabulary.is_reserved(&self.session.names, name) =>
            {
                Ok(())
            }
            _ => Err(self.clash(line, span, name, kind)),
        }
    }

    #[cold]
    fn clash(&self, line: &Line, span: Span, name: Name, wanted: Kind) -> Message {
        let (entry, written) = (self.partial.symbols.get(name), line.quote(span));
        let message = match (entry.kind, wanted) {
            (Kind::Undefined, _) => return messages::reserved_name(span, written),
            (Kind::Faulty, _) => return Message::FOLLOW_ON,
            (Kind::Label | Kind::Procedure, Kind::Label | Kind::Procedure) => {
                messages::label_redefined(span, written)
            }
            (Kind::External, Kind::Label | Kind::Procedure) | (_, Kind::External) => {
                messages::external_defined(span, written)
            }
            (kind, Kind::Equate) => messages::equate_too_late(span, written, format!("is already {kind}")),
            (Kind::Register, _) => messages::register_redefined(span, written, wanted),
            (Kind::String, Kind::Assigned) => {
                messages::name_taken(span, written, entry.kind, wanted).coded(Code::LEXSYM)
            }
            (Kind::Assigned, Kind::String) => {
                messages::name_taken(span, written, entry.kind, wanted).coded(Code::NUMSYM)
            }
            (kind, _) => messages::name_taken(span, written, kind, wanted),
        };
        entry.definition().into_iter().fold(message.about(line.slice(span)), |message, site| {
            message.related(site, "first defined here")
        })
    }

    pub(super) fn claim(&mut self, line: &Line, span: Span, kind: Kind) -> Outcome<Name> {
        let name = self.session.name(line, span)?;
        self.check_definable(line, span, name, kind)?;
        let entry = self.partial.symbols.entry(name);
        if kind == Kind::Equate && entry.flags.intersects(Flags::AWAITED | Flags::WEAK) {
            let message = messages::equate_too_late(span, line.quote(span), "has already been used");
            return Err(message.about(line.slice(span)).related(entry.site, "first used here"));
        }
        if entry.kind == Kind::Undefined {
            (entry.kind, entry.site) = (kind, Site::of_user(line));
        }
        Ok(name)
    }

    /// `NAME = expression`. If that has no value the name is still defined, so that its uses are not reported too.
    pub(super) fn assign(
        &mut self,
        line: &Line,
        span: Span,
        is_global: bool,
        parsed: Outcome<(Statement, &Operand)>,
    ) -> Outcome<()> {
        let name = self.session.name(line, span)?;
        self.check_definable(line, span, name, Kind::Assigned)?;

        let assigned = parsed.and_then(|(statement, operand)| {
            let value = self.known(&statement, operand, "an assignment", Code::INVEXPRFORSYM)?;
            if self.session.options.strict {
                self.note_change_of_scope(line, span, name, is_global, value);
            }
            Ok((value, self.leftmost_label(&statement, operand)))
        });
        let entry = self.assigned_entry(line, span, name);
        entry.flags |= if is_global { Flags::GLOBAL } else { Flags::empty() };
        entry.kind = Kind::Faulty;
        let (value, label) = assigned?;
        (entry.kind, entry.value) = (Kind::Assigned, value);
        if let Some((label, measured)) = label {
            entry.length = measured.length;
            if measured.flags.contains(Flags::UNMEASURED) {
                entry.flags |= Flags::UNMEASURED;
                self.labels.set_length_source(name, label);
            }
        }
        self.session.journal.effect(line, Effect::Assigned(value));
        Ok(())
    }

    pub(super) fn assign_number(&mut self, line: &Line, span: Span, number: i64) -> Outcome<()> {
        let name = self.session.name(line, span)?;
        self.check_definable(line, span, name, Kind::Assigned)?;
        self.assigned_entry(line, span, name).value = Value::absolute(number);
        self.session.journal.effect(line, Effect::Assigned(Value::absolute(number)));
        Ok(())
    }

    #[inline]
    fn assigned_entry(&mut self, line: &Line, span: Span, name: Name) -> &mut Entry {
        self.session.journal.reference(line, span, name, Role::Defined);
        let entry = self.partial.symbols.entry(name);
        if entry.definition().is_none() {
            entry.site = self.session.site(line);
        }
        entry.flags.remove(Flags::PREDEFINED | Flags::UNMEASURED);
        (entry.kind, entry.length) = (Kind::Assigned, 1);
        entry
    }

    #[inline]
    fn leftmost_label(&self, statement: &Statement, operand: &Operand) -> Option<(Name, Entry)> {
        let name = match statement.tree.nodes(operand).first() {
            Some(&(Node::Name(name), _)) => name,
            Some(&(Node::Temporary(number), _)) => self.defined_temporary(number)?,
            _ => operand.name?,
        };
        let entry = self.partial.symbols.get(name);
        matches!(entry.kind, Kind::Label | Kind::Procedure).then_some((name, *entry))
    }

    /// By DEC's manual a numeric symbol is either local or global. Its firmware does give one value both ways.
    #[cold]
    fn note_change_of_scope(&self, line: &Line, span: Span, name: Name, is_global: bool, value: Value) {
        let entry = self.partial.symbols.get(name);
        if entry.definition().is_some()
            && entry.flags.contains(Flags::GLOBAL) != is_global
            && entry.value != value
            && !line.is_supplied()
        {
            self.session.report(
                line,
                messages::local_and_global(span, line.quote(span)).related(entry.site, "first assigned here"),
            );
        }
    }

    /// One operand of `.EXTERNAL`.
    pub(super) fn declare_external(&mut self, statement: &Statement, operand: &Operand) -> Outcome<()> {
        let (line, name) = (statement.line, statement.name(operand)?);
        self.check_definable(line, operand.span, name, Kind::External)?;
        self.note_operand(line, operand.span, name, Role::Declared);
        let entry = self.partial.symbols.entry(name);
        if entry.kind == Kind::Undefined {
            (entry.kind, entry.value, entry.site) =
                (Kind::External, Value::external(name), self.session.site(line));
        }
        Ok(())
    }

    /// One operand of `.WEAK`.
    pub(super) fn declare_weak(&mut self, statement: &Statement, operand: &Operand) -> Outcome<()> {
        let name = self.exportable(statement, operand)?;
        let entry = self.partial.symbols.entry(name);
        if entry.kind == Kind::Undefined && !entry.flags.contains(Flags::AWAITED) {
            entry.site = Site::of_user(statement.line);
        }
        entry.flags = (entry.flags | Flags::WEAK) - Flags::PREDEFINED;
        Ok(())
    }

    pub(super) fn alias(&mut self, statement: &Statement) -> Outcome<()> {
        let (line, operands) = (statement.line, statement.operands(2, 2)?);
        self.session.note_extension(line, statement.operator, "`.ALIAS`");
        let (name, span) = (self.exportable(statement, &operands[0])?, operands[1].span);
        let text = statement.tree.text(&operands[1]).ok_or_else(|| {
            unless_reported(
                &operands[1],
                messages::expected(span, "a quoted string", format!("`{}`", line.quote(span))),
            )
        })?;
        if text.is_empty() || text.len() > 4096 || text.contains(&0) {
            return Err(messages::bad_alias(span));
        }
        self.session.budget.hold(3 * (size_of::<Alias>() + text.len()));
        self.partial.aliases.push(Alias { name, text: text.into(), site: self.session.site(line) });
        Ok(())
    }

    /// The name at `operand`, if it is, or can become, a symbol of the object.
    fn exportable(&self, statement: &Statement, operand: &Operand) -> Outcome<Name> {
        let (line, name) = (statement.line, statement.name(operand)?);
        match self.partial.symbols.get(name).kind {
            kind @ (Kind::Register | Kind::String | Kind::Equate) => {
                return Err(messages::not_a_number(operand.span, line.quote(operand.span), kind));
            }
            Kind::Undefined => self.check_definable(line, operand.span, name, Kind::Label)?,
            _ => {}
        }
        self.note_operand(line, operand.span, name, Role::Declared);
        Ok(name)
    }
}
