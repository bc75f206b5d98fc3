//! Computes something for diagrams from their leaves up, such as a copy.

use std::ops::ControlFlow::{Break, Continue};

use super::descent::{Descent, Split};
use super::diagram::{Decision, Diagram};
use crate::{Budget, Meter, Stop};

/// Computes a value for each decision that is asked for, from those of its branches, once.
#[derive(Debug)]
pub struct BottomUp<'a, T> {
    decisions: &'a [Decision],
    values: Vec<Option<T>>,
    meter: Meter<'a>,
}

/// What a [`BottomUp`] wants the value of.
#[derive(Debug)]
pub enum Visit<T> {
    /// A state, or nowhere.
    Leaf(Diagram),
    /// A decision on a variable, with the values of its branches. The low one was visited first.
    Decision(u32, [T; 2]),
}

impl<'a, T: Copy> BottomUp<'a, T> {
    /// # Errors
    /// If the budget has no room for a value for each decision.
    pub fn new(decisions: &'a [Decision], budget: &'a Budget) -> Result<Self, Stop> {
        let meter = Meter::new(budget);
        meter.hold(decisions.len() * size_of::<Option<T>>())?;
        Ok(Self { decisions, values: vec![None; decisions.len()], meter })
    }

    /// # Errors
    /// Those of `visit`, or if time runs out.
    #[inline]
    pub fn value(
        &mut self,
        diagram: Diagram,
        visit: &mut impl FnMut(Visit<T>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        Visiting { walk: self, visit }.descend(diagram)
    }
}

struct Visiting<'w, 'a, T, F> {
    walk: &'w mut BottomUp<'a, T>,
    visit: &'w mut F,
}

impl<T: Copy, F: FnMut(Visit<T>) -> Result<T, Stop>> Descent for Visiting<'_, '_, T, F> {
    type Task = Diagram;
    type Pending = (u32, u32);
    type Value = T;
    type Error = Stop;

    #[inline]
    fn split(&mut self, diagram: Diagram) -> Result<Split<Self>, Stop> {
        let Some(index) = diagram.decision() else {
            return (self.visit)(Visit::Leaf(diagram)).map(Break);
        };
        Ok(self.walk.values[index].map_or_else(
            || {
                let Decision { variable, branches } = self.walk.decisions[index];
                Continue(((index as u32, variable), branches))
            },
            Break,
        ))
    }

    #[inline]
    fn join(&mut self, (index, variable): (u32, u32), halves: [T; 2]) -> Result<T, Stop> {
        self.walk.meter.spend(2)?;
        let value = (self.visit)(Visit::Decision(variable, halves))?;
        self.walk.values[index as usize] = Some(value);
        Ok(value)
    }
}
