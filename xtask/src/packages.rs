//! The crates of the workspace, as `cargo metadata` describes them.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;

use crate::workspace;

#[derive(Debug, Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    pub rust_version: Option<String>,
    pub features: BTreeMap<String, Vec<String>>,
    pub dependencies: Vec<Dependency>,
    targets: Vec<Target>,
    /// The registries that it may go to; `None` is all of them.
    publish: Option<Vec<String>>,
}

#[derive(Debug, Deserialize)]
pub struct Dependency {
    pub name: String,
    pub req: String,
}

#[derive(Debug, Deserialize)]
struct Target {
    kind: Vec<String>,
}

impl Package {
    pub fn is_library(&self) -> bool {
        self.targets.iter().any(|target| target.kind == ["lib"])
    }
}

/// Those that go to a registry of crates.
pub fn published() -> Result<Vec<Package>> {
    Ok(all()?.into_iter().filter(|package| package.publish.is_none()).collect())
}

fn all() -> Result<Vec<Package>> {
    #[derive(Deserialize)]
    struct Metadata {
        packages: Vec<Package>,
    }
    let json = workspace::output(workspace::cargo().args([
        "metadata",
        "--no-deps",
        "--format-version=1",
    ]))?;
    Ok(serde_json::from_str::<Metadata>(&json)?.packages)
}

/// `cargo xtask features`. Built together, crates would hide a missing feature from each other.
pub fn lint_each_feature() -> Result<()> {
    for package in all()?.iter().filter(|package| package.name != env!("CARGO_PKG_NAME")) {
        for feature in [""].into_iter().chain(package.features.keys().map(String::as_str)) {
            eprintln!("{} with [{feature}]", package.name);
            let mut clippy = workspace::cargo();
            clippy.args(["clippy", "--quiet", "-p", &package.name, "--no-default-features"]);
            workspace::run(clippy.args(["--features", feature, "--", "-D", "warnings"]))?;
        }
    }
    Ok(())
}
