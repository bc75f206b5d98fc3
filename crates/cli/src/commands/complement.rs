//! `powerset complement`: the words that an automaton rejects.

use powerset_convert::complement;
use powerset_core::{Dfa, Naming, Nfa};

use crate::args::OneOperand;
use crate::failure::{Answer, Result};

/// Make a DFA for the words that an automaton rejects
///
/// This is the complete DFA with accepting and rejecting states swapped. Its words are those over
/// the automaton's own alphabet.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  powerset complement nfa.table
  powerset complement nfa.mata -o others.mata --timeout 30s")]
pub struct Args {
    #[command(flatten)]
    operand: OneOperand,
}

pub fn run(args: Args) -> Result<Answer> {
    let OneOperand { input, output, resources } = &args.operand;
    let session = resources.start()?;
    let (nfas, origin) = input.read(&session)?;
    let target = output.target(|it| input.guard(it), origin, nfas.len())?;
    let result_of = |nfa: &Nfa| {
        session.compute("complementing", |config| -> Result<Dfa> {
            let mut dfa = complement(nfa, config)?;
            if target.suits_subset_names(nfa, &dfa) {
                dfa = complement(nfa, &config.clone().keep_subsets(true))?;
                dfa.set_naming(Naming::Subsets);
            }
            Ok(dfa)
        })
    };
    let results = nfas.iter().map(result_of).collect::<Result<Vec<_>>>()?;
    output.write(&session, target, &results)?;
    Ok(Answer::Yes)
}
