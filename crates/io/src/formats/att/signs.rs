//! What a file shows of the program that wrote it, and which of its fields are weights.

use super::fields::weight;
use super::order::LineOrder;
use super::spelling::{self, is_number};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

/// What a file shows of its dialect. Each slice is the first place where it does.
#[derive(Default)]
pub(super) struct Signs<'a> {
    pub(super) first_state: Option<&'a str>,
    /// A move with an input and an output label.
    two_labels: Option<&'a str>,
    /// A move with one label.
    pub(super) one_label: Option<&'a str>,
    /// `@0@` and its kin.
    pub(super) has_foma_mark: bool,
    /// `<eps>`.
    pub(super) has_openfst_mark: bool,
    has_weight: bool,
    /// `0.0`, which OpenFst would write as `0` or leave out.
    pub(super) has_decimal_weight: bool,
    /// `0.000000`.
    pub(super) has_hfst_weight: bool,
    has_acceptance: bool,
    order: LineOrder,
    pub(super) is_from_k2: bool,
    /// What foma never writes: one label, spaces between fields, a move after an accepting state.
    pub(super) has_openfst_habit: bool,
}

impl<'a> Signs<'a> {
    /// Which of the fields after the first label is the weight, if any.
    #[inline]
    pub(super) fn weight_field(
        &mut self,
        label: &'a str,
        rest: &[&'a str],
        source: &Source<'_>,
    ) -> Result<Option<&'a str>, Error> {
        let is_acceptor = source.options().att.is_acceptor;
        // `a 0` and `1 0.0` make no sense as pairs of labels, but `1 0` does.
        let is_plain_weight = |field: &str| {
            weight(field).is_some_and(|it| it == 0.0 || it == f64::INFINITY)
                && !(is_number(field) && is_number(label))
        };
        let (has_two_labels, cost) = match *rest {
            [_, _, stray, ..] => return Err(source.expected(stray, "the end of the line")),
            [_, stray] if is_acceptor => return Err(source.expected(stray, "the end of the line")),
            [] => (false, None),
            [cost] if is_acceptor => (false, Some(cost)),
            // Fits either form.
            ["0"] if label == "0" => return Ok(None),
            [output, ref cost @ ..] if output == label => (true, cost.first().copied()),
            [cost] if self.two_labels.is_none() && is_plain_weight(cost) => (false, Some(cost)),
            [output, ..] => return Err(self.refuse_pair(label, output, rest.len() == 1, source)),
        };
        let (this, that) = if has_two_labels {
            (&mut self.two_labels, self.one_label)
        } else {
            (&mut self.one_label, self.two_labels)
        };
        this.get_or_insert(label);
        match that {
            Some(_) => Err(source.error(
                label,
                "some moves have one label and others two; expected one form throughout",
            )),
            None => Ok(cost),
        }
    }

    #[cold]
    fn refuse_pair(&self, input: &str, output: &str, is_last: bool, source: &Source<'_>) -> Error {
        let [shown_input, shown_output] =
            [input, output].map(|label| excerpt(if label.is_empty() { "ε" } else { label }));
        let may_be_weight = is_last && self.two_labels.is_none() && weight(output).is_some();
        if may_be_weight && (self.one_label.is_some() || !is_number(output)) {
            return refuse_weight(output, source);
        }
        let doubt =
            if may_be_weight { " (if that is a weight, read the file as an acceptor)" } else { "" };
        let message = format!(
            "this is a transducer, not an automaton: the move reads `{shown_input}` and writes `{shown_output}`{doubt}"
        );
        source.error(output, message)
    }

    /// Whether a move or an acceptance with this weight is there at all.
    #[inline]
    pub(super) fn is_present(
        &mut self,
        cost: Option<&str>,
        source: &Source<'_>,
    ) -> Result<bool, Error> {
        let Some(cost) = cost else { return Ok(true) };
        self.has_weight = true;
        self.has_decimal_weight |= cost.contains('.');
        self.has_hfst_weight |= cost == "0.000000";
        match weight(cost) {
            Some(0.0) => Ok(true),
            Some(f64::INFINITY) => Ok(false),
            Some(_) => Err(refuse_weight(cost, source)),
            None => Err(source.expected(cost, "a weight, or a move such as `0 1 a a`")),
        }
    }

    /// `line` is where `label` first stands, up to there.
    pub(super) fn note_label(&mut self, label: &str, line: &str) {
        self.has_foma_mark |= spelling::is_foma_mark(label);
        self.has_openfst_mark |= spelling::OPENFST_EPSILONS.contains(&label);
        self.has_openfst_habit |= !line.contains('\t') || self.one_label.is_some();
    }

    /// Takes in moves from the states with these numbers.
    #[inline]
    pub(super) fn note_moves(&mut self, sources: impl IntoIterator<Item = u64>) {
        self.has_openfst_habit |= self.has_acceptance;
        sources.into_iter().for_each(|from| self.order.note(from, false));
    }

    #[inline]
    pub(super) fn note_acceptance(&mut self, number: Option<u64>) {
        self.has_acceptance = true;
        number.into_iter().for_each(|state| self.order.note(state, true));
    }

    pub(super) fn may_be_from_fstprint(&self) -> bool {
        self.order.is_that_of_fstprint() && !self.has_decimal_weight
    }

    /// Or from powerset, which writes as foma does.
    pub(super) fn may_be_from_foma(&self) -> bool {
        !(self.has_openfst_habit || self.has_weight) && self.first_state == Some("0")
    }
}

fn refuse_weight(cost: &str, source: &Source<'_>) -> Error {
    let message = format!(
        "weighted automata are not supported: expected the weight 0 or Infinity, found `{}`",
        excerpt(cost)
    );
    source.error(cost, message)
}
