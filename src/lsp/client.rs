//! The editor, on standard input and output: what it sends, what it can do, and what is sent to it.

use std::io::{self, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::{self as lsp, request};
use serde::Serialize;
use serde_json::{Value, json};

use super::{paths, project};

/// The client's messages, until it leaves. One that is not JSON, or no message, is passed over.
pub(super) fn messages() -> impl Iterator<Item = Message> {
    let mut input = io::stdin().lock();
    let next = move || loop {
        match Message::read(&mut input) {
            Err(error) if error.kind() == io::ErrorKind::InvalidData => eprintln!("mar64: {error}"),
            message => return message.ok().flatten(),
        }
    };
    let escaped = |mut message: Message| {
        if let Message::Request(Request { params, .. }) | Message::Notification(Notification { params, .. }) =
            &mut message
        {
            paths::escape_uris(params);
        }
        message
    };
    std::iter::from_fn(next)
        .map(escaped)
        .take_while(|it| !matches!(it, Message::Notification(it) if it.method == notification::Exit::METHOD))
}

#[derive(Default)]
pub(super) struct Client {
    pub(super) capabilities: Value,
    requests_sent: i32,
}

impl Client {
    /// A [`Response`] would hold the result as a tree of values, which takes most of the time of a long one.
    pub(super) fn respond(&self, id: RequestId, result: impl Serialize) {
        #[derive(Serialize)]
        struct Success<T> {
            jsonrpc: &'static str,
            id: RequestId,
            result: T,
        }
        let body = serde_json::to_string(&Success { jsonrpc: "2.0", id, result }).unwrap_or_default();
        let mut output = io::stdout().lock();
        _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
    }

    pub(super) fn refuse(&self, id: RequestId, code: ErrorCode, reason: &str) {
        self.send(Response::new_err(id, code as i32, reason.into()).into());
    }

    pub(super) fn notify<N: notification::Notification>(&self, parameters: N::Params) {
        self.send(Notification::new(N::METHOD.into(), parameters).into());
    }

    /// If the client has stopped reading, it will soon be found to have gone.
    fn send(&self, message: Message) {
        _ = message.write(&mut io::stdout().lock());
    }

    pub(super) fn watch_files(&mut self) {
        if self.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            let names = [project::FILE_NAME, "*.{mar,MAR,m64,M64,max,MAX,mlb,MLB}"];
            let watchers = names.map(|name| json!({ "globPattern": format!("**/{name}") }));
            let registrations = vec![lsp::Registration {
                id: "files".into(),
                method: notification::DidChangeWatchedFiles::METHOD.into(),
                register_options: Some(json!({ "watchers": watchers })),
            }];
            self.ask::<request::RegisterCapability>(lsp::RegistrationParams { registrations });
        }
    }

    pub(super) fn refresh_semantic_tokens(&mut self) {
        if self.capabilities["workspace"]["semanticTokens"]["refreshSupport"] == true {
            self.ask::<request::SemanticTokensRefresh>(());
        }
    }

    /// No answer matters.
    fn ask<R: request::Request>(&mut self, parameters: R::Params) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        self.send(Request::new(self.requests_sent.into(), R::METHOD.into(), parameters).into());
    }
}
