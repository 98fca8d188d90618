//! The loop: messages are taken in order, while a second thread assembles.
//!
//! A request waits for its module to be assembled, but not for a runaway, and an edit cancels the work at hand.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{self as lsp};
use serde_json::{Value, json};

use super::analysis::{Analysis, Job};
use super::diagnostics::Published;
use super::documents::{Document, Overlay};
use super::workspace::Workspace;
use super::{paths, requests};

/// How long one assembly may keep a request waiting, if there is an earlier one to answer from.
const PATIENCE: Duration = Duration::from_secs(2);
/// How long it may keep an edit waiting behind that request.
const PATIENCE_OF_EDITS: Duration = Duration::from_millis(500);
const WORKER_STACK: usize = 8 << 20;

enum Event {
    Message(Message),
    /// With the flag that would have cancelled it.
    Analysed(Box<Analysis>, Arc<AtomicBool>),
    Disconnected,
}

struct Running {
    module: usize,
    since: Instant,
    cancel: Arc<AtomicBool>,
}

struct Server {
    send: Box<dyn Fn(Message)>,
    jobs: Sender<(Job, Overlay, Arc<AtomicBool>)>,
    workspace: Workspace,
    queue: VecDeque<Message>,
    /// Whether the disk has been looked at on behalf of the first request of the queue.
    has_checked_disk: bool,
    running: Option<Running>,
    published: Published,
    project_faults: BTreeSet<String>,
    /// The client's.
    capabilities: Value,
    requests_sent: i32,
    is_shut_down: bool,
}

/// Serves until the client leaves, and says whether it asked for a shutdown first.
pub(super) fn run(
    Connection { sender, receiver }: Connection,
    workspace: Workspace,
    capabilities: &Value,
) -> bool {
    let ((events, inbox), (jobs, work)) =
        (mpsc::channel(), mpsc::channel::<(Job, Overlay, Arc<AtomicBool>)>());
    let results = events.clone();
    thread::spawn(move || {
        receiver
            .iter()
            .map(Event::Message)
            .chain([Event::Disconnected])
            .try_for_each(|it| events.send(it).ok())
    });
    let worker = thread::Builder::new().stack_size(WORKER_STACK).spawn(move || {
        let analyse = |(job, files, cancel): (Job, _, _)| {
            Some(Event::Analysed(job.run(files, &cancel)?.into(), cancel))
        };
        work.into_iter().filter_map(analyse).try_for_each(|event| results.send(event).ok())
    });
    let mut server = Server {
        // If the client has stopped reading, it will soon be found to have gone.
        send: Box::new(move |message| _ = sender.send(message)),
        jobs,
        workspace,
        queue: VecDeque::new(),
        has_checked_disk: false,
        running: None,
        published: Published::default(),
        project_faults: BTreeSet::new(),
        capabilities: capabilities.clone(),
        requests_sent: 0,
        is_shut_down: false,
    };
    server.watch_files();
    let mut is_connected = worker.is_ok();
    while is_connected || !server.queue.is_empty() {
        let first = match server.queue.is_empty() {
            true => inbox.recv().ok(),
            false => inbox.recv_timeout(PATIENCE_OF_EDITS / 5).ok(),
        };
        for event in first.into_iter().chain(inbox.try_iter()) {
            match event {
                Event::Message(message) => server.receive(message),
                Event::Analysed(analysis, cancel) => server.accept(*analysis, &cancel),
                Event::Disconnected => is_connected = false,
            }
        }
        server.advance();
    }
    server.cancel();
    server.is_shut_down
}

impl Server {
    fn receive(&mut self, message: Message) {
        match message {
            Message::Notification(it) if it.method == notification::Cancel::METHOD => {
                let is_meant = |queued: &Message| matches!(queued, Message::Request(request) if json!(request.id) == it.params["id"]);
                if let Some(Message::Request(request)) =
                    self.queue.iter().position(is_meant).and_then(|at| self.queue.remove(at))
                {
                    self.refuse(request, ErrorCode::RequestCanceled, "the request was cancelled");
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
        if let Some(module) =
            self.workspace.next_job(needs_all).filter(|_| self.running.is_none() && !self.is_shut_down)
        {
            let cancel = Arc::new(AtomicBool::new(false));
            let job =
                (self.workspace.modules[module].job.clone(), self.workspace.overlay(), Arc::clone(&cancel));
            self.running =
                self.jobs.send(job).ok().map(|()| Running { module, since: Instant::now(), cancel });
        }
    }

    /// Answers a request, or hands it back if it must wait.
    fn request(&mut self, request: Request) -> Option<Request> {
        if self.is_shut_down {
            self.refuse(request, ErrorCode::InvalidRequest, "the server has been shut down");
            return None;
        }
        if request.method == request::Shutdown::METHOD {
            self.is_shut_down = true;
            self.cancel();
            (self.send)(Response::new_ok(request.id, ()).into());
            return None;
        }
        let needs_all = requests::needs_every_module(&self.workspace, &request);
        if needs_all && !std::mem::replace(&mut self.has_checked_disk, true) {
            self.workspace.check_disk();
        }
        let owner = requests::document(&request).and_then(|path| self.workspace.owner(&path));
        let owner = owner.map(|index| &self.workspace.modules[index]);
        if owner.is_some_and(|it| !it.is_current) || (needs_all && self.workspace.next_job(true).is_some()) {
            let waited = self.running.as_ref().map_or(Duration::ZERO, |running| running.since.elapsed());
            let is_urgent = |message: &Message| match message {
                Message::Notification(it) => it.method == notification::DidChangeTextDocument::METHOD,
                Message::Request(it) => it.method == request::Shutdown::METHOD,
                Message::Response(_) => false,
            };
            if waited > PATIENCE_OF_EDITS && self.queue.iter().any(is_urgent) {
                self.refuse(request, ErrorCode::ContentModified, "the file has changed");
                return None;
            }
            if waited < PATIENCE || owner.is_some_and(|it| it.analysis.is_none()) {
                return Some(request);
            }
        }
        (self.send)(requests::answer(&self.workspace, &self.capabilities, request).into());
        None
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
            _ => return None,
        };
        self.cancel();
        path.inspect(|path| self.workspace.touch(path));
        if method != notification::DidChangeTextDocument::METHOD {
            self.look_around();
        }
        Some(())
    }

    fn look_around(&mut self) {
        let faults = self.workspace.find_modules();
        for message in faults.difference(&self.project_faults).cloned() {
            self.notify::<notification::ShowMessage>(lsp::ShowMessageParams {
                typ: lsp::MessageType::ERROR,
                message,
            });
        }
        self.project_faults = faults;
        self.workspace.check_disk();
        self.publish();
    }

    fn cancel(&mut self) {
        if let Some(running) = self.running.take() {
            running.cancel.store(true, Ordering::Relaxed);
        }
    }

    fn accept(&mut self, analysis: Analysis, cancel: &Arc<AtomicBool>) {
        let Some(Running { module: index, .. }) = self.running.take_if(|it| Arc::ptr_eq(&it.cancel, cancel))
        else {
            return;
        };
        let module = &mut self.workspace.modules[index];
        let earlier = module.analysis.replace(analysis);
        module.is_current = true;
        self.publish();
        // The editor asks again about the file that was changed, but not about those that it bears on.
        let bears_on_others = self.workspace.documents.len() > 1 || earlier.is_none();
        let is_shown = self.workspace.documents.keys().any(|path| self.workspace.owner(path) == Some(index));
        if bears_on_others
            && is_shown
            && self.capabilities["workspace"]["semanticTokens"]["refreshSupport"] == true
        {
            self.ask::<request::SemanticTokensRefresh>(());
        }
    }

    fn publish(&mut self) {
        for parameters in self.published.update(&self.workspace) {
            self.notify::<notification::PublishDiagnostics>(parameters);
        }
    }

    fn watch_files(&mut self) {
        if self.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
            let watchers = ["**/mar64.toml", "**/*.{mar,MAR,m64,M64,max,MAX,mlb,MLB}"]
                .map(|it| json!({ "globPattern": it }));
            let registration = lsp::Registration {
                id: "files".into(),
                method: notification::DidChangeWatchedFiles::METHOD.into(),
                register_options: Some(json!({ "watchers": watchers })),
            };
            self.ask::<request::RegisterCapability>(lsp::RegistrationParams {
                registrations: vec![registration],
            });
        }
    }

    fn refuse(&self, request: Request, code: ErrorCode, reason: &str) {
        (self.send)(Response::new_err(request.id, code as i32, reason.into()).into());
    }

    fn notify<N: notification::Notification>(&self, parameters: N::Params) {
        (self.send)(Notification::new(N::METHOD.into(), parameters).into());
    }

    fn ask<R: request::Request>(&mut self, parameters: R::Params) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        (self.send)(Request::new(self.requests_sent.into(), R::METHOD.into(), parameters).into());
    }
}
