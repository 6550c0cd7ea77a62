//! `tacc serve`: the playground's server.
//!
//! ```text
//! browser --question--> guard --> a new process of tacc, with limits --answer--> browser
//! ```
//!
//! The server itself compiles nothing, so no text can end it. Nothing that is compiled is run, and no file is written.

mod answer;
mod guard;
mod setup;
mod worker;

use std::io::{self, Read};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use clap::Args;
use oxhttp::Server;
use oxhttp::model::{Body, Method, Request, Response, StatusCode, header};

use self::guard::Gatekeeper;
use self::setup::Setup;
use super::console::Console;
use super::{Done, Failure, error, output};
use crate::views::page;

const MOST_REQUEST_BYTES: u64 = 256 << 10;
const MOST_CONNECTIONS: usize = 64;
/// The page loads nothing, talks only to this server, and cannot be framed.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; \
    connect-src 'self'; frame-ancestors 'none'";

#[derive(Args)]
pub struct ServeArguments {
    /// A .c or .tac file to start from
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,
    /// Listen on this port of 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    limits: worker::Limits,
    /// Close a connection that is silent for so long
    // A browser opens spare ones and keeps them for a minute, and would take the error that ends one for the answer to
    // its next request.
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = clap::value_parser!(u32).range(1..))]
    idle_limit: u32,
    /// Be the process that answers one question, from standard input
    #[arg(long, hide = true)]
    worker: bool,
}

struct Playground {
    guard: Gatekeeper,
    html: String,
    file: Option<PathBuf>,
    limits: worker::Limits,
}

/// Why a request gets no answer, in words for the user.
struct Rejection(StatusCode, String);

pub fn serve(arguments: &ServeArguments, console: &Console) -> Done {
    if arguments.worker {
        return answer::answer(arguments.file.as_deref(), console);
    }
    let html = page::playground(&Setup::new(arguments.file.as_deref(), console)?);
    let failure = |cause: io::Error| Failure::Error(error(format!("cannot start the server: {cause}")));
    // The guard must know the port beforehand, so a free one is found first.
    let wanted = SocketAddr::from((Ipv4Addr::LOCALHOST, arguments.port.unwrap_or(0)));
    let address = TcpListener::bind(wanted).and_then(|listener| listener.local_addr()).map_err(failure)?;
    let playground = Playground {
        guard: Gatekeeper::new(address).map_err(failure)?,
        html,
        file: arguments.file.clone(),
        limits: arguments.limits,
    };
    let link = playground.guard.link();
    let server = Server::new(move |request| playground.respond(request))
        .bind(address)
        .with_global_timeout(Duration::from_secs(arguments.idle_limit.into()))
        .with_max_concurrent_connections(MOST_CONNECTIONS)
        .spawn()
        .map_err(failure)?;
    output::print(format!("{link}\n").as_bytes())?;
    if !arguments.no_open {
        open_browser(link);
    }
    server.join().map_err(failure)
}

fn open_browser(link: String) {
    std::thread::spawn(move || {
        let opened = Command::new("xdg-open").arg(link).stdout(Stdio::null()).stderr(Stdio::null()).status();
        if !opened.is_ok_and(|status| status.success()) {
            super::console::say("tacc: note: no browser could be started; open the address above in one\n");
        }
    });
}

impl Playground {
    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        let (status, kind, body) = match self.content(request) {
            Ok((kind, body)) => (StatusCode::OK, kind, body),
            Err(Rejection(status, reason)) => (status, "text/plain; charset=utf-8", reason.into_bytes()),
        };
        Response::builder()
            .status(status)
            .header(header::CONTENT_TYPE, kind)
            .header(header::CONTENT_SECURITY_POLICY, POLICY)
            .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
            .header(header::REFERRER_POLICY, "same-origin")
            .header(header::CACHE_CONTROL, "no-store")
            // A browser's idle connection would time out, and be sent an error that it did not ask for.
            .header(header::CONNECTION, "close")
            .body(Body::from(body))
            .expect("the headers are well formed")
    }

    /// Its media type, and its bytes.
    fn content(&self, request: &mut Request<Body>) -> Result<(&'static str, Vec<u8>), Rejection> {
        match (request.method(), self.guard.admit(request)?) {
            (&Method::GET, "") => Ok(("text/html; charset=utf-8", self.html.clone().into_bytes())),
            (&Method::POST, "ask") => {
                let question = body_of(request)?;
                Ok(("application/json", worker::ask(&question, self.file.as_deref(), self.limits)?))
            }
            _ => Err(Rejection(StatusCode::NOT_FOUND, "there is no such page".to_owned())),
        }
    }
}

fn body_of(request: &mut Request<Body>) -> Result<Vec<u8>, Rejection> {
    let mut bytes = Vec::new();
    match request.body_mut().take(MOST_REQUEST_BYTES + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > MOST_REQUEST_BYTES => {
            let reason = format!("the text is longer than the limit of {} KiB", MOST_REQUEST_BYTES >> 10);
            Err(Rejection(StatusCode::PAYLOAD_TOO_LARGE, reason))
        }
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Rejection(StatusCode::BAD_REQUEST, format!("cannot read the request: {cause}"))),
    }
}
