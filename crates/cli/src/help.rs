//! Lists the commands of `--help` under headings, which clap cannot do itself.

use clap::Command;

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
