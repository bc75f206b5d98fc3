//! `cargo xtask release`: makes and tries everything that a release consists of. It publishes
//! nothing.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::packages::{self, Package};
use crate::powerset::{self, Powerset, Stats};
use crate::wheel;
use crate::workspace::{self, VERSION, file_name, output, run as run_command};

/// What every package and the archive carry.
const DOCUMENTS: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "powerset.bash"),
    ("elvish", "powerset.elv"),
    ("fish", "powerset.fish"),
    ("powershell", "_powerset.ps1"),
    ("zsh", "_powerset"),
];

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Package changes that are not committed, too
    #[arg(long)]
    allow_dirty: bool,
    #[command(flatten)]
    binary: powerset::Choice,
    #[command(flatten)]
    python: wheel::Options,
}

pub fn run(args: &Args) -> Result<()> {
    let packages = packages::published()?;
    check_versions(&packages)?;
    let dist = workspace::target_folder("dist")?;
    fs::remove_dir_all(&dist).and_then(|()| fs::create_dir(&dist))?;

    let crates = package(&packages, args.allow_dirty, &dist)?;
    build_from_packages(&packages, &crates)?;
    let archive = make_archive(&args.binary.resolve()?, &dist)?;
    try_archive(&archive)?;
    wheel::make(&args.python, &dist)?;
    for path in workspace::list(&dist)? {
        println!("{}", path.display());
    }
    Ok(())
}

/// The crates share hidden items, so they must have one version and require exactly that.
fn check_versions(packages: &[Package]) -> Result<()> {
    for Package { name, version, rust_version, dependencies, .. } in packages {
        ensure!(version == VERSION, "{name} is at {version}, and the workspace at {VERSION}");
        ensure!(rust_version.is_some(), "{name} states no rust-version");
        for dependency in dependencies {
            let is_ours = packages.iter().any(|package| package.name == dependency.name);
            ensure!(
                !is_ours || dependency.req == format!("={VERSION}"),
                "{name} must require {} ={VERSION}, not {}",
                dependency.name,
                dependency.req,
            );
        }
    }
    Ok(())
}

fn package(packages: &[Package], allow_dirty: bool, dist: &Path) -> Result<Vec<PathBuf>> {
    let mut cargo = workspace::cargo();
    cargo.args(["package", "--locked", "--no-verify"]).args(allow_dirty.then_some("--allow-dirty"));
    run_command(cargo.args(packages.iter().flat_map(|package| ["-p", &package.name])))?;
    let collect = |package: &Package| {
        let file = format!("{}-{VERSION}.crate", package.name);
        copy_into(&workspace::target().join("package").join(file), dist)
    };
    packages.iter().map(collect).collect()
}

/// Builds the unpacked crates against each other, where no other file of the checkout is in reach.
fn build_from_packages(packages: &[Package], crates: &[PathBuf]) -> Result<()> {
    let outside = tempfile::tempdir()?;
    let mut manifest = String::from(
        "[workspace]\nmembers = [\"powerset-*\"]\nresolver = \"3\"\n\
         [profile.dev]\ndebug = false\n[patch.crates-io]\n",
    );
    for (Package { name, .. }, file) in packages.iter().zip(crates) {
        unpack(file, outside.path())?;
        let folder = format!("{name}-{VERSION}");
        for document in DOCUMENTS {
            let is_there = outside.path().join(&folder).join(document).is_file();
            ensure!(is_there, "the package {name} has no {document}");
        }
        manifest += &format!("{name} = {{ path = \"{folder}\" }}\n");
    }
    workspace::write(&outside.path().join("Cargo.toml"), manifest)?;
    copy_into(&workspace::root().join("Cargo.lock"), outside.path())?;
    let mut cargo = workspace::cargo();
    cargo.current_dir(outside.path()).args(["build", "--workspace", "--all-features"]);
    run_command(cargo.arg("--target-dir").arg(workspace::target()))
}

fn make_archive(powerset: &Powerset, dist: &Path) -> Result<PathBuf> {
    let version = powerset.version()?;
    ensure!(version == VERSION, "the binary is at {version}, and the workspace at {VERSION}");
    let name = archive_name();
    let staging = tempfile::tempdir()?;
    let folder = staging.path().join(&name);
    fs::create_dir_all(folder.join("man"))?;

    copy_into(&powerset.0, &folder)?;
    for document in DOCUMENTS {
        copy_into(&workspace::root().join(document), &folder)?;
    }
    copy_into(&workspace::root().join("contrib/powerset-array.sh"), &folder)?;
    for (shell, file) in COMPLETIONS {
        let script = output(powerset.command().args(["completions", shell]))?;
        workspace::write(&folder.join("completions").join(file), script)?;
    }
    output(powerset.command().args(["man", "--out-dir"]).arg(folder.join("man")))?;

    let archive = dist.join(format!("{name}.tar.gz"));
    run_command(
        Command::new("tar").arg("-czf").arg(&archive).arg("-C").arg(staging.path()).arg(name),
    )?;
    let checksum = output(Command::new("sha256sum").arg(file_name(&archive)).current_dir(dist))?;
    workspace::write(&archive.with_added_extension("sha256"), checksum)?;
    Ok(archive)
}

/// Does what a user would: checks the download, unpacks it and converts a file.
fn try_archive(archive: &Path) -> Result<()> {
    const SECOND_FROM_END: &str =
        "@NFA-explicit\n%Initial p\n%Final r\np a p\np b p\np a q\nq a r\nq b r\n";
    let outside = tempfile::tempdir()?;
    copy_into(archive, outside.path())?;
    let checksum = archive.with_added_extension("sha256");
    output(Command::new("sha256sum").arg("--check").arg(checksum).current_dir(outside.path()))?;
    unpack(archive, outside.path())?;

    let folder = outside.path().join(archive_name());
    ensure!(folder.join("man/powerset.1").is_file(), "the archive has no manual");
    let input = outside.path().join("nfa.mata");
    workspace::write(&input, SECOND_FROM_END)?;
    let mut convert = Powerset(folder.join("powerset")).convert(&input);
    let states = Stats::parse(&output(convert.current_dir(outside.path()))?)?.dfa_states;
    ensure!(states == 4, "the binary in the archive builds {states} states, not 4");
    Ok(())
}

fn archive_name() -> String {
    format!("powerset-{VERSION}-{}-{}", env::consts::ARCH, env::consts::OS)
}

/// Gives the files the current time, or Cargo would take an earlier build of them for fresh.
fn unpack(archive: &Path, folder: &Path) -> Result<()> {
    run_command(Command::new("tar").arg("-xmzf").arg(archive).arg("-C").arg(folder))
}

fn copy_into(file: &Path, folder: &Path) -> Result<PathBuf> {
    let copy = folder.join(file_name(file));
    fs::copy(file, &copy).with_context(|| format!("cannot copy {}", file.display()))?;
    Ok(copy)
}
