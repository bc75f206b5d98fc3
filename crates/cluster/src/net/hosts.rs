//! The processes that build one DFA together, and which of them this one is.

use std::path::Path;
use std::time::Duration;
use std::{env, fmt, fs};

use powerset_core::raw::excerpt;

use super::slurm;
use crate::error::{Error, Result};

/// Where the processes of a run listen, which one this is, and the secret that they share.
///
/// The secret keeps strangers out. It does not encrypt the traffic.
#[derive(Clone)]
#[must_use]
pub struct Hosts {
    pub(super) addresses: Vec<String>,
    pub(super) process: usize,
    pub(super) secret: Vec<u8>,
    pub(super) patience: Duration,
}

impl Hosts {
    /// This is number `process`, from 0, of those at `addresses`, each of which is `host:port`.
    ///
    /// # Errors
    /// If an address is malformed or repeated, there is no such process, or the secret is empty.
    pub fn new(
        addresses: impl IntoIterator<Item = impl Into<String>>,
        process: usize,
        secret: impl Into<Vec<u8>>,
    ) -> Result<Self> {
        let (addresses, secret): (Vec<_>, Vec<_>) =
            (addresses.into_iter().map(Into::into).collect(), secret.into());
        for (position, address) in addresses.iter().enumerate() {
            check_address(address, &addresses[..position]).map_err(Error::new)?;
        }
        if process >= addresses.len() {
            return Err(Error::new(format!(
                "there is no process {process} among {} hosts, which count from 0",
                addresses.len()
            )));
        }
        if secret.is_empty() {
            return Err(Error::new("the shared secret is empty"));
        }
        Ok(Self { addresses, process, secret, patience: Duration::from_secs(30) })
    }

    /// Reads an address from each line of a file. Blank lines and comments from `#` on are ignored.
    ///
    /// # Errors
    /// If the file cannot be read, and as for [`new`](Self::new).
    pub fn from_file(
        path: impl AsRef<Path>,
        process: usize,
        secret: impl Into<Vec<u8>>,
    ) -> Result<Self> {
        let path = path.as_ref();
        let text = fs::read_to_string(path).map_err(|error| Error::io("read", path, error))?;
        let mut addresses = Vec::new();
        for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
            let address = line.split('#').next().unwrap_or_default().trim();
            if !address.is_empty() {
                let at_line = |cause| Error::new(format!("{}:{number}: {cause}", path.display()));
                check_address(address, &addresses).map_err(at_line)?;
                addresses.push(address.to_owned());
            }
        }
        Self::new(addresses, process, secret).map_err(|it| it.context(path.display().to_string()))
    }

    /// The tasks of the Slurm job step that `srun` has started this process in.
    ///
    /// They listen on consecutive ports: from `POWERSET_PORT` if that is set, or else from one
    /// between 20000 and 30000 that depends on the job and the step.
    ///
    /// # Errors
    /// If this is not a task of a step, or the secret is empty.
    pub fn from_slurm(secret: impl Into<Vec<u8>>) -> Result<Self> {
        let (addresses, process) = slurm::tasks(|name| env::var(name).ok()).map_err(Error::new)?;
        Self::new(addresses, process, secret)
    }

    /// How long to wait for a peer to join, or to hear from it again. Default: 30 seconds.
    pub fn peer_timeout(mut self, timeout: Duration) -> Self {
        self.patience = timeout.max(Duration::from_millis(1));
        self
    }

    /// The number of this process. Process 0 gets the DFA.
    pub fn process(&self) -> usize {
        self.process
    }

    pub(crate) fn count(&self) -> usize {
        self.addresses.len()
    }

    pub(super) fn name_of(&self, process: usize) -> String {
        let address = self.addresses.get(process).map(|address| format!(" ({address})"));
        format!("process {process}{}", address.unwrap_or_default())
    }
}

/// Leaves out the secret.
impl fmt::Debug for Hosts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { addresses, process, .. } = self;
        let mut fields = f.debug_struct("Hosts");
        fields.field("addresses", addresses).field("process", process).finish_non_exhaustive()
    }
}

fn check_address(address: &str, earlier: &[String]) -> Result<(), String> {
    let is_host = |host: &str| !host.is_empty() && !host.contains(char::is_whitespace);
    match address.rsplit_once(':') {
        _ if earlier.iter().any(|it| it == address) => {
            Err(format!("`{}` is listed twice; each process needs its own port", excerpt(address)))
        }
        Some((host, port)) if is_host(host) && port.parse().is_ok_and(|it: u16| it > 0) => Ok(()),
        _ => Err(format!("expected host:port, found `{}`", excerpt(address))),
    }
}
