//! What the commands that make one automaton from one or two others have in common.

use powerset_convert::{Config, Error};
use powerset_core::Nfa;

use super::input::{Input, InputPair};
use super::output::Output;
use super::resources::Resources;
use crate::failure::{Answer, Failure, Result};

#[derive(Debug, clap::Args)]
pub struct OneOperand {
    #[command(flatten)]
    pub input: Input,

    #[command(flatten)]
    pub output: Output,

    #[command(flatten)]
    pub resources: Resources,
}

#[derive(Debug, clap::Args)]
pub struct TwoOperands {
    #[command(flatten)]
    input: InputPair,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    resources: Resources,
}

impl OneOperand {
    /// Writes the result of `operation` for each section. `activity` is like "reversing".
    pub fn apply(
        &self,
        activity: &str,
        operation: impl Fn(&Nfa, &Config) -> std::result::Result<Nfa, Error>,
    ) -> Result<Answer> {
        let session = self.resources.start()?;
        let (nfas, origin) = self.input.read(&session)?;
        let target = self.output.target(|it| self.input.guard(it), origin, nfas.len())?;
        let result_of = |nfa| session.compute(activity, |config| operation(nfa, config));
        self.output.write(
            &session,
            target,
            &nfas.iter().map(result_of).collect::<Result<Vec<_>>>()?,
        )?;
        Ok(Answer::Yes)
    }
}

impl TwoOperands {
    /// Writes the result of `operation`. `activity` is like "intersecting".
    pub fn apply<E: Into<Failure>>(
        &self,
        activity: &str,
        operation: impl FnOnce(&Nfa, &Nfa, &Config) -> std::result::Result<Nfa, E>,
    ) -> Result<Answer> {
        let session = self.resources.start()?;
        let ([first, second], origin) = self.input.read(&session)?;
        let target = self.output.target(|it| self.input.guard(it), origin, 1)?;
        let result = session.compute(activity, |config| operation(&first, &second, config));
        self.output.write(
            &session,
            target,
            [&result.map_err(|failure| self.input.blame(failure))?],
        )?;
        Ok(Answer::Yes)
    }
}
