//! What could be typed next: completion, and the signature of the operator at hand.

use std::collections::HashSet;

use lsp_types::{self as lsp, CompletionItemKind as Item, Position};
use mar64::NameCase;
use mar64::index::{Access, Field, Kind, OperandPlace, Symbol};

use super::hover::{self, KEYWORDS};
use super::requests::{View, line};

/// A longer list is cut, and asked for again as more is typed.
const MOST_ITEMS: usize = 1000;

pub(super) fn complete((view, position): (View, Position)) -> Option<lsp::CompletionList> {
    let before = view.document.line_before(position);
    let rest = before.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || "_$.".contains(it));
    let typed = &before[rest.strip_suffix('%').unwrap_or(rest).len()..];
    let start = Position {
        character: before[..before.len() - typed.len()].encode_utf16().count() as u32,
        ..position
    };
    let in_lower_case = view.analysis.job.options.names != NameCase::AsIs
        && typed.contains(|it: char| it.is_ascii_lowercase())
        && !typed.contains(|it: char| it.is_ascii_uppercase());
    let mut list = List {
        typed,
        in_lower_case,
        range: lsp::Range::new(start, position),
        items: Vec::new(),
        seen: HashSet::new(),
    };

    let symbols = view.analysis.symbols.iter();
    match view.index.field_at(view.path, line(position), position.character)? {
        _ if typed.starts_with('%') => list.keywords(|kind| kind == Kind::LexicalOperator),
        _ if !qualifiers_after(rest).is_empty() => {
            for qualifier in qualifiers_after(rest) {
                list.add(qualifier, Item::ENUM_MEMBER, || ("qualifier".into(), None));
            }
        }
        Field::Operator => {
            list.symbols(symbols.filter(|symbol| symbol.kind == Kind::Macro));
            list.keywords(|kind| kind != Kind::LexicalOperator);
        }
        Field::Operand(operand) => {
            let signature = Signature::of(view, &operand)
                .filter(|it| it.kind == Kind::Macro && operand.keyword.is_none());
            for parameter in signature.iter().flat_map(|signature| &signature.operands) {
                list.add(&format!("{}=", formal(parameter)), Item::PROPERTY, || (parameter.clone(), None));
            }
            let around = view
                .index
                .blocks(view.path)
                .into_iter()
                .filter(|block| block.lines.contains(&line(position)));
            let tokens = around.flat_map(|block| view.index.tokens(view.path, block.lines));
            let formals =
                tokens.filter(|token| token.kind == Kind::Formal && token.access == Access::Definition);
            list.symbols(formals.filter_map(|token| view.index.symbol(&token)).collect::<Vec<_>>().iter());
            // The word that is being typed has become a symbol too, if only an external.
            let is_typed = |symbol: &Symbol| {
                let is_here = symbol
                    .definition
                    .as_ref()
                    .map_or(symbol.kind == Kind::External, |it| it.line == line(position));
                is_here && symbol.name.eq_ignore_ascii_case(typed)
            };
            let is_under = |name| {
                operand.operator.as_ref().is_some_and(|it| view.index.text(it).eq_ignore_ascii_case(name))
            };
            let is_psect = is_under(".PSECT");
            // The statement of `.IIF` may start wherever a second expression could.
            if is_under(".IIF") && operand.position > 0 {
                list.symbols(symbols.clone().filter(|symbol| symbol.kind == Kind::Macro));
                list.keywords(|kind| kind != Kind::LexicalOperator);
            }
            list.symbols(temporary_labels(view, line(position)).iter().filter(|_| !is_psect));
            list.symbols(symbols.filter(|it| {
                it.kind != Kind::Macro && (it.kind == Kind::Psect) == is_psect && !is_typed(it)
            }));
            let others = view.workspace.kin(view.module).skip(1).flat_map(|other| &other.symbols);
            list.symbols(
                others.filter(|symbol| symbol.is_global && symbol.kind != Kind::External && !is_psect),
            );
        }
        _ => return None,
    }
    Some(lsp::CompletionList {
        is_incomplete: !typed.is_empty() || list.items.len() == MOST_ITEMS,
        items: list.items,
    })
}

/// The qualifiers that could follow `text`, if that ends with a mnemonic and a slash.
fn qualifiers_after(text: &str) -> &'static [String] {
    let word = text.strip_suffix('/').and_then(|text| text.rsplit([' ', '\t', ':', ',']).next());
    word.and_then(hover::keyword).map_or(&[], |mnemonic| &mnemonic.qualifiers)
}

/// Those defined between the named labels around `line`.
fn temporary_labels(view: View, line: u32) -> Vec<Symbol> {
    const REACH: u32 = 300;
    let tokens = view.index.tokens(view.path, line.saturating_sub(REACH).max(1)..=line.saturating_add(REACH));
    let mut found = Vec::new();
    for token in tokens.filter(|token| token.access == Access::Definition) {
        match token.kind {
            Kind::Label if token.range.line > line => break,
            Kind::Label => found.clear(),
            Kind::TemporaryLabel => found.extend(view.index.symbol(&token)),
            _ => {}
        }
    }
    found
}

struct List<'a> {
    typed: &'a str,
    in_lower_case: bool,
    range: lsp::Range,
    items: Vec<lsp::CompletionItem>,
    seen: HashSet<String>,
}

impl List<'_> {
    /// `details` gives a line, and perhaps a summary.
    fn add(&mut self, name: &str, kind: Item, details: impl FnOnce() -> (String, Option<String>)) {
        let starts_so =
            name.get(..self.typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(self.typed));
        if !starts_so || self.items.len() == MOST_ITEMS || !self.seen.insert(name.to_owned()) {
            return;
        }
        let text = if self.in_lower_case { name.to_ascii_lowercase() } else { name.to_owned() };
        let (detail, summary) = details();
        self.items.push(lsp::CompletionItem {
            label: name.to_owned(),
            kind: Some(kind),
            detail: Some(detail),
            documentation: summary.map(|summary| lsp::Documentation::MarkupContent(hover::markdown(summary))),
            sort_text: Some(format!("{:04}", self.items.len())),
            filter_text: self.in_lower_case.then(|| text.clone()),
            text_edit: Some(lsp::TextEdit::new(self.range, text).into()),
            ..Default::default()
        });
    }

    fn keywords(&mut self, is_wanted: impl Fn(Kind) -> bool) {
        for keyword in KEYWORDS.iter().filter(|keyword| is_wanted(keyword.kind)) {
            let kind = if keyword.kind == Kind::Macro { Item::FUNCTION } else { Item::KEYWORD };
            let details = || {
                (
                    hover::synopsis(keyword.name, keyword.kind, &keyword.operands),
                    Some(keyword.summary.clone()),
                )
            };
            self.add(keyword.name, kind, details);
        }
    }

    fn symbols<'s>(&mut self, symbols: impl Iterator<Item = &'s Symbol>) {
        for symbol in symbols {
            let kind = match symbol.kind {
                Kind::Macro | Kind::Procedure => Item::FUNCTION,
                Kind::Label | Kind::External => Item::REFERENCE,
                Kind::Register | Kind::Formal => Item::VARIABLE,
                Kind::Psect => Item::MODULE,
                _ => Item::CONSTANT,
            };
            let detail = || match symbol.kind {
                Kind::Macro => hover::synopsis(&symbol.name, symbol.kind, &symbol.parameters),
                _ => hover::describe(symbol).replace('`', ""),
            };
            self.add(&symbol.name, kind, || (detail(), None));
        }
    }
}

/// The name in `?NAME` or `NAME=default`.
fn formal(parameter: &str) -> &str {
    parameter.split('=').next().unwrap_or_default().trim_start_matches('?').trim_end()
}

struct Signature {
    name: String,
    kind: Kind,
    operands: Vec<String>,
    summary: Option<String>,
}

impl Signature {
    fn of(view: View, operand: &OperandPlace) -> Option<Signature> {
        let operator = operand.operator.as_ref()?;
        if let Some(symbol) =
            view.index.symbol(operator).filter(|it| it.definition.is_some() && !it.is_supplied)
        {
            return Some(Signature {
                name: symbol.name,
                kind: symbol.kind,
                operands: symbol.parameters,
                summary: None,
            });
        }
        let keyword = hover::keyword(&view.index.text(operator))?.clone();
        Some(Signature {
            name: keyword.name.into(),
            kind: keyword.kind,
            operands: keyword.operands,
            summary: Some(keyword.summary),
        })
    }
}

/// A client that does not take offsets gets each parameter as text.
pub(super) fn signature(
    (view, position): (View, Position),
    takes_offsets: bool,
) -> Option<lsp::SignatureHelp> {
    let Field::Operand(operand) = view.index.field_at(view.path, line(position), position.character)? else {
        return None;
    };
    let Signature { name, kind, operands, summary } = Signature::of(view, &operand)?;
    let active = match &operand.keyword {
        Some(keyword) => {
            operands.iter().position(|it| formal(it).eq_ignore_ascii_case(keyword)).unwrap_or(operands.len())
        }
        // The last operand of a directive may be a list.
        None if kind == Kind::Directive => operand.position.min(operands.len().saturating_sub(1)),
        None => operand.position,
    };
    let width = |text: &str| text.encode_utf16().count() as u32;
    let parameters = operands.iter().scan(width(&name) + 1, |next, operand| {
        let start = std::mem::replace(next, *next + width(operand) + width(", "));
        let label = match takes_offsets {
            true => lsp::ParameterLabel::LabelOffsets([start, start + width(operand)]),
            false => lsp::ParameterLabel::Simple(operand.clone()),
        };
        Some(lsp::ParameterInformation { label, documentation: None })
    });
    let signature = lsp::SignatureInformation {
        label: hover::synopsis(&name, kind, &operands),
        documentation: summary.map(|summary| lsp::Documentation::MarkupContent(hover::markdown(summary))),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    Some(lsp::SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(active as u32),
    })
}
