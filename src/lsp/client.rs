//! The editor: what it can do, and what is sent to it.

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::{self as lsp, request};
use serde_json::{Value, json};

use super::project;

pub(super) struct Client {
    send: Box<dyn Fn(Message)>,
    pub(super) capabilities: Value,
    requests_sent: i32,
}

impl Client {
    pub(super) fn new(send: impl Fn(Message) + 'static, capabilities: Value) -> Client {
        Client { send: Box::new(send), capabilities, requests_sent: 0 }
    }

    pub(super) fn respond(&self, response: Response) {
        (self.send)(response.into());
    }

    pub(super) fn refuse(&self, request: Request, code: ErrorCode, reason: &str) {
        self.respond(Response::new_err(request.id, code as i32, reason.into()));
    }

    pub(super) fn notify<N: notification::Notification>(&self, parameters: N::Params) {
        (self.send)(Notification::new(N::METHOD.into(), parameters).into());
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
        (self.send)(Request::new(self.requests_sent.into(), R::METHOD.into(), parameters).into());
    }
}
