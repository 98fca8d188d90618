//! The language server. Every answer comes from a real assembly of the editor's buffers.
//!
//! [`server`] takes the messages in order. The [`workspace`] knows which modules there are and which need
//! assembling again, and the [`worker`] makes an [`analysis`] of each. A request is a function of those, in
//! the file of its topic.

mod analysis;
mod client;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod paths;
mod project;
mod rename;
mod requests;
mod semantic_tokens;
mod server;
mod structure;
mod worker;
mod workspace;

use std::path::PathBuf;
use std::process::ExitCode;

use lsp_server::{ErrorCode, Message};
use lsp_types as lsp;
use lsp_types::request::{Initialize, Request};
use serde_json::{Value, json};

/// Serves on standard input and output until the client leaves. `options` are those of every module, before
/// a project file adds to them.
pub(crate) fn serve(options: mar64::Options) -> ExitCode {
    let mut client = client::Client::default();
    let Some(folders) = initialize(&mut client) else { return ExitCode::FAILURE };
    match server::run(client, workspace::Workspace::new(options, folders)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("mar64: the language server cannot start: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Waits for the client's first request, and returns the folders that it names.
fn initialize(client: &mut client::Client) -> Option<Vec<PathBuf>> {
    let request = client::messages().find_map(|message| match message {
        Message::Request(request) if request.method == Initialize::METHOD => Some(request),
        Message::Request(request) => {
            client.refuse(request.id, ErrorCode::ServerNotInitialized, "`initialize` must come first");
            None
        }
        _ => None,
    })?;
    client.capabilities = request.params["capabilities"].clone();
    let information = json!({ "name": "mar64", "version": env!("CARGO_PKG_VERSION") });
    client.respond(request.id, json!({ "capabilities": capabilities(), "serverInfo": information }));
    Some(folders(&request.params))
}

/// The folders that the editor has open.
fn folders(parameters: &Value) -> Vec<PathBuf> {
    let folders =
        parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
    let uris = folders.chain([&parameters["rootUri"]]).filter_map(|uri| uri.as_str()?.parse().ok());
    let plain = parameters["rootPath"].as_str().map(|path| paths::identity(path.as_ref()));
    uris.map(|uri| paths::of_uri(&uri)).chain(plain).collect()
}

fn capabilities() -> lsp::ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let synchronization = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        save: Some(lsp::TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let semantic_tokens = lsp::SemanticTokensOptions {
        legend: semantic_tokens::legend(),
        range: Some(true),
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    lsp::ServerCapabilities {
        text_document_sync: Some(synchronization.into()),
        definition_provider: Some(lsp::OneOf::Left(true)),
        references_provider: Some(lsp::OneOf::Left(true)),
        document_highlight_provider: Some(lsp::OneOf::Left(true)),
        hover_provider: Some(true.into()),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: characters(".$%"),
            ..Default::default()
        }),
        signature_help_provider: Some(lsp::SignatureHelpOptions {
            trigger_characters: characters(" ,="),
            ..Default::default()
        }),
        document_symbol_provider: Some(lsp::OneOf::Left(true)),
        workspace_symbol_provider: Some(lsp::OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        code_action_provider: Some(true.into()),
        rename_provider: Some(lsp::OneOf::Right(lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        ..Default::default()
    }
}
