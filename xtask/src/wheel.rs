//! `cargo xtask wheel`: makes the Python package, and installs it in each way that users do.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workspace::{self, VERSION, output, run as run_command};

const PACKAGE: &str = "crates/python";

/// Compiles in a fraction of the time. It also undoes what the workspace optimizes for its tests.
const UNOPTIMIZED: &str = "--profile dev \
    --config profile.dev.package.powerset-core.opt-level=0 \
    --config profile.dev.package.powerset-convert.opt-level=0";

/// What a user would try first, where no other package is installed.
const MAIN_JOB: &str = r#"
import importlib.resources, powerset
with open("nfa.mata", "w") as file:
    file.write("@NFA-explicit\n%Initial p\n%Final r\np a p\np b p\np a q\nq a r\nq b r\n")
powerset.read("nfa.mata").determinize().write("dfa.json")
files = importlib.resources.files(powerset)
assert (files / "py.typed").is_file() and (files / "_native.pyi").is_file()
print(powerset.__version__, powerset.read("dfa.json").state_count)
"#;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Make a slow wheel quickly, to see that packaging works
    #[arg(long)]
    unoptimized: bool,
    /// Also install the Python package from its source archive, and from the last commit by a git URL
    #[arg(long)]
    try_sources: bool,
}

/// Which Python has the package.
#[derive(Debug, clap::Args)]
#[group(id = "python_choice")]
pub struct Choice {
    /// In `python`, time this wheel instead of making one
    #[arg(long, value_name = "FILE")]
    wheel: Option<PathBuf>,
    /// In `python`, use this Python, which has powerset and automata-lib
    #[arg(long, value_name = "PATH", conflicts_with = "wheel")]
    python: Option<PathBuf>,
}

impl Choice {
    /// A Python with the package and automata-lib, which are installed unless a Python was named.
    pub fn resolve(&self) -> Result<PathBuf> {
        if let Some(python) = &self.python {
            return Ok(python.clone());
        }
        let (python, scratch) = (tools()?, tempfile::tempdir()?);
        let build = || maturin(&python, "build --locked --release", scratch.path());
        let wheel = self.wheel.clone().map_or_else(build, Ok)?;
        run_command(pip_install(&python).arg("--force-reinstall").arg(wheel))?;
        Ok(python)
    }
}

pub fn run(options: &Options) -> Result<()> {
    for path in make(options, &workspace::target_folder("dist")?)? {
        println!("{}", path.display());
    }
    Ok(())
}

/// Puts the wheel and the source archive in `dist`, and tries them outside the checkout.
pub fn make(options: &Options, dist: &Path) -> Result<[PathBuf; 2]> {
    let (python, profile) = (tools()?, if options.unoptimized { UNOPTIMIZED } else { "--release" });
    let wheel = maturin(&python, &format!("build --locked --strip {profile}"), dist)?;
    let name = workspace::file_name(&wheel);
    ensure!(name.contains("-abi3-"), "{name} serves only one version of Python");
    try_installing(wheel.as_os_str())?;

    let archive = maturin(&python, "sdist", dist)?;
    if options.try_sources {
        try_installing(archive.as_os_str())?;
        let root = workspace::root();
        let commit = output(Command::new("git").args(["rev-parse", "HEAD"]).current_dir(root))?;
        let url = format!("git+file://{}@{}#subdirectory={PACKAGE}", root.display(), commit.trim());
        try_installing(url.as_ref())?;
    }
    Ok([wheel, archive])
}

/// The Python of the virtualenv with maturin and automata-lib. `.ci/run` uses the same one.
fn tools() -> Result<PathBuf> {
    let python = virtualenv(&workspace::target().join("python"))?;
    let requirements = workspace::root().join(PACKAGE).join("requirements-dev.txt");
    run_command(pip_install(&python).arg("--requirement").arg(requirements))?;
    Ok(python)
}

/// Runs maturin, and moves the one file that it makes into `folder`.
fn maturin(python: &Path, arguments: &str, folder: &Path) -> Result<PathBuf> {
    let scratch = tempfile::tempdir_in(folder)?;
    let mut maturin = Command::new(python.with_file_name("maturin"));
    maturin.current_dir(workspace::root().join(PACKAGE)).args(arguments.split_whitespace());
    run_command(
        maturin.env("CARGO_TARGET_DIR", workspace::target()).arg("--out").arg(scratch.path()),
    )?;
    let made = workspace::list(scratch.path())?.pop().context("maturin made no file")?;
    let path = folder.join(workspace::file_name(&made));
    std::fs::rename(made, &path)?;
    Ok(path)
}

/// A source is compiled without optimization, and with the dependencies that are built already.
fn try_installing(package: &OsStr) -> Result<()> {
    eprintln!("installing {}", package.display());
    let outside = tempfile::tempdir()?;
    let python = virtualenv(&outside.path().join("venv"))?;
    let mut pip = pip_install(&python);
    pip.env("CARGO_TARGET_DIR", workspace::target()).env("MATURIN_PEP517_ARGS", UNOPTIMIZED);
    // Its cache would hand the unoptimized wheel to a later install of the same commit.
    run_command(pip.current_dir(outside.path()).arg("--no-cache-dir").arg(package))?;
    let printed = output(Command::new(python).args(["-I", "-c", MAIN_JOB]).current_dir(&outside))?;
    ensure!(printed == format!("{VERSION} 4\n"), "expected {VERSION} and 4 states, not {printed}");
    Ok(())
}

/// Its Python. It is made if it is missing.
fn virtualenv(folder: &Path) -> Result<PathBuf> {
    if !folder.join("bin/pip").exists() {
        run_command(Command::new("python3").args(["-m", "venv"]).arg(folder))?;
    }
    Ok(folder.join("bin/python"))
}

fn pip_install(python: &Path) -> Command {
    let mut pip = Command::new(python);
    pip.args(["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check"]);
    pip
}
