//! Gives tacc's standard input to one run of a program after another, from its beginning each time.

use std::fs::File;
use std::io::{self, IsTerminal, PipeWriter, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::process::Stdio;
use std::sync::Arc;
use std::thread;

const CHUNK_SIZE: usize = 1 << 16;

#[derive(Clone)]
pub enum Replay {
    /// A terminal gives no input, for nobody could see what the program asks.
    Nothing,
    File {
        file: Arc<File>,
        start: u64,
    },
    /// What has been read of a pipe so far; an empty chunk is its end. More is read only as runs take it, since the
    /// pipe may be endless, or stay open with nothing in it.
    Stream(Arc<boxcar::Vec<Vec<u8>>>),
}

impl Replay {
    pub fn of_standard_input() -> io::Result<Replay> {
        let mut file = File::from(io::stdin().as_fd().try_clone_to_owned()?);
        Ok(match file.stream_position() {
            _ if file.is_terminal() => Replay::Nothing,
            Ok(start) if file.metadata()?.is_file() => Replay::File { file: Arc::new(file), start },
            _ => Replay::Stream(Arc::default()),
        })
    }

    /// The standard input for one more run.
    pub fn again(&self) -> io::Result<Stdio> {
        match self {
            Replay::Nothing => Ok(Stdio::null()),
            Replay::File { file, start } => {
                let mut file = file.try_clone()?;
                file.seek(SeekFrom::Start(*start))?;
                Ok(file.into())
            }
            Replay::Stream(chunks) => {
                let ((reader, writer), chunks) = (io::pipe()?, Arc::clone(chunks));
                // Nothing waits for the thread, which may itself wait for input that never comes.
                thread::Builder::new().spawn(move || feed(&chunks, writer))?;
                Ok(reader.into())
            }
        }
    }
}

/// It fails, and so stops, once the run has ended.
fn feed(chunks: &boxcar::Vec<Vec<u8>>, mut pipe: PipeWriter) -> io::Result<()> {
    for at in 0.. {
        if chunks.get(at).is_none() {
            // An earlier run's thread may hold the lock, and be about to add this very chunk.
            let mut input = io::stdin().lock();
            if chunks.get(at).is_none() {
                let mut buffer = vec![0; CHUNK_SIZE];
                let length = input.read(&mut buffer)?;
                chunks.push(buffer[..length].to_vec());
            }
        }
        if chunks[at].is_empty() {
            break;
        }
        pipe.write_all(&chunks[at])?;
    }
    Ok(())
}
