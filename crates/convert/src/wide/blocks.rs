//! Which variables each step of a letter reads, and which nodes of the diagrams wait for which step.

use powerset_core::{Budget, Decision, Diagram, Stop, WideAutomaton};

/// Marks a node that is never between two steps.
pub(super) const NEVER: u32 = u32::MAX;

/// The variables that some diagram tests, cut into one block for each step.
#[derive(Clone, Debug)]
pub(super) struct Blocks {
    /// Erased variables are among them, and take no bit of a symbol.
    pub(super) variables: Vec<Vec<u32>>,
    /// The most bits that a step reads.
    pub(super) width: usize,
    step_of_variable: Vec<u32>,
}

impl Blocks {
    /// For automata that have the same variables.
    pub(super) fn new(automata: &[&WideAutomaton]) -> Self {
        let names = automata[0].variables();
        let mut is_tested = vec![false; names.len()];
        for decision in automata.iter().flat_map(|it| it.decisions()) {
            is_tested[decision.variable as usize] = true;
        }
        let tested = (0..names.len()).filter(|&variable| is_tested[variable]);
        let bits = tested.clone().filter(|&variable| names[variable].is_some()).count();
        // Wider steps make fewer subsets with more moves each. In the diagrams of many variables, more
        // of those moves are alike.
        let steps = bits
            .div_ceil(match bits {
                ..=6 => 6,
                7..=12 => 4,
                _ => 3,
            })
            .max(1);
        let width = bits.div_ceil(steps);

        let (mut variables, mut step_of_variable) = (vec![Vec::new()], vec![0; names.len()]);
        let mut bits_in_block = 0;
        for variable in tested {
            if names[variable].is_some() {
                if bits_in_block == width {
                    variables.push(Vec::new());
                    bits_in_block = 0;
                }
                bits_in_block += 1;
            }
            let step = variables.len() - 1;
            variables[step].push(variable as u32);
            step_of_variable[variable] = step as u32;
        }
        Self { variables, width, step_of_variable }
    }

    pub(super) fn step_count(&self) -> u32 {
        self.variables.len() as u32
    }

    /// The step that reads the first variable of a diagram. A leaf waits until the letter is over.
    #[inline]
    pub(super) fn step_of(&self, diagram: Diagram, decisions: &[Decision]) -> u32 {
        let of_decision = |index: usize| self.step_of_variable[decisions[index].variable as usize];
        diagram.decision().map_or(self.step_count(), of_decision)
    }

    /// For each decision and then each state: the first step that can begin with it, or [`NEVER`].
    pub(super) fn arrivals(&self, wide: &WideAutomaton, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let decisions = wide.decisions();
        let _memory = budget.reserve(4 * (decisions.len() + wide.state_count()))?;
        let mut arrivals = vec![NEVER; decisions.len() + wide.state_count()];
        let mut enter = |from: u32, to: Diagram| {
            if let Some(node) =
                node_of(to, decisions).filter(|_| self.step_of(to, decisions) > from)
            {
                arrivals[node] = arrivals[node].min(from + 1);
            }
        };
        for decision in decisions {
            let step = self.step_of_variable[decision.variable as usize];
            decision.branches.into_iter().for_each(|branch| enter(step, branch));
        }
        wide.states().states().flat_map(|it| wide.diagrams(it)).for_each(|&root| enter(0, root));
        budget.poll().map(|()| arrivals)
    }

    /// The steps that can begin with each node, given its arrival.
    pub(super) fn stays<'a>(
        &'a self,
        arrivals: &'a [u32],
        decisions: &'a [Decision],
    ) -> impl Iterator<Item = std::ops::Range<u32>> + Clone + 'a {
        let ends = decisions.iter().map(|it| self.step_of_variable[it.variable as usize] + 1);
        let ends = ends.chain(std::iter::repeat(self.step_count()));
        arrivals.iter().zip(ends).map(|(&first, end)| first.min(end)..end)
    }

    /// The size of the NFA that reads by these steps.
    pub(super) fn state_count(&self, wide: &WideAutomaton, budget: &Budget) -> Result<usize, Stop> {
        let arrivals = self.arrivals(wide, budget)?;
        Ok(wide.state_count()
            + self.stays(&arrivals, wide.decisions()).map(|it| it.len()).sum::<usize>())
    }
}

/// Numbers the decisions, and the states after them.
#[inline]
pub(super) fn node_of(diagram: Diagram, decisions: &[Decision]) -> Option<usize> {
    diagram.decision().or(diagram.state().map(|state| decisions.len() + state.index()))
}
