//! The shape of a file: its symbols and its folds.

use std::collections::{HashMap, HashSet};

use lsp_types::{self as lsp, DocumentSymbol, Position, SymbolKind};
use mar64::index::{Access, BlockKind, Kind};

use super::paths;
use super::requests::View;
use super::workspace::Workspace;

const MOST_WORKSPACE_SYMBOLS: usize = 500;

/// Psects, macros, procedures, labels, and the first assignment of each symbol. What a macro's body defines is
/// left out, and a routine's labels are under it.
pub(super) fn symbols(view: View, is_nested: bool) -> lsp::DocumentSymbolResponse {
    let blocks = view
        .index
        .blocks(view.path)
        .into_iter()
        .filter(|it| matches!(it.kind, BlockKind::Macro | BlockKind::Routine));
    let ends: HashMap<u32, u32> = blocks.map(|block| block.lines.into_inner()).collect();
    let (mut symbols, mut seen, mut body_end) = (Vec::<DocumentSymbol>::new(), HashSet::new(), 0);
    for token in view.index.tokens(view.path, 1..=u32::MAX).filter(|token| token.access == Access::Definition)
    {
        let Some(kind) = symbol_kind(token.kind).filter(|_| token.range.line > body_end) else { continue };
        if token.kind != Kind::Macro && !seen.insert(token.symbol) {
            continue;
        }
        let (name, line) = (paths::range(&token.range), token.range.line);
        let last = ends.get(&line).copied().filter(|_| matches!(token.kind, Kind::Macro | Kind::Procedure));
        let end_of =
            |last| view.index.tokens(view.path, last..=last).last().map(|it| paths::range(&it.range).end);
        let range =
            last.and_then(end_of).map_or(name, |end| lsp::Range::new(Position::new(line - 1, 0), end));
        body_end = last.filter(|_| token.kind == Kind::Macro).unwrap_or(body_end);
        #[expect(deprecated, reason = "the field must be given")]
        let symbol = DocumentSymbol {
            name: view.index.text(&token),
            detail: None,
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range: name,
            children: None,
        };
        match symbols.last_mut().filter(|outer| is_nested && outer.range.end >= range.end) {
            Some(outer) => outer.children.get_or_insert_default().push(symbol),
            None => symbols.push(symbol),
        }
    }
    let flat = |it: DocumentSymbol| {
        information(it.name, it.kind, lsp::Location::new(view.document.uri.clone(), it.range))
    };
    if is_nested { symbols.into() } else { symbols.into_iter().map(flat).collect::<Vec<_>>().into() }
}

/// The names that hold `query`, in any case.
pub(super) fn workspace_symbols(workspace: &Workspace, query: &str) -> Vec<lsp::SymbolInformation> {
    let (query, mut seen) = (query.to_ascii_uppercase(), HashSet::new());
    let analyses = workspace.modules.iter().filter_map(|module| module.analysis.as_ref());
    let symbols = analyses.flat_map(|analysis| analysis.symbols.iter().map(move |symbol| (analysis, symbol)));
    let matching = symbols.filter(|(_, it)| !it.is_supplied && it.name.to_ascii_uppercase().contains(&query));
    let located = matching.filter_map(|(analysis, symbol)| {
        let (kind, range) = (symbol_kind(symbol.kind)?, symbol.definition.as_ref()?);
        let is_new = seen.insert((analysis.identity(&range.path)?, range.line, &symbol.name));
        Some(information(symbol.name.clone(), kind, is_new.then(|| workspace.location(analysis, range))??))
    });
    located.take(MOST_WORKSPACE_SYMBOLS).collect()
}

#[expect(deprecated, reason = "the field must be given")]
fn information(name: String, kind: SymbolKind, location: lsp::Location) -> lsp::SymbolInformation {
    lsp::SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name: None }
}

fn symbol_kind(kind: Kind) -> Option<SymbolKind> {
    Some(match kind {
        Kind::Psect => SymbolKind::NAMESPACE,
        Kind::Macro => SymbolKind::OPERATOR,
        Kind::Procedure => SymbolKind::FUNCTION,
        Kind::Label | Kind::Register => SymbolKind::VARIABLE,
        Kind::NumericSymbol | Kind::Equate => SymbolKind::CONSTANT,
        Kind::StringSymbol => SymbolKind::STRING,
        _ => return None,
    })
}

/// The line that closes a block stays in sight, since it may open the next.
pub(super) fn folds(view: View) -> Vec<lsp::FoldingRange> {
    let blocks = view.index.blocks(view.path).into_iter().map(|block| block.lines.into_inner());
    let folds = blocks.filter(|(first, last)| first + 1 < *last);
    let fold = |(first, last): (u32, u32)| lsp::FoldingRange {
        start_line: first - 1,
        end_line: last - 2,
        ..Default::default()
    };
    let mut folds: Vec<_> = folds.map(fold).collect();
    folds.sort_by_key(|fold| fold.start_line);
    folds
}
