//! `tacc serve`: the playground in a browser, and the guards and limits of a server that each test starts.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::support::{Sandbox, assert_contains};

/// It turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

struct Server {
    process: Child,
    link: String,
    host: String,
    token: String,
}

impl Server {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Server {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tacc"));
        command.args(["serve", "--no-open"]).args(arguments).current_dir(sandbox.path(""));
        let mut process = command.env("CPATH", sandbox.path("")).stdout(Stdio::piped()).spawn().unwrap();
        let link = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let ["http:", "", host, token, ""] = link.split('/').collect::<Vec<_>>()[..] else { panic!("{link}") };
        Server { process, host: host.to_owned(), token: token.to_owned(), link }
    }

    /// The status and the body of the response.
    fn send(&self, request_line: &str, headers: &[&str], body: &str) -> (u32, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
        let length = body.len();
        write!(
            stream,
            "{request_line} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {length}\r\n\r\n{body}"
        )
        .unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn post(&self, body: &str) -> (u32, String) {
        self.send(&format!("POST /{}/ask", self.token), &[&format!("Host: {}", self.host)], body)
    }

    /// The first message about some C, or else an empty text.
    fn complaint(&self, text: &str, is_own_file: bool) -> String {
        let (status, answer) = self.post(&question(&format!("{text}\nint main(void) {{}}"), is_own_file, &[]));
        assert_eq!(status, 200, "{answer}");
        serde_json::from_str::<Value>(&answer).unwrap()["messages"][0]["text"].as_str().unwrap_or_default().to_owned()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn question(text: &str, is_own_file: bool, options: &[&str]) -> String {
    json!({"text": text, "isC": true, "isOwnFile": is_own_file, "options": options, "function": "", "topic": "code"})
        .to_string()
}

#[test]
fn the_stage_follows_the_typing_the_options_and_a_link() {
    const LOOK: &str = "Object.assign(seen, reader.playground())";
    let sandbox = Sandbox::with(&[("sum.tac", "x = a + b\n")]);
    let (server, mut browser) = (Server::start(&sandbox, &["sum.tac"]), Browser::start(&sandbox));
    browser.open(&server.link);
    assert_eq!(browser.run(LOOK)["code"], json!(["x = a + b"]));

    browser.run("reader.focusEditor()");
    // The digits and the t are not taken for shortcuts.
    browser.type_keys("t1 = b + a\ny = t1 * 3");
    let typed = json!(["x = a + b", "t1 = b + a", "y = t1 * 3"]);
    assert_eq!(browser.run(LOOK)["code"], typed);

    browser.type_keys(")");
    let broken = browser.run(LOOK);
    assert_eq!((&broken["code"], &broken["marked"]), (&typed, &json!([[3, ")"]])));
    assert_contains(broken["status"].as_str().unwrap(), "last good");
    let quads = browser.run("await reader.stage('Code', 'Quadruples'); seen.rows = reader.cells('main tr')");
    assert_eq!(quads["rows"][3], json!(["(2)", "*", "t1", "3", "y"]));
    browser.run("await reader.stage('Code', 'Statements'); reader.focusEditor(); document.execCommand('delete')");
    assert_eq!(browser.run(LOOK)["marked"], json!([]));

    browser.run("reader.click('#levels button', '-O1')");
    assert_eq!(browser.run(LOOK)["code"], json!(["x = a + b", "y = x * 3"]));
    browser.run("reader.click('#pass-list label', 'dag')");
    assert_eq!(browser.run(LOOK)["code"].as_array().unwrap().len(), 3);
    browser.run("reader.click('#pass-list label', 'dag'); reader.enter('--live-out', 'x'); reader.enter('--machine', 'textbook')");
    let narrowed = browser.run(LOOK);
    assert_eq!(narrowed["code"], json!(["x = a + b"]));
    assert_eq!(narrowed["options"], "--live-out=x");
    assert_contains(&narrowed["instructions"].to_string(), "ST x, R");

    browser.reload();
    assert_eq!(browser.run(LOOK), narrowed);

    let link = browser.run("seen.link = await reader.copiedLink()")["link"].take();
    browser.run("reader.choose('#examples', 'gcd.c')");
    assert_contains(&browser.run(LOOK)["text"].to_string(), "Euclid");
    browser.open(link.as_str().unwrap());
    assert_eq!(browser.run(LOOK), narrowed);

    let saved = browser.run(include_str!("../browser/playground.js"));
    assert_contains(saved["drawing"].as_str().unwrap(), "<style>");
    assert_eq!(saved["visited"]["stages"], 20);
    sandbox.write("saved.html", saved["page"].as_str().unwrap());
    browser.open(&format!("file://{}", sandbox.path("saved.html").display()));
    assert_contains(&browser.run("seen.rows = reader.texts('.row')").to_string(), "ST x, R");
    assert_eq!(std::fs::read_to_string(sandbox.path("sum.tac")).unwrap(), "x = a + b\n");
}

#[test]
fn a_second_version_of_a_loop_can_be_shown() {
    let server = Server::start(&Sandbox::with(&[]), &[]);
    let ask = |function: &str, topic: &str| {
        let text = "void add(int *to, int *from, int n) { for (int i = 0; i < n; i++) to[i] += from[i]; }";
        let question = json!({"text": text, "isC": true, "isOwnFile": false, "options": ["-O2"], "function": function, "topic": topic});
        serde_json::from_str::<Value>(&server.post(&question.to_string()).1).unwrap()
    };
    let part = ask("", "code")["index"]["functions"][1].as_str().unwrap().to_owned();
    assert_contains(&ask(&part, "code")["data"]["builds"][1]["assembly"].to_string(), "vpaddd");
    assert_eq!(ask(&part, "tokens")["index"]["firstFunction"], "add");
}

#[test]
fn a_link_cannot_pass_for_the_users_own_file() {
    let sandbox = Sandbox::with(&[
        ("main.c", "#include \"own.h\"\nint main(void) { return OWN; }"),
        ("own.h", "#define OWN 7\nint other(void) { return 0; }"),
    ]);
    let (server, mut browser) = (Server::start(&sandbox, &["main.c"]), Browser::start(&sandbox));
    browser.open(&server.link);
    assert_eq!(browser.run("Object.assign(seen, reader.playground())")["code"], json!(["return 7"]));
    browser.open(&format!("{}#isOwnFile=true&text=%23include+%22own.h%22", server.link));
    for _ in 0..2 {
        let seen = browser.run("Object.assign(seen, reader.playground())");
        assert_eq!((&seen["code"], &seen["marked"]), (&json!([]), &json!([[1, "\"own.h\""]])));
        browser.reload();
    }
}

#[test]
fn only_the_page_that_the_user_opened_is_let_in() {
    let sandbox = Sandbox::with(&[]);
    let [server, other] = [(); 2].map(|()| Server::start(&sandbox, &[]));
    let port = server.host.strip_prefix("127.0.0.1:").unwrap();
    let (host, own_path) = (format!("Host: {}", server.host), format!("/{}/", server.token));
    let status = |path: &str, headers: &[&str]| server.send(&format!("GET {path}"), headers, "").0;
    assert_eq!(status(&own_path, &[&host]), 200);
    assert_eq!(
        status(&own_path, &[&format!("Host: localhost:{port}"), &format!("Origin: http://{}", server.host)]),
        200
    );
    assert_eq!(status(&format!("{own_path}main.c"), &[&host]), 404);
    for path in [
        "/",
        "//",
        &format!("/{}/", other.token),
        &format!("/{}/", &server.token[..31]),
        &format!("/{}0/", server.token),
    ] {
        assert_eq!(status(path, &[&host]), 403, "{path}");
    }
    for wrong in [format!("Host: site.test:{port}"), format!("Host: {}", other.host), format!("{host}.site.test")] {
        assert!(matches!(status(&own_path, &[&wrong]), 400 | 403), "{wrong}");
    }
    for origin in ["http://site.test", "null", &format!("http://{}", other.host), &format!("https://{}", server.host)] {
        assert_eq!(status(&own_path, &[&host, &format!("Origin: {origin}")]), 403, "{origin}");
    }
    // The kernel lists the socket's address and port in hexadecimal, and then a peer of zeros.
    let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
    assert_contains(&sockets, &format!(" 0100007F:{:04X} 00000000:0000", port.parse::<u16>().unwrap()));
    assert_contains(&sandbox.sh(&format!("tacc serve --no-open --port {port}")).ends(1), "cannot start the server");
    assert_contains(&sandbox.sh("tacc serve --no-open missing.c").ends(1), "cannot read 'missing.c'");
}

#[test]
fn other_text_than_the_users_file_reads_only_system_headers() {
    let sandbox = Sandbox::with(&[("main.c", ""), ("private.h", "#error hush")]);
    let server = Server::start(&sandbox, &["main.c"]);
    let private = sandbox.path("private.h").display().to_string();
    assert_contains(&server.complaint("#include \"private.h\"", true), "hush");
    assert_eq!(server.complaint("#include <stdio.h>\n#include \"stdlib.h\"\n#include <stdarg.h>", false), "");
    for name in ["\"private.h\"", "<private.h>", "\"privatf.h\""] {
        let complaint = server.complaint(&format!("#include {name}"), false);
        assert!(complaint.contains("cannot find") && !complaint.contains("did you mean 'private.h'"), "{complaint}");
    }
    for text in [
        format!("#include \"{private}\""),
        format!("#include \"{private}.missing\""),
        format!("#include <../..{private}>"),
        format!("#include <sys/../../../..{private}>"),
        format!("#if __has_include(\"{private}\")\n#endif"),
    ] {
        assert_contains(&server.complaint(&text, false), "only system headers");
    }
    let embedding = format!("char bytes[] = {{\n#embed \"{private}\"\n}};");
    assert_eq!(server.complaint(&embedding, true), "");
    assert_contains(&server.complaint(&embedding, false), "cannot find");
    assert_eq!(server.complaint(&format!("#if __has_embed(\"{private}\")\n#error\n#endif"), false), "");
    let asks = format!("#if __has_embed(\"{private}\")\n#error found\n#endif");
    assert_contains(&server.complaint(&asks, true), "found");
    assert_eq!(server.complaint(&asks, false), "");
    let renamed = format!("#line 1 \"{}\"\n#include \"private.h\"", sandbox.path("main.c").display());
    assert_contains(&server.complaint(&renamed, false), "cannot find");
    let without_file = Server::start(&sandbox, &[]);
    assert_contains(&without_file.complaint(&format!("#include \"{private}\""), true), "only system headers");
    for option in [&format!("--include={private}"), "-I.", "-oout", "@main.c"] {
        assert_contains(&server.post(&question("", false, &[option])).1, "the playground has no option");
    }
    assert_eq!(sandbox.files(), ["main.c", "private.h"]);
}

#[test]
fn a_request_that_fails_or_overruns_does_not_end_the_server() {
    let sandbox = Sandbox::with(&[("main.c", "")]);
    // Opening it waits for a writer that never comes.
    sandbox.sh("mkfifo stuck.h").ok();
    let [server, hasty] =
        [["main.c", "--memory-limit=200"], ["main.c", "--time-limit=1"]].map(|own| Server::start(&sandbox, &own));
    let _silent = TcpStream::connect(&server.host).unwrap();
    TcpStream::connect(&server.host).unwrap().write_all(b"\x00\xff nonsense\r\n\r\n").unwrap();
    for (body, status, reason) in [
        (question(&" ".repeat(300_000), false, &[]), 413, "limit of 256 KiB"),
        ("{".to_owned(), 422, "not a question"),
        (question("", false, &["--registers=1"]), 422, "--registers"),
        (question("char a[250 << 20] = {[(250 << 20) - 1] = 1};", false, &[]), 422, "limit of 200 MiB"),
    ] {
        let answer = server.post(&body);
        assert_eq!(answer.0, status, "{}", answer.1);
        assert_contains(&answer.1, reason);
        assert_eq!(server.complaint("", false), "");
    }
    assert_contains(&hasty.post(&question("#include \"stuck.h\"", true, &[])).1, "limit of 1 s");
    assert_eq!(hasty.send(&format!("GET /{}/", hasty.token), &[&format!("Host: {}", hasty.host)], "").0, 200);
}

#[test]
fn a_connection_past_the_limit_waits_until_another_ends() {
    let server = Server::start(&Sandbox::with(&[]), &[]);
    let connect = || TcpStream::connect(&server.host).unwrap();
    let asking = || {
        let mut stream = connect();
        write!(stream, "GET / HTTP/1.1\r\nHost: {}\r\n\r\n", server.host).unwrap();
        stream
    };
    let mut silent: Vec<TcpStream> = (0..63).map(|_| connect()).collect();
    let (mut last_admitted, mut status) = (asking(), [0; 12]);
    last_admitted.read_exact(&mut status).unwrap();
    let mut waiting = asking();
    waiting.set_read_timeout(Some(Duration::from_millis(200))).unwrap();
    assert_eq!(waiting.read(&mut status).unwrap_err().kind(), ErrorKind::WouldBlock);
    silent.pop();
    waiting.set_read_timeout(Some(PATIENCE)).unwrap();
    waiting.read_exact(&mut status).unwrap();
    assert_eq!(&status, b"HTTP/1.1 403");
}

#[test]
fn a_silent_connection_is_closed() {
    let server = Server::start(&Sandbox::with(&[]), &["--idle-limit=1"]);
    let half_a_body =
        format!("POST /{}/ask HTTP/1.1\r\nHost: {}\r\nContent-Length: 9\r\n\r\n{{", server.token, server.host);
    let streams = ["", "GET / HT", &half_a_body].map(|start| {
        let mut stream = TcpStream::connect(&server.host).unwrap();
        stream.write_all(start.as_bytes()).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    });
    for mut stream in streams {
        let mut farewell = String::new();
        stream.read_to_string(&mut farewell).unwrap();
        assert!(!farewell.starts_with("HTTP/1.1 200"), "{farewell}");
    }
}
