//! The help that clap cannot give itself: commands under headings, and tips for likely mistakes.

use std::path::Path;

use clap::Command;
use clap::error::{ContextKind, ContextValue};

/// `groups` has each heading with the number of commands under it, in the commands' order.
pub fn group_commands(top: Command, groups: &[(&str, usize)]) -> Command {
    let (header, literal) = (*top.get_styles().get_header(), *top.get_styles().get_literal());
    let width = top.get_subcommands().map(|command| command.get_name().len()).max().unwrap_or(0);
    let mut commands = top.get_subcommands();
    let mut listing = String::new();
    for &(heading, count) in groups {
        listing += &format!("{header}{heading}:{header:#}\n");
        for command in commands.by_ref().take(count) {
            let (name, about) = (command.get_name(), command.get_about().cloned());
            let about = about.unwrap_or_default();
            listing += &format!("  {literal}{name:width$}{literal:#}  {about}\n");
        }
        listing.push('\n');
    }
    drop(commands);
    let usage = format!("{literal}{}{literal:#} [OPTIONS] <COMMAND>", top.get_name());
    let head = "{about-with-newline}\n{usage-heading} {usage}";
    top.help_template(format!("{head}\n\n{listing}{{all-args}}{{after-help}}"))
        .override_usage(usage)
        .mut_subcommands(|command| command.hide(true))
}

/// Says what was probably meant, where clap would go by spelling and offer `trim` for `determinize`.
pub fn add_tip(mut error: clap::Error) -> clap::Error {
    let typed = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let tip = match (&*typed(ContextKind::InvalidSubcommand), &*typed(ContextKind::InvalidArg)) {
        ("minimize" | "minimise", _) => "`powerset convert --minimize` builds the minimal DFA",
        ("draw", _) => "`powerset translate -o picture.svg` draws an automaton",
        (name, _) if name.starts_with("determini") || Path::new(name).is_file() => {
            "`powerset convert` turns an NFA into a DFA"
        }
        (_, "-e" | "--pattern") => {
            "a regex in the place of A or B is written re:PATTERN, and a batch takes rule files"
        }
        _ => return error,
    };
    error.remove(ContextKind::SuggestedSubcommand);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    error
}
