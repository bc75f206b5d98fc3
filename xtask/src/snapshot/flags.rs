//! The commands, options and option values, read from the binary's own help.

use anyhow::{Result, ensure};

use super::api::Promises;
use crate::powerset::Powerset;
use crate::workspace;

/// clap indents the names of options by at most this much, and their descriptions by more.
const OPTION_INDENT: usize = 6;

pub fn list(powerset: &Powerset) -> Result<Promises> {
    let help = |command: &[&str]| workspace::output(powerset.command().args(command).arg("--help"));
    let top = help(&[])?;
    let mut promises = of_help("powerset", &top);
    let commands = commands(&top);
    ensure!(!commands.is_empty(), "`powerset --help` lists no commands");
    for command in commands {
        promises.extend(of_help(&format!("powerset {command}"), &help(&[command])?));
    }
    Ok(promises)
}

fn commands(help: &str) -> Vec<&str> {
    let groups = help.split("\n\n").filter(|paragraph| paragraph.starts_with("Commands"));
    (groups.flat_map(|group| group.lines().skip(1)).filter(|line| indent(line) <= OPTION_INDENT))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&command| command != "help")
        .collect()
}

fn of_help(command: &str, help: &str) -> Promises {
    let mut promises = Promises::from([command.to_owned()]);
    let mut subject = command.to_owned();
    for line in help.lines() {
        let text = line.trim_start();
        if (1..=OPTION_INDENT).contains(&indent(line)) && text.starts_with(['-', '<', '[']) {
            let names = text.split("  ").next().unwrap_or_default().split([' ', ',']);
            let is_option = text.starts_with('-');
            for name in names.filter(|name| name.starts_with('-') || !is_option) {
                subject = format!("{command} {}", name.trim_end_matches("..."));
                promises.insert(subject.clone());
                // An argument that may be left out may also be given.
                promises.insert(subject.replace('[', "<").replace(']', ">"));
            }
        }
        promises.extend(values(text).iter().map(|value| format!("{subject} {value}")));
    }
    promises
}

/// The values in `[possible values: a, b]` or in `- a: what it means`.
fn values(text: &str) -> Vec<&str> {
    match (text.split_once("[possible values: "), text.strip_prefix("- ")) {
        (Some((_, list)), _) => list.split(']').take(1).flat_map(|list| list.split(", ")).collect(),
        (_, Some(item)) => item.split(':').take(1).collect(),
        _ => Vec::new(),
    }
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

#[cfg(test)]
mod tests {
    use clap::builder::PossibleValue;
    use clap::{Arg, Command};

    use super::*;

    #[test]
    fn the_help_of_clap_is_understood() {
        let mut command = Command::new("tool")
            .subcommand(Command::new("run").about("Runs"))
            .arg(Arg::new("IN").required(true))
            .arg(Arg::new("OUT"))
            .arg(Arg::new("to").short('t').long("to").value_parser(["a", "b"]).help("--not-this"))
            .arg(Arg::new("by").long("by").value_parser([PossibleValue::new("c").help("C")]));
        let help = command.render_long_help().to_string();
        assert_eq!(commands(&help), ["run"]);
        assert_eq!(
            commands("Commands:\n  a  A\n\nCommands too:\n  b  B\n\nOther:\n  c"),
            ["a", "b"]
        );
        let promises: Vec<String> = of_help("$", &help).into_iter().collect();
        assert_eq!(
            promises.join(" "),
            "$ $ --by $ --by c $ --help $ --to $ --to a $ --to b $ -h $ -t $ <IN> $ <OUT> $ [OUT]"
        );
    }
}
