//! A small editor that drives `resolint lsp` over standard input and output.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Write},
    ops::Range,
    path::Path,
    process::{Child, ChildStdin, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

/// Only a broken server takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The file's URI, with every byte but letters, digits and `/.-_` escaped.
pub fn uri_of(path: &Path) -> String {
    let mut bytes = path.as_os_str().as_encoded_bytes().to_vec();
    if cfg!(windows) {
        // As VS Code spells it: `/c:/a`.
        bytes[0].make_ascii_lowercase();
        bytes = [b'/'].into_iter().chain(bytes).map(|byte| if byte == b'\\' { b'/' } else { byte }).collect();
    }
    let escaped = bytes.iter().map(|&byte| {
        let is_plain = byte.is_ascii_alphanumeric() || b"/.-_".contains(&byte);
        if is_plain { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    });
    format!("file://{}", escaped.collect::<String>())
}

/// What the editor holds of an open file.
pub struct Buffer {
    pub text: String,
    pub version: i64,
}

pub struct Editor {
    server: Child,
    input: Option<ChildStdin>,
    inbox: Receiver<Value>,
    requests: i64,
    responses: HashMap<i64, Value>,
    counts_bytes: bool,
    pub server_capabilities: Value,
    /// By URI.
    pub buffers: HashMap<String, Buffer>,
    /// All that the user was shown.
    pub messages: Vec<String>,
    /// The titles of the work whose progress was shown.
    pub progress: Vec<String>,
    /// The answer to the server's questions.
    pub choice: Value,
    /// The parameters of the latest notification or request with each method and URI; `""` if it has no URI.
    latest: HashMap<(String, String), Value>,
}

impl Editor {
    /// Starts `server` with `folder` as the workspace.
    pub fn start(mut server: Command, folder: &Path, mut settings: Value, capabilities: Value) -> Self {
        let mut server = server.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        thread::spawn(
            move || while read_message(&mut output).is_some_and(|message| sender.send(message).is_ok()) {},
        );
        let mut editor = Self {
            input: server.stdin.take(),
            server,
            inbox,
            requests: 0,
            responses: HashMap::new(),
            counts_bytes: false,
            server_capabilities: Value::Null,
            buffers: HashMap::new(),
            messages: Vec::new(),
            progress: Vec::new(),
            choice: Value::Null,
            latest: HashMap::new(),
        };
        settings["statusNotifications"] = json!(true);
        let parameters = json!({"capabilities": capabilities, "rootUri": uri_of(folder), "initializationOptions": settings});
        let answer = editor.request("initialize", parameters).unwrap();
        editor.counts_bytes = answer["capabilities"]["positionEncoding"] == "utf-8";
        editor.server_capabilities = answer["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn full_capabilities() -> Value {
        json!({
            "window": {"workDoneProgress": true, "showDocument": {"support": true}},
            "workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}},
            "textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}, "dataSupport": true}},
        })
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.write(&json!({"jsonrpc": "2.0", "method": method, "params": parameters}));
    }

    /// Sends a request without waiting, and returns its id.
    pub fn send(&mut self, method: &str, parameters: Value) -> i64 {
        self.requests += 1;
        self.write(&json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": parameters}));
        self.requests
    }

    /// The result of a request, or the message of its error.
    pub fn response(&mut self, id: i64) -> Result<Value, String> {
        self.wait_until("a response", |editor| editor.responses.contains_key(&id));
        let mut response = self.responses.remove(&id).unwrap();
        response["error"]["message"]
            .as_str()
            .map(str::to_owned)
            .map_or_else(|| Ok(response["result"].take()), Err)
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        let id = self.send(method, parameters);
        self.response(id)
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.buffers.insert(uri.to_owned(), Buffer { text: text.to_owned(), version: 1 });
        self.latest.retain(|(_, about), _| about != uri);
        let document = json!({"uri": uri, "languageId": "", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn close(&mut self, uri: &str) {
        self.buffers.remove(uri);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    /// Replaces some bytes of an open file, and tells the server.
    pub fn edit(&mut self, uri: &str, bytes: Range<usize>, text: &str) {
        let range = json!({"start": self.position(uri, bytes.start), "end": self.position(uri, bytes.end)});
        self.edit_at(uri, bytes, &range, text);
    }

    /// As [`Self::edit`], with the protocol's range worked out beforehand.
    pub fn edit_at(&mut self, uri: &str, bytes: Range<usize>, range: &Value, text: &str) {
        let buffer = self.buffers.get_mut(uri).unwrap();
        buffer.text.replace_range(bytes, text);
        buffer.version += 1;
        let document = json!({"uri": uri, "version": buffer.version});
        let changes = json!([{"range": range, "text": text}]);
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// Applies a workspace edit, first opening the files that it changes.
    pub fn apply(&mut self, edit: &Value) {
        let changes = edit["documentChanges"].as_array().unwrap();
        for change in changes {
            let uri = change["textDocument"]["uri"].as_str().unwrap();
            let path = uri
                .strip_prefix(if cfg!(windows) { "file:///" } else { "file://" })
                .unwrap_or(uri)
                .replace("%3A", ":");
            let version = self.buffers.get(uri).map(|buffer| buffer.version);
            assert_eq!(change["textDocument"]["version"], json!(version), "the edit names another version");
            if version.is_none() {
                self.open(uri, &std::fs::read_to_string(path).unwrap());
            }
            for edit in change["edits"].as_array().unwrap().iter().rev() {
                self.edit(uri, self.bytes(uri, &edit["range"]), edit["newText"].as_str().unwrap());
            }
        }
    }

    pub fn position(&self, uri: &str, offset: usize) -> Value {
        let before = &self.buffers[uri].text[..offset];
        let line = &before[before.rfind('\n').map_or(0, |newline| newline + 1)..];
        let column = if self.counts_bytes { line.len() } else { line.encode_utf16().count() };
        json!({"line": before.matches('\n').count(), "character": column})
    }

    /// The bytes of an open file that a range covers.
    pub fn bytes(&self, uri: &str, range: &Value) -> Range<usize> {
        let text = &self.buffers[uri].text;
        let [start, end] = [&range["start"], &range["end"]].map(|position| {
            let [line, column] =
                ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
            let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
            let units: Vec<u16> = text[start..].encode_utf16().take(column).collect();
            start + if self.counts_bytes { column } else { String::from_utf16(&units).unwrap().len() }
        });
        start..end
    }

    /// The parameters of the latest such notification about `uri`, or null.
    pub fn latest(&self, method: &str, uri: &str) -> &Value {
        self.latest.get(&(method.to_owned(), uri.to_owned())).unwrap_or(&Value::Null)
    }

    pub fn status(&self, uri: &str) -> &Value {
        self.latest("resolint/status", uri)
    }

    pub fn diagnostics(&self, uri: &str) -> &[Value] {
        self.latest("textDocument/publishDiagnostics", uri)["diagnostics"]
            .as_array()
            .map_or(&[], Vec::as_slice)
    }

    /// Waits until the buffer's errors are in.
    pub fn await_errors(&mut self, uri: &str) {
        self.wait_until("the errors", |editor| editor.status(uri)["version"] == editor.buffers[uri].version);
    }

    /// Waits until the buffer's findings are in as well.
    pub fn await_findings(&mut self, uri: &str) {
        self.await_errors(uri);
        self.wait_until("the findings", |editor| editor.status(uri)["busy"] == false);
    }

    /// Waits until the server has dealt with all that was sent, and has nothing left to do.
    pub fn settle(&mut self) {
        // News comes in order, so that of an unrelated buffer comes after all that is under way.
        let barrier = format!("untitled:barrier-{}.cnf", self.requests);
        self.requests += 1;
        self.open(&barrier, "x");
        self.await_errors(&barrier);
        self.close(&barrier);
        self.wait_until("quiet", |editor| {
            editor.buffers.keys().all(|uri| editor.status(uri)["busy"] == false)
        });
    }

    pub fn await_message(&mut self, part: &str) {
        self.wait_until(part, |editor| editor.messages.iter().any(|message| message.contains(part)));
    }

    pub fn wait_until(&mut self, what: &str, mut is_done: impl FnMut(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_done(self) {
            match self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(message) => self.receive(message),
                Err(cause) => panic!(
                    "waiting for {what}: {cause}; the latest news was {:.2000}, {:#?}",
                    format!("{:?}", self.latest),
                    self.messages
                ),
            }
        }
    }

    /// Closes the server's input, as the death of an editor does.
    pub fn hang_up(&mut self) {
        self.input = None;
    }

    /// Reads what the server still sends, and returns its exit code.
    pub fn await_exit(&mut self) -> Option<i32> {
        loop {
            match self.inbox.recv_timeout(PATIENCE) {
                Ok(message) if message["id"].is_null() => self.receive(message),
                Ok(_) => {}
                Err(mpsc::RecvTimeoutError::Timeout) => panic!("the server does not exit"),
                Err(mpsc::RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
            }
        }
    }

    fn receive(&mut self, mut message: Value) {
        let parameters = message["params"].take();
        match (message["method"].as_str(), &message["id"]) {
            (Some(method), id) if id.is_null() || method == "window/showDocument" => {
                let text = |value: &Value| value.as_str().map(str::to_owned);
                self.messages.extend(text(&parameters["message"]).filter(|_| method == "window/showMessage"));
                self.progress.extend(text(&parameters["value"]["title"]));
                if !id.is_null() {
                    self.write(&json!({"jsonrpc": "2.0", "id": id, "result": {"success": true}}));
                }
                let uri = parameters["uri"].as_str().unwrap_or_default();
                self.latest.insert((method.to_owned(), uri.to_owned()), parameters);
            }
            (Some("workspace/applyEdit"), id) => {
                self.apply(&parameters["edit"]);
                self.write(&json!({"jsonrpc": "2.0", "id": id, "result": {"applied": true}}));
            }
            (Some("window/showMessageRequest"), id) => {
                self.write(&json!({"jsonrpc": "2.0", "id": id, "result": self.choice}))
            }
            (Some(_), id) => self.write(&json!({"jsonrpc": "2.0", "id": id, "result": null})),
            (None, id) => drop(self.responses.insert(id.as_i64().unwrap(), message)),
        }
    }

    fn write(&mut self, message: &Value) {
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.input.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length:").unwrap().trim().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    // Editors take any spelling of a drive for their own.
    let own_spelling = |text: String, drive: char| {
        text.replace(&format!("\"file:///{drive}:"), &format!("\"file:///{}%3A", drive.to_ascii_lowercase()))
    };
    let drives = ('A'..='Z').filter(|_| cfg!(windows));
    Some(serde_json::from_str(&drives.fold(String::from_utf8(body).unwrap(), own_spelling)).unwrap())
}
