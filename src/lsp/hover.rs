//! What the word under the pointer is, and what its line made.

use std::sync::LazyLock;

use lsp_types::{self as lsp, Position};
use mar64::index::{self, Access, Keyword, Kind, Product, Symbol, Token, Value};
use mar64::{Severity, SourceRange};

use super::requests::View;
use super::{navigation, paths};

pub(super) static KEYWORDS: LazyLock<Vec<Keyword>> = LazyLock::new(|| index::keywords().collect());

pub(super) fn keyword(name: &str) -> Option<&'static Keyword> {
    KEYWORDS.iter().find(|keyword| keyword.name.eq_ignore_ascii_case(name))
}

pub(super) fn hover((view, position): (View, Position)) -> Option<lsp::Hover> {
    let token = view.token_at(position)?;
    let symbol = view.index.symbol(&token);
    let is_built_in = match &symbol {
        Some(symbol) => symbol.kind == Kind::Macro && (symbol.definition.is_none() || symbol.is_supplied),
        None => matches!(token.kind, Kind::Instruction | Kind::Directive | Kind::LexicalOperator),
    };
    let mut parts = match symbol {
        _ if is_built_in => of_keyword(keyword(&view.index.text(&token))?),
        symbol => of_symbol(view, &token, &symbol?),
    };
    // A wrong instruction takes its room, but its bytes mean nothing.
    let mut errors =
        view.analysis.assembly.diagnostics().iter().filter(|it| it.severity() == Severity::Error);
    let is_here = |range: &SourceRange| (&range.path, range.line) == (&token.range.path, token.range.line);
    let is_wrong = token.kind == Kind::Instruction && errors.any(|error| error.range().is_some_and(is_here));
    if matches!(token.kind, Kind::Instruction | Kind::Directive | Kind::Macro)
        && token.access == Access::Use
        && !is_wrong
    {
        parts.extend(
            view.index.product(view.path, token.range.line).iter().flat_map(|it| of_product(it, token.kind)),
        );
    }
    Some(lsp::Hover {
        contents: lsp::HoverContents::Markup(markdown(parts.join("\n\n"))),
        range: Some(paths::range(&token.range)),
    })
}

pub(super) fn markdown(value: String) -> lsp::MarkupContent {
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

/// An operator with its operands, as a statement would have them.
pub(super) fn synopsis(name: &str, kind: Kind, operands: &[String]) -> String {
    match kind {
        Kind::LexicalOperator => format!("{name}({})", operands.join(", ")),
        _ => format!("{name} {}", operands.join(", ")).trim_end().to_owned(),
    }
}

fn code(text: &str) -> String {
    let fence = if text.contains("```") { "~~~~" } else { "```" };
    format!("{fence}macro64\n{text}\n{fence}")
}

fn of_keyword(keyword: &Keyword) -> Vec<String> {
    let mut parts = vec![
        code(&synopsis(keyword.name, keyword.kind, &keyword.operands)),
        keyword.summary.replace('<', "\\<"),
    ];
    if !keyword.qualifiers.is_empty() {
        parts.push(format!("Qualifiers: `/{}`", keyword.qualifiers.join("`, `/")));
    }
    parts
}

fn of_symbol(view: View, token: &Token, symbol: &Symbol) -> Vec<String> {
    let heading = match (symbol.kind, &symbol.value) {
        (Kind::Macro, _) => format!(".MACRO {}", synopsis(&symbol.name, Kind::Macro, &symbol.parameters)),
        (Kind::Psect, _) => format!(".PSECT {}", symbol.name),
        (_, Some(Value::Register(register))) if *register == symbol.name => symbol.name.clone(),
        (_, Some(value)) => format!("{} = {}", symbol.name, value_text(value)),
        (_, None) => symbol.name.clone(),
    };
    let mut facts = describe(symbol);
    let definer = navigation::definers(view, symbol).next().map(|(_, symbol)| symbol);
    if let Some(range) =
        definer.as_ref().unwrap_or(symbol).definition.as_ref().filter(|it| **it != token.range)
    {
        let verb = if symbol.kind == Kind::External && definer.is_none() { "declared" } else { "defined" };
        let file = range.path.file_name().unwrap_or_default().to_string_lossy();
        facts += &format!(", {verb} at `{file}:{}`", range.line);
    }
    vec![code(&heading), facts]
}

/// A few words on what a symbol is.
pub(super) fn describe(symbol: &Symbol) -> String {
    let noun = match symbol.kind {
        Kind::Label => "label",
        Kind::TemporaryLabel => "temporary label",
        Kind::Procedure => "procedure",
        Kind::NumericSymbol => "numeric symbol",
        Kind::StringSymbol => "string symbol",
        Kind::Equate => "equate",
        Kind::External => return "external symbol".into(),
        Kind::Register => "register",
        Kind::Macro => "macro",
        Kind::Formal => "formal argument",
        Kind::Psect => "psect",
        _ => "name with no definition",
    };
    let scope = if symbol.is_global { "global " } else { "" };
    match &symbol.value {
        Some(Value::Address(psect, _)) => format!("{scope}{noun} in psect `{psect}`"),
        Some(Value::Size(size)) => format!("{noun} of {size} bytes"),
        _ => format!("{scope}{noun}"),
    }
}

pub(super) fn value_text(value: &Value) -> String {
    match value {
        Value::Number(number) => format!("{number}  ; ^X{number:X}"),
        Value::Address(base, offset) | Value::External(base, offset) => {
            format!("{base}{offset:+}  ; {base}+^X{offset:X}")
        }
        Value::Text(text) => format!("\"{}\"", text.escape_debug()),
        Value::Register(register) => register.clone(),
        _ => String::new(),
    }
}

fn of_product(product: &Product, kind: Kind) -> Vec<String> {
    let mut parts = Vec::new();
    if let Some(Value::Address(psect, offset)) = &product.address {
        let bytes: Vec<String> = product.bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        let word =
            product.bytes[..].try_into().ok().filter(|_| kind == Kind::Instruction).map(u32::from_le_bytes);
        let word = word.map(|word| format!("`^X{word:08X}`, ")).unwrap_or_default();
        parts.push(format!("At `{psect}+^X{offset:X}`: {word}bytes `{}`", bytes.join(" ")));
    }
    if !product.expansion.is_empty() {
        let more = if product.is_cut { "\n; ... and more" } else { "" };
        parts.extend(["Expands to:".into(), code(&(product.expansion.join("\n") + more))]);
    }
    parts
}
