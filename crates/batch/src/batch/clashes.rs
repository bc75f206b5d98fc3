//! Refuses, before any work starts, a batch that would lose a file.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rayon::prelude::*;

use super::journal::key_of;
use super::listing::{ListedFile, Listing};
use super::settings::Batch;
use crate::error::{Error, Result};
use crate::job::JobInput;
use crate::paths::{resolve, would_replace};

/// Also drops the repeats of a file that was listed more than once.
pub fn check(listing: &mut Listing, batch: &Batch) -> Result<()> {
    let out_dir = batch.folder_for_outputs();
    separate_outputs(listing, out_dir)?;
    if let Some(out_dir) = out_dir.map(resolve).filter(|folder| folder.exists()) {
        protect_inputs(listing, &out_dir)?;
    }
    match &batch.report {
        Some(report) => check_report(listing, report, out_dir, &batch.lists),
        None => Ok(()),
    }
}

fn separate_outputs(listing: &mut Listing, out_dir: Option<&Path>) -> Result<()> {
    let keyed = listing.files.par_iter().enumerate();
    let mut keyed: Vec<_> =
        keyed.map(|(index, file)| (key_of(&listing.output(file)), index)).collect();
    keyed.par_sort_unstable();

    let mut repeats = Vec::new();
    for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let [first, second] = [pair[0].1, pair[1].1].map(|index| &listing.files[index]);
        let (output, inputs) =
            (listing.output(first), [listing.input(first), listing.input(second)]);
        if output != listing.output(second) {
            continue;
        }
        if first.inode == second.inode && resolve(&inputs[0]) == resolve(&inputs[1]) {
            repeats.push(pair[1].1);
        } else if let Some(out_dir) = out_dir {
            let [first, second, output] = [&inputs[0], &inputs[1], &out_dir.join(output)]
                .map(|path| path.display().to_string());
            return Err(Error::new(format!("{first} and {second} would both become {output}"))
                .with_hint("rename one, or keep their folders apart with {base=DIR}"));
        }
    }
    repeats.sort_unstable();
    let mut indices = 0..;
    listing.files.retain(|_| indices.next().is_some_and(|at| repeats.binary_search(&at).is_err()));
    Ok(())
}

/// Goes by inode first, which sees through links of every kind at the cost of one call.
fn protect_inputs(listing: &Listing, out_dir: &Path) -> Result<()> {
    let mut by_inode: Vec<&ListedFile> = listing.files.iter().chain(&listing.passed_over).collect();
    by_inode.par_sort_unstable_by_key(|file| file.inode);
    let clash = listing.files.par_iter().find_map_first(|file| {
        let output = out_dir.join(listing.output(file));
        let inode = output.metadata().ok()?.ino();
        let suspects = by_inode[by_inode.partition_point(|it| it.inode < inode)..].iter();
        let mut suspects = suspects.take_while(|it| it.inode == inode).map(|it| listing.input(it));
        Some((listing.input(file), suspects.find(|input| would_replace(&output, input))?))
    });
    let Some((source, victim)) = clash else { return Ok(()) };
    let (source, victim) = (source.display(), victim.display());
    Err(Error::new(format!("the output for {source} would replace the input {victim}"))
        .with_hint("give {out-dir} a folder of its own"))
}

fn check_report(
    listing: &Listing,
    report: &Path,
    out_dir: Option<&Path>,
    lists: &[JobInput],
) -> Result<()> {
    let inode = report.metadata().ok().map(|found| found.ino());
    let is_input = |file: &ListedFile| {
        Some(file.inode) == inode && would_replace(report, &listing.input(file))
    };
    let resolved = resolve(report);
    let as_output = out_dir.and_then(|folder| resolved.strip_prefix(resolve(folder)).ok());
    let is_output = |file: &ListedFile| as_output.is_some_and(|path| path == listing.output(file));
    if listing.files.par_iter().any(|file| is_input(file) || is_output(file))
        || lists.iter().filter_map(JobInput::path).any(|list| would_replace(report, list))
    {
        return Err(Error::new("the report would replace an input or an output")
            .about(report.display())
            .with_hint("give {report} a file of its own"));
    }
    Ok(())
}
