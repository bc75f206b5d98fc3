//! The commands, one in each file. To add one, declare its module and put it in a group below.

use std::ffi::OsString;

use clap::builder::styling::{AnsiColor, Styles};
use clap::{CommandFactory, FromArgMatches};

use crate::args::make_way_for_patterns;
use crate::failure::{Answer, Result};
use crate::help;

macro_rules! commands {
    ($($heading:literal { $($variant:ident => $module:ident $(($extra:expr))?,)* })*) => {
        #[derive(Debug, clap::Subcommand)]
        pub enum Command {
            $($($variant($module::Args),)*)*
        }

        impl Command {
            pub fn run(self) -> Result<Answer> {
                match self {
                    $($(Self::$variant(args) => $module::run(args $(, $extra)?),)*)*
                }
            }
        }

        /// Each heading of `--help`, with the number of commands under it.
        const GROUPS: &[(&str, usize)] = &[$(($heading, [$(stringify!($variant)),*].len())),*];
    };
}

mod batch;
mod closure;
mod compare;
mod complement;
mod completions;
mod concat;
mod convert;
mod equiv;
mod explain;
mod included;
mod info;
mod intersect;
mod lint;
mod man;
mod remove_epsilon;
mod reverse;
mod run;
mod scan;
mod split;
mod star;
mod translate;
mod trim;
mod union;
mod words;

// In the order of `--help`.
commands! {
    "Commands" {
        Convert => convert,
        Batch => batch,
    }
    "Commands for rule sets" {
        Scan => scan,
        Lint => lint,
        Split => split,
    }
    "Commands that inspect" {
        Info => info,
        Run => run,
        Words => words,
        Equiv => equiv,
        Included => included,
        Closure => closure,
        Explain => explain,
    }
    "Commands that transform" {
        Translate => translate,
        RemoveEpsilon => remove_epsilon,
        Trim => trim,
        Union => union,
        Concat => concat,
        Intersect => intersect,
        Star => star,
        Reverse => reverse,
        Complement => complement,
    }
    "Commands for the shell" {
        Completions => completions(Cli::command()),
        Man => man(Cli::command()),
    }
}

const STYLES: Styles = Styles::styled()
    .header(AnsiColor::Green.on_default().bold())
    .usage(AnsiColor::Green.on_default().bold())
    .literal(AnsiColor::Cyan.on_default().bold());

/// Turns nondeterministic finite automata into deterministic ones
#[derive(Debug, clap::Parser)]
#[command(name = "powerset", bin_name = "powerset", version, styles = STYLES, max_term_width = 100, args_override_self = true)]
#[command(after_help = "Examples:
  powerset convert nfa.mata -o dfa.mata
  powerset batch nfas/ --out-dir dfas/ --minimize

Exit status:
  0  done, or yes
  1  no: rejected, not equivalent, not included, no match, a faulty rule
  2  bad input, bad usage, or a failed read or write
  3  a limit was reached")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Show each phase with its time; twice for every step
    #[arg(long, short, global = true, action = clap::ArgAction::Count, help_heading = "Messages")]
    pub verbose: u8,

    /// Show errors only: no warnings, progress or summary
    #[arg(long, short, global = true, help_heading = "Messages")]
    pub quiet: bool,
}

impl Cli {
    /// The arguments of this process. It ends the process if they are wrong, or ask for help.
    pub fn from_arguments() -> Self {
        Self::read(&Vec::from_iter(std::env::args_os())).unwrap_or_else(|error| error.exit())
    }

    fn read(arguments: &[OsString]) -> std::result::Result<Self, clap::Error> {
        let command = make_way_for_patterns(Self::command(), arguments);
        let mut command = help::group_commands(command, GROUPS);
        let mut matches = command.try_get_matches_from_mut(arguments).map_err(help::add_tip)?;
        Self::from_arg_matches_mut(&mut matches).map_err(|error| error.format(&mut command))
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::Cli;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }
}
