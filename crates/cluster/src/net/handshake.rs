//! Two processes prove to each other that they know the secret, and say what their task is.
//!
//! Each side picks a random challenge. The caller then sends its hello with an HMAC-SHA256 of that,
//! its role and both challenges, and only if this is right does the listener answer in kind. So a
//! stranger learns nothing by calling, and an old or reflected proof is of no use. Every message
//! has a fixed size, which must stay the same in all versions for them to tell each other apart.

use std::io::{self, Read, Write};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::hosts::Hosts;
use crate::error::{Error, Result};
use crate::varint::{Cursor, Put};

const MAGIC: [u8; 16] = *b"powerset cluster";
const HELLO_BYTES: usize = 128;
const VERSION_BYTES: usize = 48;
const ACCEPTED: u8 = 1;
const REFUSED: u8 = 0;

type Challenges = [[u8; 32]; 2];

/// What a process says of itself.
#[derive(Clone, Debug)]
pub(crate) struct Hello {
    pub(crate) version: String,
    /// The fingerprint of the NFAs.
    pub(crate) input: u128,
    /// A bit for each option that all must share.
    pub(crate) options: u64,
    pub(crate) process: usize,
    pub(crate) processes: usize,
    /// The most workers that it can run.
    pub(crate) threads: usize,
    /// The workers of the checkpoint that it resumes, or 0.
    pub(crate) saved_threads: usize,
}

impl Hello {
    /// Fails unless `other` is of the same run.
    pub(super) fn check(&self, other: &Self, hosts: &Hosts) -> Result<()> {
        let difference = if other.version != self.version {
            format!("is version {}, and this one is {}", other.version, self.version)
        } else if other.processes != self.processes {
            format!("has {} hosts, and this one has {}", other.processes, self.processes)
        } else if other.options != self.options {
            "has other options: all must agree on whether to complete, minimize, spill and resume"
                .to_owned()
        } else if other.input != self.input {
            "has another input, or read it with other options".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(format!("{} {difference}", hosts.name_of(other.process))))
    }

    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.version.clone().into_bytes();
        bytes.resize(VERSION_BYTES, b' ');
        bytes.extend(self.input.to_le_bytes());
        bytes.put_fixed(self.options, 8);
        let counts = [self.process, self.processes, self.threads, self.saved_threads];
        counts.into_iter().for_each(|count| bytes.put_fixed(count as u64, 4));
        bytes.resize(HELLO_BYTES, 0);
        bytes
    }

    fn from_bytes(bytes: &[u8; HELLO_BYTES]) -> Self {
        let mut cursor = Cursor(bytes);
        let version = String::from_utf8_lossy(cursor.take(VERSION_BYTES)).trim_end().to_owned();
        let input = u128::from(cursor.fixed(8)) | u128::from(cursor.fixed(8)) << 64;
        let options = cursor.fixed(8);
        let [process, processes, threads, saved_threads] =
            [4; 4].map(|it| cursor.fixed(it) as usize);
        Self { version, input, options, process, processes, threads, saved_threads }
    }
}

/// The caller's side. `None` if one side's proof was wrong.
pub(super) fn call(
    socket: &mut (impl Read + Write),
    secret: &[u8],
    own: &Hello,
) -> io::Result<Option<Hello>> {
    let challenge = random()?;
    socket.write_all(&[&MAGIC[..], &challenge].concat())?;
    let challenges = [challenge, read(socket)?];
    socket.write_all(&proven(secret, b"caller", &challenges, own))?;
    if read(socket)? != [ACCEPTED] {
        return Ok(None);
    }
    read_proven(socket, secret, b"listener", &challenges)
}

/// The listener's side. `None` if the caller's proof was wrong.
pub(super) fn answer(
    socket: &mut (impl Read + Write),
    secret: &[u8],
    own: &Hello,
) -> io::Result<Option<Hello>> {
    if read(socket)? != MAGIC {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let challenges = [read(socket)?, random()?];
    socket.write_all(&challenges[1])?;
    let hello = read_proven(socket, secret, b"caller", &challenges)?;
    socket.write_all(&match hello {
        Some(_) => [vec![ACCEPTED], proven(secret, b"listener", &challenges, own)].concat(),
        None => vec![REFUSED],
    })?;
    Ok(hello)
}

fn proven(secret: &[u8], role: &[u8], challenges: &Challenges, hello: &Hello) -> Vec<u8> {
    let mut bytes = hello.to_bytes();
    bytes.extend(mac(secret, role, challenges, &bytes).finalize().into_bytes());
    bytes
}

fn read_proven(
    socket: &mut impl Read,
    secret: &[u8],
    role: &[u8],
    challenges: &Challenges,
) -> io::Result<Option<Hello>> {
    let (hello, proof): ([u8; HELLO_BYTES], [u8; 32]) = (read(socket)?, read(socket)?);
    let is_proven = mac(secret, role, challenges, &hello).verify_slice(&proof).is_ok();
    Ok(is_proven.then(|| Hello::from_bytes(&hello)))
}

fn mac(secret: &[u8], role: &[u8], challenges: &Challenges, hello: &[u8]) -> Hmac<Sha256> {
    let mut mac = Hmac::<Sha256>::new_from_slice(secret).expect("HMAC takes a key of any length");
    [&MAGIC, role, challenges.as_flattened(), hello].into_iter().for_each(|part| mac.update(part));
    mac
}

fn read<const N: usize>(socket: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    socket.read_exact(&mut bytes).map(|()| bytes)
}

fn random() -> io::Result<[u8; 32]> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).map(|()| bytes).map_err(|error| io::Error::other(error.to_string()))
}
