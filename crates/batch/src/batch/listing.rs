//! The files of a batch, and where each one's output goes.
//!
//! A batch may have millions of files, so each costs one small record and the bytes of its name.

use std::cmp::Reverse;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use powerset_io::Format;
use rayon::prelude::*;

use crate::output_format::{OutputFormat, uncompressed};

pub struct Listing {
    pub files: Vec<ListedFile>,
    /// What was found in folders and is no automaton.
    pub passed_over: Vec<ListedFile>,
    folders: Vec<Folder>,
    names: Vec<u8>,
    to: Option<OutputFormat>,
}

/// A folder of inputs, and its mirror image relative to the output folder.
struct Folder {
    input: PathBuf,
    mirror: PathBuf,
}

#[derive(Clone, Copy)]
pub struct ListedFile {
    pub size: u64,
    pub inode: u64,
    name_start: usize,
    folder: u32,
    name_length: u16,
    pub standing: Standing,
    /// It is named like a MONA file and is none, so its output keeps the `.dfa`.
    pub is_misnamed: bool,
}

/// How sure it is that a file is meant as an input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// The user named it, or only automata have its extension.
    Certain,
    /// It was found in a folder, and only reading it will tell.
    Doubtful,
    /// It was found in a folder, and is something else.
    PassedOver,
}

impl Listing {
    pub fn new(to: Option<OutputFormat>) -> Self {
        let (files, passed_over, folders, names) = Default::default();
        Self { files, passed_over, folders, names, to }
    }

    /// Adds a file whose output goes in the subfolder `mirror`. Its size is yet to be filled in.
    pub fn add(&mut self, input: &Path, mirror: &Path, standing: Standing) {
        let (folder, name) = match (input.parent(), input.file_name()) {
            (Some(folder), Some(name)) if name.len() <= usize::from(u16::MAX) => (folder, name),
            // Not the path of a file, as reading it will say.
            _ => (input, OsStr::new("")),
        };
        let same = |left: &Path, right: &Path| left.as_os_str() == right.as_os_str();
        if !self
            .folders
            .last()
            .is_some_and(|at| same(&at.input, folder) && same(&at.mirror, mirror))
        {
            self.folders.push(Folder { input: folder.to_owned(), mirror: mirror.to_owned() });
        }
        self.files.push(ListedFile {
            size: 0,
            inode: 0,
            name_start: self.names.len(),
            folder: self.folders.len() as u32 - 1,
            name_length: name.len() as u16,
            standing,
            is_misnamed: false,
        });
        self.names.extend_from_slice(name.as_bytes());
    }

    /// Lets `inspect` fill in each file, given its path. Then puts the inputs in an order that
    /// depends on nothing but their sizes and names: largest first, so no large one starts last.
    /// Doubtful files follow the rest, so a log that grows among them moves no other to a new shard.
    pub fn complete(&mut self, inspect: impl Fn(&Path, &mut ListedFile) + Sync) {
        let mut files = std::mem::take(&mut self.files);
        files.par_iter_mut().for_each(|file| inspect(&self.input(file), file));
        let passed_over = files.extract_if(.., |file| file.standing == Standing::PassedOver);
        self.passed_over = passed_over.collect();
        files.par_sort_unstable_by_key(|file| {
            let mirror = self.folder(file).mirror.as_os_str();
            (file.standing, Reverse(file.size), self.name(file), mirror)
        });
        self.files = files;
    }

    pub fn input(&self, file: &ListedFile) -> PathBuf {
        self.folder(file).input.join(self.name(file))
    }

    /// The path of the output, relative to the output folder.
    pub fn output(&self, file: &ListedFile) -> PathBuf {
        let mut output = self.folder(file).mirror.join(self.name(file));
        if let Some(to) = self.to.or_else(|| OutputFormat::in_place_of(&output)) {
            output = uncompressed(&output);
            // The end of a name like `model.17` is not an extension.
            let names_a_format = Format::from_path(&output).is_some() && !file.is_misnamed;
            if names_a_format || output.extension() == Some("txt".as_ref()) {
                output.set_extension("");
            }
            output.add_extension(to.extension());
        }
        output
    }

    fn name(&self, file: &ListedFile) -> &OsStr {
        OsStr::from_bytes(&self.names[file.name_start..][..usize::from(file.name_length)])
    }

    fn folder(&self, file: &ListedFile) -> &Folder {
        &self.folders[file.folder as usize]
    }
}
