//! Renaming. Macros can make anything of a name, so the edited modules are assembled before the edit is
//! offered, and must give the same program.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use lsp_types::{self as lsp, Position};
use mar64::index::{Access, Kind, Symbol};
use mar64::{NameCase, Severity, SourceRange};

use super::analysis::Analysis;
use super::documents::Contents;
use super::navigation::{self, Share};
use super::paths;
use super::requests::{Answer, View};

/// The text of each file to edit, and the places in it by line and column.
type Edits<'a> = BTreeMap<&'a Path, (&'a [u8], BTreeMap<(u32, u32), &'a SourceRange>)>;

pub(super) fn prepare((view, position): (View, Position)) -> Answer<lsp::Range> {
    let Some(token) = view.token_at(position) else { return Ok(None) };
    let symbol = symbol_at(view, position)?;
    edits(view, &symbol, &navigation::shares(view, &symbol))?;
    Ok(Some(paths::range(&token.range)))
}

pub(super) fn rename((view, position): (View, Position), new: &str) -> Answer<lsp::WorkspaceEdit> {
    let symbol = symbol_at(view, position)?;
    check_spelling(&symbol, new)?;
    let shares = navigation::shares(view, &symbol);
    let edits = edits(view, &symbol, &shares)?;
    let defines_new = |other: &&Analysis| {
        other
            .index()
            .global(new)
            .is_some_and(|it| it.kind != Kind::External && !it.name.eq_ignore_ascii_case(&symbol.name))
    };
    if let Some(other) = view.workspace.kin(view.module).filter(|_| symbol.is_global).find(defines_new) {
        return Err(in_use(new, other));
    }
    for share in &shares {
        check_is_free(share, &symbol, new)?;
        let mut files = view.workspace.overlay();
        let edited = edits
            .iter()
            .map(|(&path, (text, places))| (path.into(), Contents::Edited(apply(text, places, new))));
        files.contents.extend(edited);
        let after = share.analysis.job.clone().run(files, &Default::default());
        after.map_or(Ok(()), |after| compare(share.analysis, &after, &symbol, new))?;
    }
    let changes = edits.iter().filter_map(|(path, (_, places))| {
        let edits = places.values().map(|range| lsp::TextEdit::new(paths::range(range), new.into()));
        Some((view.workspace.uri(path)?, edits.collect()))
    });
    Ok(Some(lsp::WorkspaceEdit::new(changes.collect())))
}

fn symbol_at(view: View, position: Position) -> Result<Symbol, String> {
    if view.workspace.next_job(true).is_some() {
        return Err("a module is still being assembled; try again in a moment".into());
    }
    let symbol = view.token_at(position).and_then(|token| view.index.symbol(&token));
    symbol.ok_or_else(|| "there is no whole name here that the program defines".into())
}

/// Every place to edit, or the reason why one cannot be.
fn edits<'a>(view: View, symbol: &Symbol, shares: &'a [Share]) -> Result<Edits<'a>, String> {
    let (name, mut edits) = (&symbol.name, Edits::new());
    check_has_one_definer(view, symbol, shares)?;
    for Share { analysis, mentions, .. } in shares {
        if analysis.assembly.diagnostics().iter().any(|it| it.code().name() == "LIMIT") {
            return Err(format!(
                "{} is not assembled to its end, so it may hide uses",
                file_name(&analysis.job.sources[0])
            ));
        }
        for token in mentions {
            let (range, at) =
                (&token.range, format!("{}:{}", file_name(&token.range.path), token.range.line));
            if token.is_pasted {
                return Err(format!("`{name}` is pasted together at {at}, so it cannot be renamed"));
            }
            let identity = analysis
                .identity(&range.path)
                .filter(|path| edits.contains_key(path) || is_editable(view, path));
            let text = analysis.index().files().find(|(path, _)| **path == *range.path).map(|(_, text)| text);
            let (identity, text) = identity.zip(text).ok_or_else(|| {
                format!("`{name}` is in {}, which cannot be edited", file_name(&range.path))
            })?;
            if matches!(symbol.kind, Kind::Procedure | Kind::External)
                && names_a_function_of_c(analysis, range)
            {
                return Err(format!(
                    "`{name}` also gives the name in C, at {at}; give that with C_NAME first"
                ));
            }
            edits
                .entry(identity)
                .or_insert((text, BTreeMap::new()))
                .1
                .insert((range.line, range.characters.start), range);
        }
    }
    if shares.iter().flat_map(|share| &share.mentions).any(|token| token.access == Access::Definition) {
        return Ok(edits);
    }
    Err(match symbol.kind {
        Kind::External => {
            format!("`{name}` is defined in no module of this workspace, so it cannot be renamed")
        }
        Kind::Unknown => format!("`{name}` is not defined"),
        _ => format!("`{name}` is defined by mar64, or in a library that cannot be edited"),
    })
}

/// An external that two modules define may be of either's program.
fn check_has_one_definer(view: View, symbol: &Symbol, shares: &[Share]) -> Result<(), String> {
    let kind_in = |module: &Analysis| Some(module.index().global(&symbol.name)?.kind);
    if !symbol.is_global || shares.iter().all(|share| kind_in(share.analysis) != Some(Kind::External)) {
        return Ok(());
    }
    let is_shared = |module: &Analysis| shares.iter().any(|share| std::ptr::eq(share.analysis, module));
    let mut others = view.workspace.kin(view.module).filter(|module| !is_shared(module));
    others.find(|module| kind_in(module).is_some()).map_or(Ok(()), |other| {
        let file = other.job.sources[0].display();
        Err(format!(
            "`{}` is also defined in {file}; give each program a project file of its own",
            symbol.name
        ))
    })
}

/// Whether the line of `range` makes a bridge, and leaves its name in C to follow from the procedure's.
fn names_a_function_of_c(analysis: &Analysis, range: &SourceRange) -> bool {
    let index = analysis.index();
    let words: Vec<String> = index
        .tokens(&range.path, range.line..=range.line)
        .map(|it| index.text(&it).to_ascii_uppercase())
        .collect();
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    (has("$C_IMPORT") || has("$C_EXPORT")) && !has("C_NAME")
}

/// A binary library is not, nor a file that is in the records of VMS or is read-only.
fn is_editable(view: View, path: &Path) -> bool {
    let is_read_only = fs::metadata(path).is_ok_and(|file| file.permissions().readonly());
    let is_text = || fs::read(path).is_ok_and(|bytes| !bytes.iter().take(512).any(|&byte| byte == 0));
    !is_read_only && (view.workspace.documents.contains_key(path) || is_text())
}

fn check_spelling(symbol: &Symbol, new: &str) -> Result<(), String> {
    if symbol.kind == Kind::TemporaryLabel {
        let number =
            new.strip_suffix('$').filter(|it| !it.starts_with('+')).and_then(|it| it.parse::<u16>().ok());
        return number
            .map(drop)
            .ok_or_else(|| format!("`{new}` is not a temporary label, from `0$` to `65535$`"));
    }
    let is_name = new.starts_with(|it: char| !it.is_ascii_digit())
        && new.chars().all(|it| it.is_ascii_alphanumeric() || "_$.".contains(it));
    is_name.then_some(()).ok_or_else(|| {
        format!("`{new}` is not a name: one has letters, digits, `_`, `$` and `.`, and starts with no digit")
    })
}

/// Macros and psects each have names of their own.
fn namespace(kind: Kind) -> u8 {
    match kind {
        Kind::Macro => 1,
        Kind::Psect => 2,
        Kind::Formal | Kind::TemporaryLabel => 3,
        _ => 0,
    }
}

fn check_is_free(share: &Share, symbol: &Symbol, new: &str) -> Result<(), String> {
    let folds = share.analysis.job.options.names != NameCase::AsIs;
    let is_taken = |other: &Symbol| {
        other.id != share.id
            && namespace(other.kind) == namespace(symbol.kind)
            && (other.name == new || (folds && other.name.eq_ignore_ascii_case(new)))
    };
    // A formal takes over every word of its block that is spelled like it.
    let index = share.analysis.index();
    let is_in_block = || {
        let first = &share.mentions.iter().find(|token| token.access == Access::Definition)?.range;
        let blocks = index.blocks(&first.path).into_iter().filter(|block| block.lines.contains(&first.line));
        let mut tokens = index.tokens(&first.path, blocks.max_by_key(|block| *block.lines.start())?.lines);
        tokens.find(|token| token.symbol != Some(share.id) && index.text(token).eq_ignore_ascii_case(new))
    };
    match share.analysis.symbols.iter().any(is_taken)
        || (symbol.kind == Kind::Formal && is_in_block().is_some())
    {
        true => Err(in_use(new, share.analysis)),
        false => Ok(()),
    }
}

fn in_use(name: &str, module: &Analysis) -> String {
    format!("`{name}` is already in use in {}", file_name(&module.job.sources[0]))
}

/// `text` with `new` at each of `places`.
fn apply(text: &[u8], places: &BTreeMap<(u32, u32), &SourceRange>, new: &str) -> Vec<u8> {
    let mut edited = Vec::with_capacity(text.len());
    for (line, number) in text.split_inclusive(|&byte| byte == b'\n').zip(1..) {
        let offset = |column: u32| match std::str::from_utf8(line) {
            Ok(line) => line.char_indices().nth(column as usize).map_or(line.len(), |(at, _)| at),
            Err(_) => column as usize,
        };
        let mut copied = 0;
        for (_, range) in places.range((number, 0)..(number + 1, 0)) {
            edited.extend([&line[copied..offset(range.characters.start)], new.as_bytes()].concat());
            copied = offset(range.characters.end);
        }
        edited.extend(&line[copied..]);
    }
    edited
}

fn compare(before: &Analysis, after: &Analysis, symbol: &Symbol, new: &str) -> Result<(), String> {
    let old = &symbol.name;
    let names = |analysis: &Analysis| -> BTreeSet<(u8, String)> {
        let own = analysis.symbols.iter().filter(|it| !it.is_supplied && it.kind != Kind::Register);
        own.map(|it| (namespace(it.kind), it.name.to_ascii_uppercase())).collect()
    };
    let (earlier, later) = (names(before), names(after));
    let renamed = (namespace(symbol.kind), old.to_ascii_uppercase());
    if let Some((_, lost)) = earlier.difference(&later).find(|&name| *name != renamed) {
        return Err(format!("`{lost}` is pasted together from `{old}`, so that cannot be renamed"));
    }
    let errors = |analysis: &Analysis| {
        let errors = analysis.assembly.diagnostics().iter().filter(|it| it.severity() == Severity::Error);
        errors
            .map(|it| ((it.code(), it.range().map(|range| range.line)), it.message().to_owned()))
            .collect::<Vec<_>>()
    };
    let known = errors(before);
    if let Some((_, message)) = errors(after).iter().find(|(key, _)| known.iter().all(|(old, _)| old != key))
    {
        return Err(format!("renaming `{old}` to `{new}` would cause an error: {message}"));
    }
    let is_same_name = before.job.options.names == NameCase::AsIs || old.eq_ignore_ascii_case(new);
    if later.contains(&renamed) && !is_same_name {
        return Err(format!("`{old}` would still be in use, where its name is made from other text"));
    }
    if !before.index().has_same_bytes(&after.index()) {
        return Err(format!(
            "renaming `{old}` would change the program's bytes, as when a macro also stores it as text"
        ));
    }
    Ok(())
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
