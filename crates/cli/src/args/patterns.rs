//! Patterns in the place of a file: `-e PATTERN` and `re:PATTERN`.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;

/// The pattern of an operand like `re:a+`. A file of that very name is still a file.
pub fn pattern_of(operand: &Path) -> Option<&str> {
    operand.to_str()?.strip_prefix("re:").filter(|_| !operand.exists())
}

/// If `arguments` have `-e`, takes `IN` out of the positional arguments of every command, so that
/// the first word of `run -e a+ aaa` is a word and not a file.
pub fn make_way_for_patterns(top: Command, arguments: &[OsString]) -> Command {
    let is_option = |text: &str| {
        text.split('=').next() == Some("--pattern")
            || text
                .strip_prefix('-')
                .is_some_and(|it| it.trim_start_matches(['q', 'v']).starts_with('e'))
    };
    let mut options = arguments.iter().take_while(|argument| *argument != "--");
    if !options.any(|argument| is_option(&argument.to_string_lossy())) {
        return top;
    }
    top.mut_subcommands(|command| {
        if command.get_arguments().all(|argument| argument.get_id() != "patterns") {
            return command;
        }
        command.mut_arg("path", |path| {
            path.long("in").hide(true).required(false).conflicts_with("patterns")
        })
    })
}
