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

use std::error::Error;
use std::process::ExitCode;

use lsp_server::Connection;
use lsp_types as lsp;
use serde_json::{Value, json};

/// Serves on standard input and output until the client leaves. `options` are those of every module, before
/// a project file adds to them.
pub(crate) fn serve(options: mar64::Options) -> ExitCode {
    let (connection, threads) = Connection::stdio();
    match run(connection, options).and_then(|was_shut_down| Ok(threads.join().map(|()| was_shut_down)?)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("mar64: the language server has stopped: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(connection: Connection, options: mar64::Options) -> Result<bool, Box<dyn Error>> {
    let (id, parameters) = connection.initialize_start()?;
    let information = json!({ "name": "mar64", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": information }))?;
    let workspace = workspace::Workspace::new(options, folders(&parameters));
    Ok(server::run(connection, workspace, parameters["capabilities"].clone())?)
}

/// The folders that the editor has open.
fn folders(parameters: &Value) -> Vec<std::path::PathBuf> {
    let folders =
        parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
    let uris = folders.chain([&parameters["rootUri"]]).filter_map(|uri| uri.as_str()?.parse().ok());
    uris.map(|uri| paths::of_uri(&uri)).collect()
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
