//! How a rule stands to the earlier ones: whether it is empty, a duplicate, shadowed or overlapping.
//!
//! Only rules that overlap it can shadow it, and their union is never formed. A *cover* starts
//! empty. As long as the rule has a word outside the cover, an earlier rule that matches this word
//! joins it; if there is none, the rule is not shadowed. That usually shows at the first word.

use powerset_core::raw::Rows;
use powerset_core::{Budget, Dfa, LabelId, Meter, Nfa, SymbolId};
use rayon::prelude::*;

use super::common_word::Speller;
use super::doubts::Doubts;
use super::finding::FindingKind::{self, Duplicate, Empty, Overlap, Shadowed};
use super::finding::{Evidence, Finding};
use super::outline::Outline;
use crate::compare::first_word_outside;
use crate::rule_sets::rules::Rules;
use crate::{Error, Reservation};

const WITH_EARLIER: &[FindingKind] = &[Duplicate, Shadowed, Overlap];

pub(super) struct Relations<'a> {
    rules: &'a Rules<'a>,
    speller: Speller,
    /// `None` for a rule that matches nothing.
    profiles: Vec<Result<Option<Profile>, Error>>,
    /// If the whole DFA is at hand: its sets of labels, and those that each rule is in.
    label_sets: Option<(&'a Rows<LabelId>, Rows<usize>)>,
    budget: &'a Budget,
}

struct Profile {
    outline: Outline,
    example: Vec<SymbolId>,
    /// Whether the rule still matches with any text before the example, and with any after it.
    has_room: [bool; 2],
}

impl<'a> Relations<'a> {
    /// `whole` has all labels of each word.
    pub(super) fn new(
        nfa: &Nfa,
        rules: &'a Rules<'a>,
        whole: Option<&'a Dfa>,
        budget: &'a Budget,
    ) -> Self {
        let speller = Speller::new(nfa.alphabet());
        let profile = |rule: usize| {
            budget.poll()?;
            let outline = Outline::new(&rules.language_of(&[rule], budget)?.0, budget)?;
            Ok(speller.word_of(&outline, budget)?.map(|example| Profile {
                has_room: outline.has_room_around(&example),
                outline,
                example,
            }))
        };
        let profiles = (0..rules.count()).into_par_iter().map(profile).collect();
        let label_sets = whole.and_then(Dfa::raw_labelling).map(|labelling| {
            let sets = labelling.sets();
            let members = (0..sets.row_count())
                .flat_map(|set| sets.row(set).iter().map(move |&it| (rules.number_of(it), set)));
            (sets, Rows::group(rules.count(), members))
        });
        Self { rules, speller, profiles, label_sets, budget }
    }

    pub(super) fn findings(&self, rule: usize) -> Result<(Vec<Finding>, Reservation), Error> {
        let (mut findings, mut doubts) = (Vec::new(), Doubts::default());
        let meter = Meter::new(self.budget);
        match doubts.settle(&[Empty, Duplicate, Shadowed, Overlap], self.profile(rule))? {
            Some(Some(profile)) => findings = self.compare(rule, profile, &mut doubts, &meter)?,
            Some(None) => findings.push(self.finding(Empty, rule, &[], Evidence::None)),
            None => {}
        }
        findings.extend(doubts.into_finding(self.rules.labels[rule]));
        Ok((findings, meter.into_reservation()))
    }

    fn compare(
        &self,
        rule: usize,
        profile: &Profile,
        doubts: &mut Doubts,
        meter: &Meter<'_>,
    ) -> Result<Vec<Finding>, Error> {
        let (mut overlaps, mut overlapping, mut original) = (Vec::new(), Vec::new(), None);
        for earlier in self.candidates(rule) {
            if doubts.settle(WITH_EARLIER, self.budget.poll().map_err(Error::from))?.is_none() {
                break;
            }
            let Some(Some(other)) = doubts.settle(WITH_EARLIER, self.profile(earlier))? else {
                continue;
            };
            let Some(Some(word)) = doubts.settle(WITH_EARLIER, self.overlap(profile, other))?
            else {
                continue;
            };
            overlapping.push((earlier, other));
            let is_same = self.are_equivalent([(rule, profile), (earlier, other)]);
            if doubts.settle(&[Duplicate], is_same)? == Some(true) {
                original.get_or_insert(earlier);
            } else {
                let overlap = self.finding(Overlap, rule, &[earlier], Evidence::Word(word));
                let room = meter.hold_exactly(meter.held() + overlap.bytes()).map_err(Error::from);
                overlaps.extend(doubts.settle(&[Overlap], room)?.map(|()| overlap));
            }
        }

        let is_in_doubt = doubts.include(Shadowed);
        let fault = match original {
            Some(original) => Some((Duplicate, vec![original])),
            None if is_in_doubt => None,
            None => (doubts.settle(&[Shadowed], self.cover(rule, profile, &overlapping))?)
                .flatten()
                .map(|cover| (Shadowed, cover)),
        };
        let word = || Evidence::Word(profile.example.clone());
        let fault = fault.map(|(kind, by)| self.finding(kind, rule, &by, word()));
        Ok(fault.into_iter().chain(overlaps).collect())
    }

    /// The earlier rules that may overlap `rule`, in order.
    fn candidates(&self, rule: usize) -> Vec<usize> {
        let Some((sets, sets_of)) = &self.label_sets else { return (0..rule).collect() };
        let labels = sets_of.row(rule).iter().flat_map(|&set| sets.row(set));
        let mut candidates: Vec<usize> = labels.map(|&it| self.rules.number_of(it)).collect();
        candidates.retain(|&other| other < rule);
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    fn overlap(&self, left: &Profile, right: &Profile) -> Result<Option<Vec<SymbolId>>, Error> {
        for (first, second) in [(right, left), (left, right)] {
            if first.has_room[1] && second.has_room[0] {
                return Ok(Some([&first.example[..], &second.example].concat()));
            }
        }
        self.speller.common_word([&left.outline, &right.outline], self.budget)
    }

    fn are_equivalent(&self, both: [(usize, &Profile); 2]) -> Result<bool, Error> {
        let [(left_rule, left), (right_rule, right)] = both;
        if left.outline.forward == right.outline.forward {
            return Ok(true);
        }
        Ok(left.outline.forward.least_length() == right.outline.forward.least_length()
            && left.outline.accepts(&right.example)
            && right.outline.accepts(&left.example)
            && self.word_outside(left_rule, &[right_rule])?.is_none()
            && self.word_outside(right_rule, &[left_rule])?.is_none())
    }

    /// Some of the `overlapping` rules that shadow `rule`, of which none can be spared.
    fn cover(
        &self,
        rule: usize,
        profile: &Profile,
        overlapping: &[(usize, &Profile)],
    ) -> Result<Option<Vec<usize>>, Error> {
        let (mut cover, mut outside) = (Vec::new(), Some(profile.example.clone()));
        while let Some(word) = outside {
            let matching = overlapping.iter().find(|(_, other)| other.outline.accepts(&word));
            let Some(&(earlier, _)) = matching else { return Ok(None) };
            cover.insert(cover.partition_point(|&member| member < earlier), earlier);
            outside = self.word_outside(rule, &cover)?;
        }
        for position in (0..cover.len()).rev() {
            let mut smaller = cover.clone();
            smaller.remove(position);
            // A limit here only leaves the cover larger than it need be.
            if !smaller.is_empty() && matches!(self.word_outside(rule, &smaller), Ok(None)) {
                cover = smaller;
            }
        }
        Ok(Some(cover))
    }

    /// A word that `rule` matches, and none of `others`.
    fn word_outside(&self, rule: usize, others: &[usize]) -> Result<Option<Vec<SymbolId>>, Error> {
        let (own, _own_memory) = self.rules.language_of(&[rule], self.budget)?;
        let (others, _others_memory) = self.rules.language_of(others, self.budget)?;
        first_word_outside(&own, &others, self.budget)
    }

    fn profile(&self, rule: usize) -> Result<Option<&Profile>, Error> {
        self.profiles[rule].as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    fn finding(&self, kind: FindingKind, rule: usize, by: &[usize], evidence: Evidence) -> Finding {
        let labels = &self.rules.labels;
        Finding::new(kind, labels[rule], by.iter().map(|&it| labels[it]).collect(), evidence)
    }
}
