//! What every suite works with: the options, the programs, its inputs, and repeated runs on them.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::options::Args;
use super::peers::Installed;
use super::process::{self, Sample, Stop};
use super::timing::{Answer, Timing};
use super::workload::{Recipe, Workload, contains_any, generate, name_of_recipe, read_corpus};
use crate::powerset::Powerset;

pub struct Bench {
    pub args: Args,
    pub powerset: Powerset,
    pub baseline: Option<Powerset>,
    /// The Python with our package, if the suite needs one.
    pub python: Option<PathBuf>,
    /// The peers that the suite can use and the user wants.
    pub peers: Vec<Installed>,
}

impl Bench {
    /// The selected files of the corpus or, without one, of `recipes`.
    pub(super) fn workloads(&self, recipes: &[Recipe]) -> Result<Vec<Workload>> {
        let mut workloads = match &self.args.corpus {
            Some(folder) => read_corpus(folder)?,
            None => (recipes.iter())
                .map(|&(full, small)| if self.args.small { small } else { full })
                .filter(|recipe| self.is_selected(&name_of_recipe(recipe)))
                .map(generate)
                .collect::<Result<_>>()?,
        };
        workloads.retain(|workload| self.is_selected(&workload.name));
        ensure!(!workloads.is_empty(), "no input is selected");
        Ok(workloads)
    }

    pub(super) fn is_selected(&self, name: &str) -> bool {
        (self.args.only.is_empty() || contains_any(name, &self.args.only))
            && !contains_any(name, &self.args.skip)
    }

    /// Repeats `run` as often as the options say. One bad run voids them all.
    pub(super) fn time(
        &self,
        program: &str,
        mut run: impl FnMut() -> Result<Sample, Stop>,
    ) -> Timing {
        let [timing] = self.time_in_turns([program], |_| run());
        timing
    }

    /// Like [`time`](Self::time), alternating between programs so that drift hits them alike.
    pub(super) fn time_in_turns<const N: usize>(
        &self,
        programs: [&str; N],
        mut run: impl FnMut(usize) -> Result<Sample, Stop>,
    ) -> [Timing; N] {
        let started = Instant::now();
        let blank = |program: &str| Timing {
            program: program.into(),
            seconds: Vec::new(),
            peak_bytes: 0,
            stop: None,
        };
        let mut timings = programs.map(blank);
        for _ in 0..self.args.runs.get() {
            for (index, timing) in
                timings.iter_mut().enumerate().filter(|(_, timing)| timing.stop.is_none())
            {
                match run(index) {
                    Ok(sample) => {
                        timing.seconds.push(sample.seconds);
                        timing.peak_bytes = timing.peak_bytes.max(sample.peak_bytes);
                    }
                    Err(stop) => *timing = Timing { stop: Some(stop), ..blank(programs[index]) },
                }
            }
            if started.elapsed().as_secs_f64() > self.args.patience * N as f64 {
                break;
            }
        }
        timings.iter().for_each(|timing| eprintln!("  {}: {timing}", timing.program));
        timings
    }

    /// Times a command that prints [`Stats`].
    pub(super) fn time_conversion(
        &self,
        program: &str,
        mut command: Command,
        answer: &mut Answer,
    ) -> Timing {
        self.time(program, || {
            answer.check_stats(&process::measure(&mut command, self.args.timeout)?)
        })
    }

    /// `powerset convert` without output.
    pub(super) fn convert(&self, workload: &Workload, threads: usize, options: &[&str]) -> Command {
        let mut command = self.powerset.convert(&workload.path);
        command.arg("--threads").arg(threads.to_string()).args(options);
        command
    }
}
