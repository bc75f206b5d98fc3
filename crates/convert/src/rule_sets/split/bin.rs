//! A group of rules while it is being filled.

use powerset_core::{Budget, Dfa};

use crate::parts::{HeldDfa, product, with_product};
use crate::{Error, Limit};

pub(super) struct Bin {
    /// Positions in the list of the rules' DFAs.
    pub(super) members: Vec<usize>,
    /// The product of the members.
    pub(super) dfa: HeldDfa,
}

impl Bin {
    pub(super) fn of_one(member: usize, dfas: &[&Dfa], budget: &Budget) -> Result<Self, Error> {
        budget.check_room(dfas[member].memory_bytes())?;
        Ok(Self { members: vec![member], dfa: HeldDfa::new(dfas[member].clone(), budget)? })
    }

    /// Adds `members`, unless that would make more than `most` states. Says whether it did.
    pub(super) fn try_add(
        &mut self,
        members: &[usize],
        dfas: &[&Dfa],
        most: usize,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let budget = &budget.aside(most);
        let others: Vec<&Dfa> = members.iter().map(|&member| dfas[member]).collect();
        match with_product(&others, budget, &|other| product(&self.dfa, other, budget)) {
            Ok(larger) => self.dfa = larger,
            Err(error) if matches!(error.limit(), Some(Limit::States(_))) => return Ok(false),
            Err(error) => return Err(error),
        }
        self.members.extend(members);
        Ok(true)
    }
}
