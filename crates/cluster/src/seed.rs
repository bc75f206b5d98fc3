//! What the rounds begin with: the start state, or all that the engine found before memory ran out.

use std::sync::Arc;

use powerset_convert::raw::Unfinished;

use crate::construction::Construction;
use crate::error::Result;
use crate::search::Search;
use crate::share::Share;
use crate::storage::{Spool, Store};
use crate::table::{TableWriter, put_mark};

/// The two stores of a worker.
#[derive(Clone)]
pub(crate) struct Stores {
    /// For its [`Share`].
    pub(crate) lasting: Arc<Store>,
    /// For what lives only within a round.
    pub(crate) scratch: Arc<Store>,
}

/// Worker 0 holds it, and sends the subsets to their owners.
pub(crate) struct Seed {
    pub(crate) search: Search,
    /// The rows of the expanded states.
    pub(crate) table: TableWriter,
    /// The subsets of all states, in order.
    pub(crate) subsets: Spool,
    pub(crate) subset_bytes: u64,
}

impl Seed {
    pub(crate) fn start(construction: &Construction<'_>, stores: &Stores) -> Result<Self> {
        let mut seed = Self::empty(construction, stores);
        seed.push_subset(construction, construction.stepper.start())?;
        Ok(seed)
    }

    /// Copies the engine's work to the stores. It needs hardly any memory, as little is left.
    pub(crate) fn take_over(
        construction: &Construction<'_>,
        stores: &Stores,
        engine: &Unfinished<'_>,
    ) -> Result<Self> {
        let Construction { stepper, first_id, has_labels, .. } = *construction;
        let mut seed = Self::empty(construction, stores);
        let (mut key, mut moves, mut labels) = (Vec::new(), Vec::new(), has_labels.then(Vec::new));
        for state in 0..engine.found() {
            engine.key(stepper, state, &mut key);
            seed.push_subset(construction, &key)?;
            if state < engine.expanded() {
                moves.clear();
                moves.extend(engine.row(state).map(|(on, to)| (on, first_id + u64::from(to))));
                put_mark(
                    stepper,
                    &key,
                    labels.as_mut(),
                    seed.table.begin_row(seed.search.expanded)?,
                );
                seed.table.begin_moves(moves.len());
                moves.iter().for_each(|&(class, target)| seed.table.push_move(class, target));
                seed.search.advance(1, moves.iter().map(|it| it.1 + 1).max().unwrap_or(0));
            }
            if state % 256 == 0 {
                let [found, expanded] =
                    [engine.found(), engine.expanded()].map(|it| first_id + it as u64);
                construction.report(Search { found, expanded, ..seed.search })?;
            }
        }
        Ok(seed)
    }

    fn empty(construction: &Construction<'_>, stores: &Stores) -> Self {
        Self {
            search: Search::starting_at(construction.first_id),
            table: Share::new(construction, &stores.lasting).table,
            subsets: Spool::new(&stores.scratch, construction.sizes.frame()),
            subset_bytes: 0,
        }
    }

    fn push_subset(&mut self, construction: &Construction<'_>, key: &[u8]) -> Result<()> {
        let codec = construction.codec;
        self.subset_bytes += key.len() as u64 + 8;
        self.subsets.push(|out| codec.put(codec.subset(key), out))
    }
}
