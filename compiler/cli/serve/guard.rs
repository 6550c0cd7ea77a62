//! Lets in only the page that the user opened. Any site in the same browser can send requests to a local port, and so
//! can any user of the machine.
//!
//! | check | stops |
//! |---|---|
//! | the path starts with a random token | whoever has not seen the address |
//! | `Host` is this server's own | a site that has made its name stand for 127.0.0.1 |
//! | `Origin`, if there is one, is too | another site's scripts and forms |

use std::io;
use std::net::SocketAddr;

use oxhttp::model::{Body, Request, StatusCode, header};

use super::Rejection;

pub struct Gatekeeper {
    /// By number, and by name.
    hosts: [String; 2],
    token: String,
}

impl Gatekeeper {
    pub fn new(address: SocketAddr) -> io::Result<Gatekeeper> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
        // A browser leaves out the usual port.
        let port = if address.port() == 80 { String::new() } else { format!(":{}", address.port()) };
        let hosts = [format!("{}{port}", address.ip()), format!("localhost{port}")];
        Ok(Gatekeeper { hosts, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn link(&self) -> String {
        format!("http://{}/{}/", self.hosts[0], self.token)
    }

    /// Gives the path after the token.
    pub fn admit<'a>(&self, request: &'a Request<Body>) -> Result<&'a str, Rejection> {
        let refuse = |reason: &str| Err(Rejection(StatusCode::FORBIDDEN, reason.to_owned()));
        let values = |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or_default());
        let is_own = |host: &str| self.hosts.iter().any(|own| own == host);
        if values(header::HOST).next().is_none() || !values(header::HOST).all(is_own) {
            return refuse("the request is for another host");
        }
        if !values(header::ORIGIN).all(|origin| origin.strip_prefix("http://").is_some_and(is_own)) {
            return refuse("the request comes from another site");
        }
        match request.uri().path().strip_prefix('/').and_then(|path| path.split_once('/')) {
            Some((token, rest)) if self.is_token(token) => Ok(rest),
            _ => refuse(
                "this is not the address that 'tacc serve' printed\n\
                 If it is a link from another playground, paste it into the editor of yours.",
            ),
        }
    }

    /// It takes as long wherever the first difference is, so its time tells nothing.
    fn is_token(&self, word: &str) -> bool {
        let difference = word.bytes().zip(self.token.bytes()).fold(0, |so_far, (one, other)| so_far | (one ^ other));
        word.len() == self.token.len() && difference == 0
    }
}
