//! Which labels can bring a comparison about, and how often they have to be repeated for that.
//!
//! - Scala, Haslum, Thiébaux and Ramírez, "Subgoaling Techniques for Satisficing and Optimal Numeric Planning" (JAIR 2020).

use crate::run::{Number, approximate};
use crate::task::{
    Expression, FAILS, FactorId, HOLDS, Label, Lists, Numbers, State, Task, Update, Variable, sorted_set,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A label that may help, but does not in this state, counts as this many repeats more than the best would.
const REPEATS_IF_NO_HELP: u32 = 5;
const MOST_REPEATS: f64 = 1e6;
/// Of a quotient of doubles that stands for a whole number.
const TOLERANCE: f64 = 1e-9;

/// That a comparison, known by its place among the task's, is in a local state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Subgoal {
    pub comparison: usize,
    pub state: State,
}

impl Subgoal {
    fn index(self) -> usize {
        2 * self.comparison + self.state.index()
    }
}

/// How much nearer a label takes a subgoal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rate {
    /// It is above 0.
    Fixed(f64),
    /// It assigns values with which the subgoal holds.
    AtOnce,
    /// It assigns values with which the subgoal does not hold. So it is no achiever, though it may shorten the way for one.
    PartOfTheWay,
    Varying,
}

/// The rates themselves are rounded.
pub(crate) struct Rates {
    pub numbers: Arc<Numbers>,
    /// The variables of which more is never worse, and may be better. Ascending.
    pub stocks: Vec<Variable>,
    /// Of the comparisons, and of the updates.
    expressions: Vec<Expression<f64>>,
    pub amounts: Vec<Expression<f64>>,
    /// Labels that have the same updates share a list. Each is ascending.
    lists: Vec<Vec<(Subgoal, Rate)>>,
    /// The same for [`Rate::PartOfTheWay`], which those leave out.
    shortcuts: Vec<Vec<Subgoal>>,
    list_of: Vec<u32>,
    achievers: Lists<Label>,
    /// For each subgoal, the highest of its fixed rates; or else 1.
    fastest: Vec<f64>,
}

/// For each variable, the subgoals that may gain where it falls, and those where it rises. A comparison that nothing
/// needs to fail has no subgoal for that.
fn subgoals_by_direction(task: &Task, numbers: &Numbers) -> Vec<[Vec<Subgoal>; 2]> {
    let (mut all, is_read) = (vec![[Vec::new(), Vec::new()]; numbers.variable_count()], task.logic().read_factors());
    for (comparison, own) in numbers.comparisons.iter().enumerate() {
        let factor = task.factor(own.factor);
        let may_have_to_fail = is_read.contains(own.factor.index())
            || task.preferences().is_some_and(|preferences| preferences.reads(own.factor))
            || !factor.is_goal(HOLDS)
            || factor.groups.iter().any(|group| group.relation.sources() == [FAILS]);
        for state in [Some(HOLDS), may_have_to_fail.then_some(FAILS)].into_iter().flatten() {
            for variable in own.expression.variables() {
                let coefficient = own.expression.linear().and_then(|linear| linear.coefficient(variable));
                let must_rise = coefficient.map(|coefficient| (*coefficient > Number::ZERO) == (state == HOLDS));
                let directions = [false, true].into_iter().filter(|&rises| must_rise.is_none_or(|own| own == rises));
                directions.for_each(|rises| all[variable][usize::from(rises)].push(Subgoal { comparison, state }));
            }
        }
    }
    all
}

fn fixed_increase(update: &Update) -> Option<&Number> {
    update.amount.as_constant().filter(|_| update.is_increase)
}

/// Nothing if the `updates` cannot help.
fn rate<'a>(numbers: &Numbers, subgoal: Subgoal, updates: impl Iterator<Item = &'a Update> + Clone) -> Option<Rate> {
    let comparison = &numbers.comparisons[subgoal.comparison];
    let Some(linear) = comparison.expression.linear() else { return Some(Rate::Varying) };
    let weighted = updates.filter_map(|update| Some((linear.coefficient(update.variable)?, update)));
    if weighted.clone().any(|(_, update)| !update.when.is_empty() || update.amount.as_constant().is_none()) {
        return Some(Rate::Varying);
    }
    let sum = weighted.clone().filter_map(|(weight, update)| Some(weight * update.amount.as_constant()?));
    let sum = sum.fold(Number::ZERO, |sum, each| sum + each);
    match weighted.filter(|(_, update)| !update.is_increase).count() {
        0 => {
            let gain = if subgoal.state == HOLDS { sum } else { -sum };
            (gain > Number::ZERO).then(|| Rate::Fixed(approximate(&gain)))
        }
        assigned if assigned == linear.terms.len() => {
            let holds = comparison.state_at(sum + &linear.constant) == subgoal.state;
            Some(if holds { Rate::AtOnce } else { Rate::PartOfTheWay })
        }
        _ => Some(Rate::Varying),
    }
}

impl Rates {
    /// Nothing for a task without numbers.
    pub fn new(task: &Task) -> Option<Self> {
        let numbers = task.logic().numbers.clone()?;
        let (by_direction, mut lists, mut known) =
            (subgoals_by_direction(task, &numbers), Vec::new(), FxHashMap::default());
        let list_for = |label: Label| {
            let may_gain = numbers.updates_of(label).flat_map(|update| {
                let rises = fixed_increase(update).map(|amount| usize::from(*amount > Number::ZERO));
                by_direction[update.variable][rises.map_or(0..2, |only| only..only + 1)].iter().flatten().copied()
            });
            let with_rate = |subgoal| Some((subgoal, rate(&numbers, subgoal, numbers.updates_of(label))?));
            Vec::from_iter(sorted_set(may_gain).into_iter().filter_map(with_rate))
        };
        let list_of = Vec::from_iter(task.labels().map(|label| {
            *known.entry(numbers.update_numbers(label)).or_insert_with(|| {
                lists.push(list_for(label));
                lists.len() as u32 - 1
            })
        }));
        let take_shortcuts = |list: &mut Vec<(Subgoal, Rate)>| {
            list.extract_if(.., |(_, rate)| *rate == Rate::PartOfTheWay).map(|(subgoal, _)| subgoal).collect()
        };
        let shortcuts = lists.iter_mut().map(take_shortcuts).collect();
        let (count, lists_ref) = (2 * numbers.comparisons.len(), &lists);
        let entries = task.labels().flat_map(|label| {
            lists_ref[list_of[label.index()] as usize].iter().map(move |(subgoal, _)| (subgoal.index(), label))
        });
        let mut fastest = vec![0.0; count];
        for (subgoal, rate) in lists.iter().flatten() {
            fastest[subgoal.index()] = if let Rate::Fixed(rate) = rate {
                rate.max(fastest[subgoal.index()])
            } else {
                fastest[subgoal.index()]
            };
        }
        let is_a_stock = |&own: &Variable| by_direction[own][0].is_empty() && !by_direction[own][1].is_empty();
        Some(Self {
            stocks: (0..numbers.variable_count()).filter(is_a_stock).collect(),
            expressions: numbers.comparisons.iter().map(|own| own.expression.approximated()).collect(),
            amounts: numbers.updates.iter().map(|update| update.amount.approximated()).collect(),
            achievers: Lists::new(count, entries),
            fastest: fastest.into_iter().map(|rate| if rate > 0.0 { rate } else { 1.0 }).collect(),
            lists,
            shortcuts,
            list_of,
            numbers,
        })
    }

    /// A label that a plain view has added has none.
    pub fn of(&self, label: Label) -> &[(Subgoal, Rate)] {
        self.list_of.get(label.index()).map_or(&[], |&list| &self.lists[list as usize])
    }

    /// All that the label can take nearer.
    pub fn nearing(&self, label: Label) -> impl Iterator<Item = Subgoal> {
        let shortcuts = &self.shortcuts[self.list_of[label.index()] as usize];
        self.of(label).iter().map(|&(subgoal, _)| subgoal).chain(shortcuts.iter().copied())
    }

    pub fn achievers(&self, subgoal: Subgoal) -> &[Label] {
        &self.achievers[subgoal.index()]
    }

    pub fn rate(&self, label: Label, subgoal: Subgoal) -> Option<Rate> {
        let own = self.of(label);
        own.binary_search_by_key(&subgoal, |entry| entry.0).ok().map(|found| own[found].1)
    }

    pub fn expression(&self, comparison: usize) -> &Expression<f64> {
        &self.expressions[comparison]
    }

    /// Nothing unless the factor is a comparison.
    pub fn subgoal(&self, factor: FactorId, state: State) -> Option<Subgoal> {
        self.numbers.position_of(factor).map(|comparison| Subgoal { comparison, state })
    }

    /// The comparisons that are goals themselves.
    pub fn goals(&self, task: &Task) -> Vec<Subgoal> {
        let subgoal = |id: FactorId| self.subgoal(id, *task.factor(id).goals.first()?);
        task.factors_with_goal().into_iter().filter_map(subgoal).collect()
    }

    /// The rates in a state, or in its last words.
    pub fn at<'a>(&'a self, state: &'a [State]) -> Gaps<'a> {
        Gaps { rates: self, state }
    }
}

/// How far subgoals are from holding in one state.
#[derive(Clone, Copy)]
pub(crate) struct Gaps<'a> {
    pub rates: &'a Rates,
    state: &'a [State],
}

impl Gaps<'_> {
    pub fn value(&self, variable: Variable) -> f64 {
        self.rates.numbers.approximate(variable, self.state)
    }

    fn gap_with(&self, subgoal: Subgoal, value_of: &impl Fn(Variable) -> f64) -> f64 {
        let value = self.rates.expressions[subgoal.comparison].value(value_of);
        if subgoal.state == HOLDS { -value } else { value }
    }

    /// It is below 0 where the subgoal holds with room to spare.
    pub fn gap(&self, subgoal: Subgoal) -> f64 {
        self.gap_with(subgoal, &|variable| self.value(variable))
    }

    /// As if all the label's updates fired.
    pub fn gap_after(&self, label: Label, subgoal: Subgoal) -> f64 {
        let Rates { numbers, amounts, .. } = self.rates;
        self.gap_with(subgoal, &|variable| {
            let own = numbers.update_numbers(label).iter().map(|&number| number as usize);
            own.filter(|&number| numbers.updates[number].variable == variable).fold(
                self.value(variable),
                |value, number| {
                    amounts[number].value(&|read| self.value(read))
                        + if numbers.updates[number].is_increase { value } else { 0.0 }
                },
            )
        })
    }

    /// How often something that closes the `gap` at this `rate` has to be done.
    fn repeats_at(&self, subgoal: Subgoal, gap: f64, rate: f64) -> u32 {
        let must_pass_zero = self.rates.numbers.comparisons[subgoal.comparison].is_strict == (subgoal.state == HOLDS);
        let quotient = (gap / rate).min(MOST_REPEATS);
        (if must_pass_zero { (quotient + TOLERANCE).floor() + 1.0 } else { (quotient - TOLERANCE).ceil() }) as u32
    }

    /// Of the fastest label, to close this `gap`. It is 0 for one that is closed.
    pub fn fewest_repeats(&self, subgoal: Subgoal, gap: f64) -> u32 {
        self.repeats_at(subgoal, gap, self.rates.fastest[subgoal.index()])
    }

    /// The same without rounding.
    pub fn in_steps(&self, subgoal: Subgoal, gap: f64) -> f64 {
        gap / self.rates.fastest[subgoal.index()]
    }

    /// For a label that is [`Rates::nearing`] the subgoal. Each use of it does no more than one part in so many of the way.
    pub fn least_repeats(&self, label: Label, subgoal: Subgoal) -> f64 {
        match self.rates.rate(label, subgoal) {
            Some(Rate::Fixed(rate)) => (self.exact_gap(subgoal) / rate).max(1.0),
            None if self.gap_after(label, subgoal) * (1.0 - TOLERANCE) > self.exact_gap(subgoal) => f64::INFINITY,
            _ => 1.0,
        }
    }

    /// It is rounded only once.
    fn exact_gap(&self, subgoal: Subgoal) -> f64 {
        let (_, margin) = self.rates.numbers.margin(subgoal.comparison, self.state);
        if subgoal.state == HOLDS { -margin } else { margin }
    }

    /// For a subgoal that does not hold, and that the label has this `rate` for. It is at least 1.
    pub fn repeats(&self, label: Label, subgoal: Subgoal, rate: Option<Rate>) -> u32 {
        let repeats = match rate {
            Some(Rate::Fixed(rate)) => self.repeats_at(subgoal, self.gap(subgoal), rate),
            Some(Rate::AtOnce | Rate::PartOfTheWay) | None => 1,
            Some(Rate::Varying) => {
                let gap = self.gap(subgoal);
                match gap - self.gap_after(label, subgoal) {
                    gain if gain > 0.0 => self.repeats_at(subgoal, gap, gain),
                    _ => self.fewest_repeats(subgoal, gap) + REPEATS_IF_NO_HELP,
                }
            }
        };
        repeats.max(1)
    }
}
