//! Definitions and references, within a module and across the workspace.

use std::collections::HashSet;

use lsp_types::{self as lsp, Location, Position};
use mar64::SourceRange;
use mar64::index::{Access, Kind, Symbol, SymbolId, Token};

use super::analysis::Analysis;
use super::paths;
use super::requests::{View, line};

/// What one module has of a name.
pub(super) struct Share<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) id: SymbolId,
    pub(super) mentions: Vec<Token>,
}

pub(super) fn definition((view, position): (View, Position)) -> Option<Vec<Location>> {
    let View { workspace, analysis, index, .. } = view;
    let Some(symbol) = view.token_at(position).and_then(|token| index.symbol(&token)) else {
        let file = analysis.identity(index.file_opened_at(view.path, line(position))?)?;
        return Some(vec![Location::new(workspace.uri(file)?, lsp::Range::default())]);
    };
    let located = |(analysis, symbol): (&Analysis, Symbol)| workspace.location(analysis, &symbol.definition?);
    let elsewhere = distinct(definers(view, &symbol).filter_map(located));
    if elsewhere.is_empty() { Some(vec![located((analysis, symbol))?]) } else { Some(elsewhere) }
}

/// The other modules that define an external.
pub(super) fn definers<'a>(view: View<'a>, symbol: &Symbol) -> impl Iterator<Item = (&'a Analysis, Symbol)> {
    let others = view.workspace.kin(view.module).skip(1).take_while(|_| symbol.kind == Kind::External);
    others.filter_map(|other| {
        Some((other, other.index().global(&symbol.name).filter(|it| it.kind != Kind::External)?))
    })
}

pub(super) fn references(
    (view, position): (View, Position),
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let symbol = view.index.symbol(&view.token_at(position)?)?;
    let shares = shares(view, &symbol);
    let locations = shares.iter().flat_map(|Share { analysis, mentions, .. }| {
        let wanted = mentions.iter().filter(|token| with_definitions || token.access == Access::Use);
        wanted.filter_map(|token| view.workspace.location(analysis, &token.range))
    });
    Some(if shares.len() > 1 { distinct(locations) } else { locations.collect() })
}

pub(super) fn highlights((view, position): (View, Position)) -> Option<Vec<lsp::DocumentHighlight>> {
    let mentions = view.index.mentions(view.token_at(position)?.symbol?);
    let here = mentions.iter().filter(|token| !token.is_pasted && *token.range.path == *view.path);
    let highlight = |token: &Token| lsp::DocumentHighlight {
        range: paths::range(&token.range),
        kind: Some(match token.access {
            Access::Definition => lsp::DocumentHighlightKind::WRITE,
            _ => lsp::DocumentHighlightKind::READ,
        }),
    };
    Some(here.map(highlight).collect())
}

/// `symbol` in its own module, and in each that has it by the linker or by a file that they both read.
pub(super) fn shares<'a>(view: View<'a>, symbol: &Symbol) -> Vec<Share<'a>> {
    let share = |analysis: &'a Analysis, id| Share { analysis, id, mentions: analysis.index().mentions(id) };
    let mut shares = vec![share(view.analysis, symbol.id)];
    if symbol.kind == Kind::Register && symbol.definition.is_none() {
        return shares;
    }
    let mut others: Vec<&Analysis> = view.workspace.kin(view.module).skip(1).collect();
    others.retain(|other| linked(other, symbol).map(|id| shares.push(share(other, id))).is_none());
    let mut next = 0;
    while let Some(Share { analysis, mentions, .. }) = shares.get(next) {
        let mut paths = HashSet::new();
        let places =
            mentions.iter().filter(|token| !token.is_pasted && paths.insert(token.range.path.clone()));
        let (analysis, places): (_, Vec<_>) = (*analysis, places.map(|token| token.range.clone()).collect());
        others.retain(|other| {
            let id = places.iter().find_map(|place| symbol_at(other, analysis, place));
            id.map(|id| shares.push(share(other, id))).is_none()
        });
        next += 1;
    }
    shares
}

/// What the linker would take for `symbol` in `other`. Two modules that each define a global are taken to
/// be of different programs.
fn linked(other: &Analysis, symbol: &Symbol) -> Option<SymbolId> {
    if symbol.kind == Kind::Psect {
        return Some(other.symbols.iter().find(|it| it.kind == Kind::Psect && it.name == symbol.name)?.id);
    }
    let theirs = other.index().global(&symbol.name).filter(|_| symbol.is_global)?;
    [symbol.kind, theirs.kind].contains(&Kind::External).then_some(theirs.id)
}

/// What `other` has at a place that `analysis` knows.
fn symbol_at(other: &Analysis, analysis: &Analysis, place: &SourceRange) -> Option<SymbolId> {
    let path = other.spelling(analysis.identity(&place.path)?)?;
    other.index().tokens(path, place.line..=place.line).find(|token| token.range.utf16 == place.utf16)?.symbol
}

fn distinct(locations: impl Iterator<Item = Location>) -> Vec<Location> {
    let mut seen = HashSet::new();
    locations.filter(|it| seen.insert((it.uri.as_str().to_owned(), it.range))).collect()
}
