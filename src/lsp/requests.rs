//! Hands each request to the function that answers it.

use std::path::{Path, PathBuf};

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self, Request as _};
use lsp_types::{Position, TextDocumentIdentifier, TextDocumentPositionParams};
use mar64::index::{Index, Kind, Token};
use serde::Deserialize;

use super::analysis::Analysis;
use super::client::Client;
use super::documents::Document;
use super::workspace::Workspace;
use super::{completion, diagnostics, hover, navigation, paths, rename, semantic_tokens, structure};

/// An open document, in the module that it is judged in.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) workspace: &'a Workspace,
    pub(super) document: &'a Document,
    pub(super) module: usize,
    pub(super) analysis: &'a Analysis,
    pub(super) index: Index<'a>,
    /// As the library spells it.
    pub(super) path: &'a Path,
}

impl<'a> View<'a> {
    fn of(workspace: &'a Workspace, document: &TextDocumentIdentifier) -> Option<View<'a>> {
        let identity = paths::of_uri(&document.uri);
        let (document, module) = (workspace.documents.get(&identity)?, workspace.owner(&identity)?);
        let analysis = workspace.modules[module].analysis.as_ref()?;
        Some(View {
            workspace,
            document,
            module,
            analysis,
            index: analysis.index(),
            path: analysis.spelling(&identity)?,
        })
    }

    pub(super) fn token_at(&self, position: Position) -> Option<Token> {
        self.index.token_at(self.path, line(position), position.character)
    }
}

/// As the library counts lines.
pub(super) fn line(position: Position) -> u32 {
    position.line.saturating_add(1)
}

pub(super) fn document(request: &Request) -> Option<PathBuf> {
    Some(paths::of_uri(&request.params["textDocument"]["uri"].as_str()?.parse().ok()?))
}

/// Whether the answer can lie in modules other than that of the request's document.
pub(super) fn needs_every_module(workspace: &Workspace, request: &Request) -> bool {
    let kind = || {
        let place = TextDocumentPositionParams::deserialize(&request.params).ok()?;
        Some(View::of(workspace, &place.text_document)?.token_at(place.position)?.kind)
    };
    match request.method.as_str() {
        request::GotoDefinition::METHOD => kind() == Some(Kind::External),
        request::References::METHOD | request::Rename::METHOD | request::PrepareRenameRequest::METHOD => true,
        method => method == request::WorkspaceSymbolRequest::METHOD,
    }
}

/// A refusal has its reason.
pub(super) type Answer<T> = Result<Option<T>, String>;

pub(super) fn answer(workspace: &Workspace, client: &Client, request: Request) {
    let view = |document: &TextDocumentIdentifier| View::of(workspace, document);
    let at = |place: &TextDocumentPositionParams| Some((view(&place.text_document)?, place.position));
    macro_rules! methods {
        ($($method:ident($parameters:ident) => $answer:expr,)*) => {
            match request.method.as_str() {
                $(request::$method::METHOD => respond::<request::$method, _>(client, request, |$parameters| $answer),)*
                _ => client.refuse(request.id, ErrorCode::MethodNotFound, "no such method"),
            }
        };
    }
    let is_nested =
        client.capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true;
    let signatures = &client.capabilities["textDocument"]["signatureHelp"]["signatureInformation"];
    let takes_offsets = signatures["parameterInformation"]["labelOffsetSupport"] == true;
    methods! {
        GotoDefinition(it) => Ok(at(&it.text_document_position_params).and_then(navigation::definition)),
        References(it) => {
            let with_definitions = it.context.include_declaration;
            Ok(at(&it.text_document_position).and_then(|at| navigation::references(at, with_definitions)))
        },
        DocumentHighlightRequest(it) => {
            Ok(at(&it.text_document_position_params).and_then(navigation::highlights))
        },
        HoverRequest(it) => Ok(at(&it.text_document_position_params).and_then(hover::hover)),
        Completion(it) => Ok(at(&it.text_document_position).and_then(completion::complete)),
        SignatureHelpRequest(it) => {
            Ok(at(&it.text_document_position_params).and_then(|at| completion::signature(at, takes_offsets)))
        },
        DocumentSymbolRequest(it) => Ok(view(&it.text_document).map(|view| structure::symbols(view, is_nested))),
        WorkspaceSymbolRequest(it) => Ok(Some(structure::workspace_symbols(workspace, &it.query))),
        FoldingRangeRequest(it) => Ok(view(&it.text_document).map(structure::folds)),
        CodeActionRequest(it) => Ok(view(&it.text_document).map(|view| diagnostics::fixes(view, &it))),
        PrepareRenameRequest(it) => at(&it).map_or(Ok(None), rename::prepare),
        Rename(it) => at(&it.text_document_position).map_or(Ok(None), |at| rename::rename(at, &it.new_name)),
        SemanticTokensFullRequest(it) => {
            Ok(view(&it.text_document).map(|view| semantic_tokens::on_lines(view, 1..=u32::MAX)))
        },
        SemanticTokensRangeRequest(it) => {
            let lines = line(it.range.start)..=line(it.range.end);
            Ok(view(&it.text_document).map(|view| semantic_tokens::on_lines(view, lines)))
        },
    }
}

fn respond<R: request::Request, T: serde::Serialize>(
    client: &Client,
    request: Request,
    answer: impl FnOnce(R::Params) -> Answer<T>,
) {
    match serde_json::from_value(request.params).map(answer) {
        Ok(Ok(result)) => client.respond(request.id, result),
        Ok(Err(reason)) => client.refuse(request.id, ErrorCode::RequestFailed, &reason),
        Err(error) => client.refuse(request.id, ErrorCode::InvalidParams, &error.to_string()),
    }
}
