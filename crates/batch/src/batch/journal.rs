//! Remembers what each output was made from, so that `--resume` can tell that it is up to date.
//!
//! Each shard appends to a file of its own in the output folder, and a resumed run reads them all.
//! A line is the output's key, its stamp and its figures. The stamp is a hash of the input's bytes,
//! the options, and the output's path, size and time, so a line is believed only while all of those
//! hold. A line that is lost, torn or out of date costs nothing but a repeated conversion.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use powerset_io::AtomicFile;
use xxhash_rust::xxh3::xxh3_64;

use super::shard::Shard;
use crate::figures::Figures;

/// How the names of our own files in an output folder begin.
pub const BOOKKEEPING: &str = ".powerset-";
const NAME: &str = ".powerset-journal";

pub struct Journal {
    path: PathBuf,
    file: File,
    /// The journals that a resumed run found, and their lines ordered by stamp. There may be one for
    /// each of a thousand shards, so they are not kept open.
    earlier: Vec<PathBuf>,
    index: Vec<Bookmark>,
    /// The first write that failed.
    complaint: OnceLock<String>,
}

/// Where a line is. The figures stay on disk until they are needed.
struct Bookmark {
    stamp: u64,
    offset: u64,
    length: u32,
    journal: u32,
}

impl Journal {
    pub fn open(folder: &Path, shard: Option<Shard>, resume: bool) -> io::Result<Self> {
        let path = folder.join(match shard {
            Some(Shard { index, count }) => format!("{NAME}-{index}-of-{count}"),
            None => NAME.to_owned(),
        });
        // A journal that cannot be made shorter is as good as it was.
        let _ = compact(&path);
        let file = File::options().append(true).create(true).open(&path)?;
        let (earlier, index) = Default::default();
        let mut journal = Self { path, file, earlier, index, complaint: OnceLock::new() };
        if journal.file.metadata()?.len() > 0 {
            // The last line may be torn.
            journal.append("\n");
        }
        if resume {
            journal.load(folder)?;
        }
        Ok(journal)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether there is anything to [`recall`](Self::recall).
    pub fn has_past(&self) -> bool {
        !self.index.is_empty()
    }

    /// The figures of the conversion with this stamp, if an earlier run finished it.
    pub fn recall(&self, stamp: u64) -> Option<Figures> {
        let entry = &self.index[self.index.binary_search_by_key(&stamp, |it| it.stamp).ok()?];
        let mut line = vec![0; entry.length as usize];
        let file = File::open(&self.earlier[entry.journal as usize]).ok()?;
        file.read_exact_at(&mut line, entry.offset).ok()?;
        // Its own shard may have made the journal shorter since.
        serde_json::from_slice(JournalLine::parse(&line).filter(|it| it.stamp == stamp)?.figures)
            .ok()
    }

    pub fn record(&self, key: u64, stamp: u64, figures: &Figures) {
        self.append(&format!("{key:x} {stamp:x} {}\n", figures.to_json()));
    }

    /// Makes the lines so far durable.
    pub fn sync(&self) {
        self.note(self.file.sync_data());
    }

    /// What to tell the user if a line was lost.
    pub fn warning(&self) -> Option<String> {
        self.complaint.get().cloned()
    }

    fn append(&self, text: &str) {
        self.note((&self.file).write_all(text.as_bytes()));
    }

    fn note(&self, written: io::Result<()>) {
        if let Err(error) = written {
            let path = self.path.display();
            self.complaint
                .get_or_init(|| format!("cannot write {path}: {error}; resuming will redo more"));
        }
    }

    fn load(&mut self, folder: &Path) -> io::Result<()> {
        for found in fs::read_dir(folder)? {
            let found = found?;
            if !found.file_name().as_bytes().starts_with(NAME.as_bytes()) {
                continue;
            }
            let (file, journal) = (File::open(found.path())?, self.earlier.len() as u32);
            for_each_line(&file, |offset, text, line| {
                self.index.push(Bookmark {
                    stamp: line.stamp,
                    offset,
                    length: text.len() as u32,
                    journal,
                });
                Ok(())
            })?;
            self.earlier.push(found.path());
        }
        self.index.sort_unstable_by_key(|entry| entry.stamp);
        Ok(())
    }
}

/// Stands for a path in a journal or a sorted list.
pub fn key_of(path: &Path) -> u64 {
    xxh3_64(path.as_os_str().as_bytes())
}

/// Keeps only the last line for each output, once the others are the majority.
fn compact(path: &Path) -> io::Result<()> {
    let (mut last, mut lines) = (HashMap::new(), 0);
    for_each_line(&File::open(path)?, |offset, _, line| {
        last.insert(line.key, offset);
        lines += 1;
        Ok(())
    })?;
    if lines <= 2 * last.len() {
        return Ok(());
    }
    let mut shorter = BufWriter::new(AtomicFile::create(path).map_err(io::Error::other)?);
    for_each_line(&File::open(path)?, |offset, text, line| {
        if last.get(&line.key) == Some(&offset) { shorter.write_all(text) } else { Ok(()) }
    })?;
    shorter.into_inner()?.commit().map_err(io::Error::other)
}

/// Visits each whole line with its offset and its text.
fn for_each_line(
    file: &File,
    mut visit: impl FnMut(u64, &[u8], JournalLine<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let (mut reader, mut text, mut offset) = (BufReader::new(file), Vec::new(), 0);
    while reader.read_until(b'\n', &mut text)? > 0 {
        if let Some(line) = JournalLine::parse(&text) {
            visit(offset, &text, line)?;
        }
        offset += text.len() as u64;
        text.clear();
    }
    Ok(())
}

struct JournalLine<'a> {
    key: u64,
    stamp: u64,
    figures: &'a [u8],
}

impl<'a> JournalLine<'a> {
    fn parse(text: &'a [u8]) -> Option<Self> {
        let mut fields = text.splitn(3, |&byte| byte == b' ');
        let mut hash = || u64::from_str_radix(str::from_utf8(fields.next()?).ok()?, 16).ok();
        let (key, stamp) = (hash()?, hash()?);
        Some(Self { key, stamp, figures: fields.next().filter(|rest| rest.ends_with(b"}\n"))? })
    }
}
