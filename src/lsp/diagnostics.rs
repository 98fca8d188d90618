//! The messages of the modules that have a file open, and their quick fixes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types as lsp;
use mar64::{Diagnostic, Severity};

use super::analysis::Analysis;
use super::paths;
use super::requests::View;
use super::workspace::Workspace;

/// What the editor is showing for each file.
#[derive(Default)]
pub(super) struct Published(BTreeMap<PathBuf, lsp::PublishDiagnosticsParams>);

impl Published {
    /// What must be sent to bring that up to date. The files of a module that is being assembled wait.
    pub(super) fn update(&mut self, workspace: &Workspace) -> Vec<lsp::PublishDiagnosticsParams> {
        let owners: BTreeMap<&Path, usize> = workspace
            .documents
            .keys()
            .filter_map(|path| Some((path.as_path(), workspace.owner(path)?)))
            .collect();
        let mut found: BTreeMap<&Path, Vec<lsp::Diagnostic>> =
            owners.keys().map(|&path| (path, Vec::new())).collect();
        let mut waiting: BTreeSet<&Path> = BTreeSet::new();
        for owner in owners.values().copied().collect::<BTreeSet<_>>() {
            let module = &workspace.modules[owner];
            // An open file that several modules read shows the messages of one.
            let is_own = |path: &&Path| owners.get(path).is_none_or(|&own| own == owner);
            let Some(analysis) =
                module.analysis.as_ref().filter(|_| module.is_current && !workspace.may_be_fragment(owner))
            else {
                let read = module.analysis.iter().flat_map(Analysis::files).map(PathBuf::as_path);
                waiting.extend(read.chain(owners.keys().copied()).filter(is_own));
                continue;
            };
            for diagnostic in analysis.assembly.diagnostics() {
                let (path, converted) = convert(workspace, analysis, diagnostic);
                let list = found.entry(path).or_default();
                if is_own(&path) && !list.contains(&converted) {
                    list.push(converted);
                }
            }
        }
        let mut changes = Vec::new();
        let is_gone = |path: &Path| !found.contains_key(path) && !waiting.contains(path);
        self.0.retain(|path, old| {
            changes.extend(
                is_gone(path).then(|| lsp::PublishDiagnosticsParams::new(old.uri.clone(), Vec::new(), None)),
            );
            !is_gone(path)
        });
        for (path, diagnostics) in found.into_iter().filter(|(path, _)| !waiting.contains(path)) {
            let Some(uri) = workspace.uri(path) else { continue };
            let new = lsp::PublishDiagnosticsParams::new(
                uri,
                diagnostics,
                workspace.documents.get(path).map(|it| it.version),
            );
            if self.0.get(path) != Some(&new) {
                self.0.insert(path.to_owned(), new.clone());
                changes.push(new);
            }
        }
        changes
    }
}

/// A message that is about no line of a file goes at the top of the module.
fn convert<'a>(
    workspace: &Workspace,
    analysis: &'a Analysis,
    diagnostic: &Diagnostic,
) -> (&'a Path, lsp::Diagnostic) {
    let place =
        diagnostic.range().and_then(|range| Some((analysis.identity(&range.path)?, paths::range(range))));
    let (path, range) = place.unwrap_or((&analysis.job.sources[0], lsp::Range::default()));
    let label = diagnostic.label().map(|label| format!(" ({label})")).unwrap_or_default();
    let help: String = diagnostic.help().iter().map(|help| format!("\nhelp: {help}")).collect();
    let related = diagnostic.notes().filter_map(|note| {
        let location = workspace.location(analysis, note.range)?;
        Some(lsp::DiagnosticRelatedInformation { location, message: note.message.into() })
    });
    let converted = lsp::Diagnostic {
        range,
        severity: Some(match diagnostic.severity() {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            _ => lsp::DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code().name().into())),
        source: Some("mar64".into()),
        message: format!("{}{label}{help}", diagnostic.message()),
        related_information: Some(related.collect::<Vec<_>>()).filter(|all| !all.is_empty()),
        ..Default::default()
    };
    (path, converted)
}

/// The fixes of the messages on the lines that are asked about.
pub(super) fn fixes(view: View, asked: &lsp::CodeActionParams) -> Vec<lsp::CodeAction> {
    let View { workspace, analysis, .. } = view;
    let is_wanted =
        asked.context.only.as_ref().is_none_or(|kinds| kinds.contains(&lsp::CodeActionKind::QUICKFIX));
    if !is_wanted || !workspace.modules[view.module].is_current {
        return Vec::new();
    }
    let lines = asked.range.start.line..=asked.range.end.line;
    let is_here = |range: &mar64::SourceRange| *range.path == *view.path && lines.contains(&(range.line - 1));
    let mut actions: Vec<lsp::CodeAction> = Vec::new();
    for diagnostic in analysis.assembly.diagnostics().iter().filter(|it| it.range().is_some_and(is_here)) {
        for (rank, fix) in diagnostic.fixes().iter().enumerate() {
            let Some(lsp::Location { uri, range }) = workspace.location(analysis, &fix.range) else {
                continue;
            };
            let edit = Some(lsp::WorkspaceEdit::new(
                [(uri, vec![lsp::TextEdit::new(range, fix.text.clone())])].into(),
            ));
            let place = if is_here(&fix.range) { "" } else { " in the macro" };
            if actions.iter().all(|action| action.edit != edit) {
                actions.push(lsp::CodeAction {
                    title: format!("Write `{}`{place}", fix.text),
                    kind: Some(lsp::CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![convert(workspace, analysis, diagnostic).1]),
                    edit,
                    is_preferred: Some(rank == 0),
                    ..Default::default()
                });
            }
        }
    }
    actions
}
