//! Recursion over diagrams with a stack of its own, since they can be thousands of variables deep.

use std::ops::ControlFlow;

use smallvec::SmallVec;

/// A computation that splits each task by a variable into one for false and one for true.
pub trait Descent {
    /// What a value is wanted for, such as a pair of diagrams.
    type Task: Copy;
    /// What it remembers of a task while the halves are worked on.
    type Pending: Copy;
    /// The result of a task.
    type Value: Copy;
    /// Why it may stop.
    type Error;

    /// The value of `task` if that is known already, and otherwise its halves.
    ///
    /// # Errors
    /// To stop.
    fn split(&mut self, task: Self::Task) -> Result<Split<Self>, Self::Error>;

    /// The value of a task, from those of its halves.
    ///
    /// # Errors
    /// To stop.
    fn join(
        &mut self,
        pending: Self::Pending,
        halves: [Self::Value; 2],
    ) -> Result<Self::Value, Self::Error>;

    /// The value of `task`. It finishes each first half before it begins the second.
    ///
    /// # Errors
    /// Those of the two steps.
    #[inline]
    fn descend(&mut self, mut task: Self::Task) -> Result<Self::Value, Self::Error> {
        let mut stack = SmallVec::<[_; 32]>::new();
        loop {
            let mut value = match self.split(task)? {
                ControlFlow::Break(value) => value,
                ControlFlow::Continue((pending, [first, second])) => {
                    stack.push((pending, second, None));
                    task = first;
                    continue;
                }
            };
            task = loop {
                match stack.last_mut() {
                    None => return Ok(value),
                    Some((_, second, first @ None)) => {
                        *first = Some(value);
                        break *second;
                    }
                    Some(&mut (pending, _, Some(first))) => {
                        value = self.join(pending, [first, value])?
                    }
                }
                stack.pop();
            };
        }
    }
}

/// What [`Descent::split`] gives.
pub type Split<D> =
    ControlFlow<<D as Descent>::Value, (<D as Descent>::Pending, [<D as Descent>::Task; 2])>;
