//! A client of `mar64 --lsp`, in a folder of its own.

use std::collections::HashMap;
use std::io::{BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::support::Scratch;

/// Only so that a server that has hung fails its test.
const LONGEST_WAIT: Duration = Duration::from_secs(300);

pub(super) struct Client {
    pub(super) scratch: Scratch,
    server: Child,
    inbox: Receiver<Message>,
    last_id: i32,
    /// The version and the text of each open file.
    buffers: HashMap<String, (i32, String)>,
    /// The latest, by URI.
    pub(super) published: HashMap<String, Value>,
    pub(super) shown: Vec<String>,
    pub(super) capabilities: Value,
}

impl Client {
    /// A server for a workspace that holds `files`.
    pub(super) fn with(files: &[(&str, &str)]) -> Client {
        let scratch = Scratch::new();
        files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
        let mut command = scratch.mar64_command();
        let mut server = command.arg("--lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, inbox)) = (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).ok()?).try_for_each(|it| sender.send(it).ok())
        });
        let (buffers, published, shown, capabilities) = Default::default();
        let mut client =
            Client { scratch, server, inbox, last_id: 0, buffers, published, shown, capabilities };
        let capabilities = json!({ "textDocument": {
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
        } });
        let result =
            client.request("initialize", json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client.capabilities = result.unwrap()["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// A server with `text` open as `main.mar`, which is not on the disk.
    pub(super) fn editing(text: &str) -> Client {
        let mut client = Client::with(&[]);
        client.open_as("main.mar", text);
        client
    }

    pub(super) fn uri(&self, name: &str) -> String {
        let root = self.scratch.root().canonicalize().unwrap();
        format!("file://{}/{}", root.display(), name.replace(' ', "%20"))
    }

    pub(super) fn notify(&mut self, method: &str, parameters: Value) {
        self.write(Notification::new(method.into(), parameters).into());
    }

    fn write(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub(super) fn write_body(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    pub(super) fn send(&mut self, method: &str, parameters: Value) -> i32 {
        self.last_id += 1;
        self.write(Request::new(self.last_id.into(), method.into(), parameters).into());
        self.last_id
    }

    /// The result, or the code and the message of the error.
    pub(super) fn response(&mut self, id: i32) -> Result<Value, (i32, String)> {
        loop {
            if let Some(response) = self.receive().filter(|response| response.id == id.into()) {
                return response.response_result.map_err(|error| (error.code, error.message));
            }
        }
    }

    pub(super) fn request(&mut self, method: &str, parameters: Value) -> Result<Value, (i32, String)> {
        let id = self.send(method, parameters);
        self.response(id)
    }

    fn receive(&mut self) -> Option<Response> {
        match self.inbox.recv_timeout(LONGEST_WAIT).expect("the server has stopped") {
            Message::Response(response) => return Some(response),
            Message::Notification(Notification { method, params }) if method == "window/showMessage" => {
                self.shown.push(params["message"].as_str().unwrap().into())
            }
            Message::Notification(it) => {
                _ = self.published.insert(it.params["uri"].as_str()?.into(), it.params)
            }
            Message::Request(request) => {
                panic!("the server asked for {}, which was not offered", request.method)
            }
        }
        None
    }

    pub(super) fn open(&mut self, name: &str) {
        self.open_as(name, &self.text(name));
    }

    pub(super) fn open_as(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), (1, text.into()));
        let item = json!({ "uri": self.uri(name), "languageId": "macro64", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(super) fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    /// Replaces the first `old` in an open file, as an editor would report that.
    pub(super) fn edit(&mut self, name: &str, old: &str, new: &str) {
        let uri = self.uri(name);
        let (version, text) = self.buffers.get_mut(name).unwrap();
        let start = text.find(old).unwrap();
        let range = json!({ "start": position(text, start), "end": position(text, start + old.len()) });
        text.replace_range(start..start + old.len(), new);
        *version += 1;
        let parameters = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [{ "range": range, "text": new }] });
        self.notify("textDocument/didChange", parameters);
    }

    pub(super) fn text(&self, name: &str) -> String {
        self.buffers
            .get(name)
            .map_or_else(|| String::from_utf8(self.scratch.read(name)).unwrap(), |it| it.1.clone())
    }

    pub(super) fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// The place of the `|` in `context`, the rest of which is in the file.
    #[track_caller]
    pub(super) fn at(&self, name: &str, context: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&context.replace('|', "")).expect("the context is in the file");
        json!({ "textDocument": { "uri": self.uri(name) }, "position": position(&text, start + context.find('|').unwrap()) })
    }

    #[track_caller]
    pub(super) fn ask(&mut self, method: &str, name: &str, context: &str) -> Value {
        let mut parameters = self.at(name, context);
        parameters["context"] = json!({ "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false });
        self.request(&format!("textDocument/{method}"), parameters).unwrap()
    }

    /// Waits until every module has been assembled as it now is.
    pub(super) fn settle(&mut self) {
        self.request("workspace/symbol", json!({ "query": "" })).unwrap();
    }

    /// Those that the editor would be showing, once it has those of each open file's last version.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let versions: Vec<_> =
            self.buffers.iter().map(|(name, (version, _))| (self.uri(name), *version)).collect();
        while !versions
            .iter()
            .all(|(uri, version)| self.published.get(uri).is_some_and(|it| it["version"] == *version))
        {
            self.receive();
        }
        self.settle();
        self.published
            .get(&self.uri(name))
            .map_or_else(Vec::new, |it| it["diagnostics"].as_array().unwrap().clone())
    }

    /// Each as `LINE:CODE`.
    pub(super) fn codes(&mut self, name: &str) -> Vec<String> {
        let code = |it: &Value| {
            format!("{}:{}", it["range"]["start"]["line"].as_u64().unwrap() + 1, it["code"].as_str().unwrap())
        };
        self.diagnostics(name).iter().map(code).collect()
    }

    /// A location as `FILE:LINE:TEXT`, where the text is what its range covers.
    pub(super) fn place(&self, location: &Value) -> String {
        let name = location["uri"].as_str().unwrap().strip_prefix(&self.uri("")).unwrap().replace("%20", " ");
        let (text, range) = (self.text(&name), &location["range"]);
        let covered = &text[offset(&text, &range["start"])..offset(&text, &range["end"])];
        format!("{name}:{}:{covered}", range["start"]["line"].as_u64().unwrap() + 1)
    }

    #[track_caller]
    pub(super) fn places(&mut self, method: &str, name: &str, context: &str) -> Vec<String> {
        let locations = self.ask(method, name, context);
        locations.as_array().into_iter().flatten().map(|location| self.place(location)).collect()
    }

    /// The text of a file after a workspace edit.
    pub(super) fn after(&self, edit: &Value, name: &str) -> String {
        let mut text = self.text(name);
        for change in edit["changes"][self.uri(name)].as_array().into_iter().flatten().rev() {
            let range = offset(&text, &change["range"]["start"])..offset(&text, &change["range"]["end"]);
            text.replace_range(range, change["newText"].as_str().unwrap());
        }
        text
    }

    /// Sends `exit`, and returns the status.
    pub(super) fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

fn offset(text: &str, wanted: &Value) -> usize {
    let mut offsets = text.char_indices().map(|(at, _)| at).chain([text.len()]);
    offsets.find(|&at| position(text, at) == *wanted).unwrap_or_else(|| panic!("{wanted} is not in the text"))
}
