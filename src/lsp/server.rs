//! The loop: messages are taken in order, while a second thread assembles.
//!
//! A request waits for its module to be assembled, but not for a runaway, and an edit cancels the work at hand.

use std::collections::{BTreeSet, VecDeque};
use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{self as lsp};
use serde_json::json;

use super::client::{self, Client};
use super::diagnostics::Published;
use super::documents::Document;
use super::worker::{Finished, Worker};
use super::workspace::Workspace;
use super::{paths, requests};

/// How long one assembly may keep a request waiting, if there is an earlier one to answer from.
const PATIENCE: Duration = Duration::from_secs(2);
/// How long it may keep an edit waiting behind that request.
const PATIENCE_OF_EDITS: Duration = Duration::from_millis(500);

enum Event {
    Message(Message),
    Finished(Finished),
    Disconnected,
}

struct Server {
    client: Client,
    worker: Worker,
    workspace: Workspace,
    queue: VecDeque<Message>,
    /// Whether the disk has been looked at on behalf of the first request of the queue.
    has_checked_disk: bool,
    published: Published,
    project_faults: BTreeSet<String>,
    is_shut_down: bool,
}

/// Serves until the client leaves, and says whether it asked for a shutdown first.
pub(super) fn run(client: Client, workspace: Workspace) -> io::Result<bool> {
    let (events, inbox) = mpsc::channel();
    let results = events.clone();
    thread::Builder::new().spawn(move || {
        let messages = client::messages().map(Event::Message);
        messages.chain([Event::Disconnected]).for_each(|event| _ = events.send(event));
    })?;
    let mut server = Server {
        client,
        worker: Worker::spawn(move |finished| _ = results.send(Event::Finished(finished)))?,
        workspace,
        queue: VecDeque::new(),
        has_checked_disk: false,
        published: Published::default(),
        project_faults: BTreeSet::new(),
        is_shut_down: false,
    };
    let mut is_connected = true;
    while is_connected || !server.queue.is_empty() || server.owes_messages() {
        let first = match is_connected && server.queue.is_empty() {
            true => inbox.recv().ok(),
            false => inbox.recv_timeout(PATIENCE_OF_EDITS / 5).ok(),
        };
        for event in first.into_iter().chain(inbox.try_iter()) {
            match event {
                Event::Message(message) => server.receive(message),
                Event::Finished(finished) => server.accept(finished),
                Event::Disconnected => is_connected = false,
            }
        }
        server.advance();
    }
    server.worker.cancel();
    Ok(server.is_shut_down)
}

impl Server {
    fn receive(&mut self, message: Message) {
        match message {
            Message::Notification(it) if it.method == notification::Cancel::METHOD => {
                let is_meant = |queued: &Message| match queued {
                    Message::Request(request) => json!(request.id) == it.params["id"],
                    _ => false,
                };
                if let Some(Message::Request(request)) =
                    self.queue.iter().position(is_meant).and_then(|at| self.queue.remove(at))
                {
                    self.client.refuse(request.id, ErrorCode::RequestCanceled, "the request was cancelled");
                }
            }
            Message::Response(_) => {}
            message => self.queue.push_back(message),
        }
    }

    /// Takes messages off the queue until one must wait, and sets the next assembly going.
    fn advance(&mut self) {
        let mut needs_all = false;
        while let Some(message) = self.queue.pop_front() {
            match message {
                Message::Request(request) => {
                    if let Some(waiting) = self.request(request) {
                        needs_all = requests::needs_every_module(&self.workspace, &waiting);
                        self.queue.push_front(waiting.into());
                        break;
                    }
                }
                Message::Notification(notification) => _ = self.notification(notification),
                Message::Response(_) => {}
            }
            self.has_checked_disk = false;
        }
        if self.worker.busy_for().is_none()
            && !self.is_shut_down
            && let Some(module) = self.workspace.next_job(needs_all)
        {
            self.worker.start(module, self.workspace.modules[module].job.clone(), self.workspace.overlay());
        }
    }

    /// Answers a request, or hands it back if it must wait.
    fn request(&mut self, request: Request) -> Option<Request> {
        if self.is_shut_down {
            self.client.refuse(request.id, ErrorCode::InvalidRequest, "the server has been shut down");
            return None;
        }
        if request.method == request::Shutdown::METHOD {
            if self.owes_messages() {
                return Some(request);
            }
            self.is_shut_down = true;
            self.worker.cancel();
            self.client.respond(request.id, ());
            return None;
        }
        let needs_all = requests::needs_every_module(&self.workspace, &request);
        if needs_all && !std::mem::replace(&mut self.has_checked_disk, true) {
            self.workspace.check_disk();
        }
        let owner = requests::document(&request).and_then(|path| self.workspace.owner(&path));
        let owner = owner.map(|index| &self.workspace.modules[index]);
        // A module that has never been assembled may turn out to include the document.
        if owner.is_some_and(|it| !it.is_current) || self.workspace.next_job(needs_all).is_some() {
            let waited = self.worker.busy_for().unwrap_or_default();
            let is_urgent = |message: &Message| match message {
                Message::Notification(it) => it.method == notification::DidChangeTextDocument::METHOD,
                Message::Request(it) => it.method == request::Shutdown::METHOD,
                Message::Response(_) => false,
            };
            if waited > PATIENCE_OF_EDITS && self.queue.iter().any(is_urgent) {
                self.client.refuse(request.id, ErrorCode::ContentModified, "the file has changed");
                return None;
            }
            if waited < PATIENCE || owner.is_some_and(|it| it.analysis.is_none()) {
                return Some(request);
            }
        }
        requests::answer(&self.workspace, &self.client, request);
        None
    }

    /// Whether the messages of an open file are on their way, and worth waiting for before the server ends.
    fn owes_messages(&self) -> bool {
        let workspace = &self.workspace;
        let mut owners = workspace.documents.keys().filter_map(|path| workspace.owner(path));
        !self.is_shut_down
            && self.worker.busy_for().is_none_or(|waited| waited < PATIENCE_OF_EDITS)
            && owners.any(|owner| !workspace.modules[owner].is_current)
    }

    /// One that cannot be read is passed over, as one that is not known is.
    fn notification(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let documents = &mut self.workspace.documents;
        let path = match method.as_str() {
            notification::DidOpenTextDocument::METHOD => {
                let item =
                    serde_json::from_value::<lsp::DidOpenTextDocumentParams>(params).ok()?.text_document;
                let path = paths::of_uri(&item.uri);
                documents.insert(path.clone(), Document::new(item.uri, item.version, &item.text));
                Some(path)
            }
            notification::DidChangeTextDocument::METHOD => {
                let params: lsp::DidChangeTextDocumentParams = serde_json::from_value(params).ok()?;
                let path = paths::of_uri(&params.text_document.uri);
                let document = documents.get_mut(&path)?;
                params.content_changes.iter().for_each(|change| document.apply(change));
                document.version = params.text_document.version;
                Some(path)
            }
            notification::DidCloseTextDocument::METHOD => {
                let params: lsp::DidCloseTextDocumentParams = serde_json::from_value(params).ok()?;
                Some(documents.remove_entry(&paths::of_uri(&params.text_document.uri))?.0)
            }
            notification::DidSaveTextDocument::METHOD | notification::DidChangeWatchedFiles::METHOD => None,
            notification::Initialized::METHOD => {
                self.client.watch_files();
                return None;
            }
            _ => return None,
        };
        self.worker.cancel();
        path.inspect(|path| self.workspace.touch(path));
        if method != notification::DidChangeTextDocument::METHOD {
            self.look_around();
        }
        Some(())
    }

    fn look_around(&mut self) {
        let faults = self.workspace.find_modules();
        for message in faults.difference(&self.project_faults).cloned() {
            self.client.notify::<notification::ShowMessage>(lsp::ShowMessageParams {
                typ: lsp::MessageType::ERROR,
                message,
            });
        }
        self.project_faults = faults;
        self.workspace.check_disk();
        self.publish();
    }

    fn accept(&mut self, finished: Finished) {
        let Some((index, analysis)) = self.worker.accept(finished) else { return };
        let is_first = self.workspace.update(index, analysis);
        self.publish();
        // The editor asks again about the file that was changed, but not about those that it bears on.
        let bears_on_others = self.workspace.documents.len() > 1 || is_first;
        let is_shown = self.workspace.documents.keys().any(|path| self.workspace.owner(path) == Some(index));
        if bears_on_others && is_shown {
            self.client.refresh_semantic_tokens();
        }
    }

    fn publish(&mut self) {
        for parameters in self.published.update(&self.workspace) {
            self.client.notify::<notification::PublishDiagnostics>(parameters);
        }
    }
}
