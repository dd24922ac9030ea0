//! Headless Chromium, driven over the DevTools protocol through a pair of pipes.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};
use tempfile::TempDir;

const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
                     --disable-background-networking --disable-component-update --disable-sync";

/// One tab, the size of a school computer's screen. Any error that the page reports fails the test.
pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    last_id: u64,
    _profile: TempDir,
}

impl Browser {
    /// `None`, with the reason printed, if there is no Chromium; in CI that is a failure.
    pub fn start() -> Option<Self> {
        let Some(chromium) = find_chromium() else {
            assert!(env::var("CI").as_deref() != Ok("true"), "CI must have Chromium");
            // Straight to the stream, since the test harness hides what a passing test prints.
            std::io::stderr().write_all(b"skipped: this test needs chromium on the PATH\n").expect("stderr is open");
            return None;
        };
        let profile = tempfile::tempdir().expect("a scratch folder");
        // Chromium wants the pipes as descriptors 3 and 4, and will not start as root with its sandbox.
        let script = format!(
            r#"[ "$(id -u)" = 0 ] && root=--no-sandbox; exec "$0" {FLAGS} $root --user-data-dir="$1" 3<&0 4>&1 0<&- >&2"#
        );
        let mut command = Command::new("sh");
        command.args(["-c", &script]).arg(chromium).arg(profile.path());
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("it starts");
        let replies = BufReader::new(process.stdout.take().expect("it is piped"));
        let mut browser = Self { process, replies, session: None, last_id: 0, _profile: profile };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        let screen = json!({"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.call("Runtime.enable", json!({}));
        browser.call("Log.enable", json!({}));
        Some(browser)
    }

    pub fn open(&mut self, page: &Path) {
        self.call("Page.navigate", json!({"url": format!("file://{}", page.display())}));
        self.wait_for("location.protocol == 'file:' && document.readyState == 'complete'");
    }

    /// The value of a JavaScript expression.
    pub fn eval(&mut self, expression: &str) -> Value {
        let request = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut reply = self.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {}", reply["exceptionDetails"]);
        reply["result"]["value"].take()
    }

    /// The text of the first element that matches, or an empty string.
    pub fn text(&mut self, selector: &str) -> String {
        let text = self.eval(&format!("document.querySelector({})?.textContent", json!(selector)));
        text.as_str().unwrap_or_default().into()
    }

    pub fn wait_for(&mut self, condition: &str) {
        let start = Instant::now();
        while self.eval(condition) != json!(true) {
            assert!(start.elapsed() < Duration::from_secs(60), "never true: {condition}");
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// Moves the mouse to the middle of an element, and returns that point.
    pub fn hover(&mut self, selector: &str) -> (Value, Value) {
        let mut middle = self.eval(&format!(
            "{{ const element = document.querySelector({}); element.scrollIntoView({{block: 'nearest'}});
                const box = element.getBoundingClientRect(); [box.x + box.width / 2, box.y + box.height / 2] }}",
            json!(selector)
        ));
        let (x, y) = (middle[0].take(), middle[1].take());
        self.call("Input.dispatchMouseEvent", json!({"type": "mouseMoved", "x": x, "y": y}));
        (x, y)
    }

    pub fn click(&mut self, selector: &str) {
        let (x, y) = self.hover(selector);
        for event in ["mousePressed", "mouseReleased"] {
            self.call(
                "Input.dispatchMouseEvent",
                json!({"type": event, "x": x, "y": y, "button": "left", "clickCount": 1}),
            );
        }
    }

    /// Takes a `KeyboardEvent.key`, such as `ArrowLeft`.
    pub fn press(&mut self, key: &str) {
        for event in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({"type": event, "key": key}));
        }
    }

    /// Sends any DevTools command and returns its result.
    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        let mut request = json!({"id": self.last_id, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        let pipe = self.process.stdin.as_mut().expect("it is piped");
        pipe.write_all(format!("{request}\0").as_bytes()).expect("Chromium listens");
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).expect("Chromium answers");
            bytes.pop();
            let mut message: Value = serde_json::from_slice(&bytes).expect("Chromium is still running");
            let is_error =
                message["method"] == "Runtime.exceptionThrown" || message["params"]["entry"]["level"] == "error";
            assert!(!is_error && message["error"].is_null(), "{method}: {message}");
            if message["id"] == self.last_id {
                return message["result"].take();
            }
        }
    }
}

impl Drop for Browser {
    /// Chromium quits when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = std::io::copy(&mut self.replies, &mut std::io::sink());
        let _ = self.process.wait();
    }
}

fn find_chromium() -> Option<PathBuf> {
    let path = env::var_os("PATH").filter(|_| cfg!(unix))?;
    let names = ["chromium", "chromium-browser", "google-chrome"];
    env::split_paths(&path).flat_map(|folder| names.map(|name| folder.join(name))).find(|file| file.is_file())
}
