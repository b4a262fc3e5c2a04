//! Several short legs from one stop, all from one small formula.

use super::stops::Position;
use crate::analysis::{Outlook, labels_near};
use crate::encode::Encoding;
use crate::error::Result;
use crate::solve::agenda::context::Context;
use crate::solve::agenda::leg::{Leg, LegKind};
use crate::solve::formula::{Formula, Verdict, building_work, bytes_needed};
use crate::solve::problem::Found;
use crate::solve::strategy::Work;
use crate::task::{Fact, FactorId, Label, sorted_set};

/// A narrow formula has twice the labels of the relaxed plan, within these limits. Each width has this many times more.
const FEWEST_LABELS: usize = 20;
const MOST_LABELS: usize = 150;
const WIDENING: usize = 3;
/// Where labels must be left out, one off the relaxed plan counts as this much further away.
const OFF_THE_PLAN: u32 = 2;
/// These double with each width: labels that are taken only because they are applicable, and legs of each kind.
const STRAY_LABELS: usize = 10;
const HELPFUL_LEGS: usize = 3;
const NOVEL_LEGS: usize = 4;
/// With stocks, it matters which landmark comes next.
const THRIFTY_LANDMARK_LEGS: usize = 3;
/// The conflicts that a question may take. Each width has four times more.
const CONFLICTS: i32 = 15;

/// A stop, as the frontier sees it.
pub(super) struct Vantage<'a> {
    pub position: &'a Position,
    pub outlook: &'a Outlook,
    pub is_new: &'a dyn Fn(Fact) -> bool,
}

/// Its methods take facts of the leg's subtask.
struct Scouting<'a> {
    context: &'a Context<'a>,
    leg: Leg,
    encoding: Encoding,
    formula: Formula,
    conflicts: i32,
    /// For each stock that the labels can change, its facts from the fullest down.
    stocks: &'a [Vec<Fact>],
    /// The open goals and landmarks.
    milestones: Vec<Fact>,
    legs: Vec<Found>,
}

/// Legs from a stop: one to as many goals as it can, and some each to landmarks, to facts of the relaxed plan, and to
/// facts that are new. Each `width` above zero has more labels and steps. Also returns the work.
pub(super) fn scout(
    context: &Context,
    goals: &[FactorId],
    vantage: &Vantage,
    width: u32,
) -> Result<(Vec<Found>, Work)> {
    let (task, monitor) = (context.problem.task, context.slot.monitor);
    let (Position { state, landmarks }, outlook) = (vantage.position, vantage.outlook);
    let (labels, work) = context.guided(|| choose_labels(context, goals, outlook, width));
    let helpful = outlook.plan.facts.iter().copied().filter(|fact| fact.index() < task.fact_count());
    let basic = task.basic_factors().flat_map(|id| task.fact_range(id)).map(Fact::new);
    let changes = sorted_set(basic.filter(|fact| outlook.distances.facts[fact.index()] > 0).chain(helpful.clone()));
    let kind = if width == 0 { LegKind::Narrow } else { LegKind::Wide };
    let (leg, encoding) = Leg::encoded(context, state, &vec![false; task.factor_count()], &labels, &changes, kind)?;
    let (horizon, work) = (1 + width as usize, work + building_work(&encoding, 1));
    if bytes_needed(&encoding, horizon) > context.slot.memory {
        return Ok((Vec::new(), work));
    }
    let mut formula = Formula::for_brief_questions(&encoding, context.problem.settings, monitor)?;
    formula.fix_horizon(&encoding, horizon, None, monitor)?;

    let within =
        |facts: &mut dyn Iterator<Item = Fact>| Vec::from_iter(facts.filter_map(|fact| leg.subtask.fact_of(fact)));
    let holding = |goals: &[FactorId]| {
        within(
            &mut goals.iter().filter(|&&goal| !task.is_derived(goal)).map(|&goal| task.fact(goal, state[goal.index()])),
        )
    };
    let (settled, doomed) = (holding(&outlook.settled), holding(&outlook.doomed));
    let open = within(&mut helpful.clone().filter(|&fact| task.is_goal_fact(fact)));
    let (helpful, landmarks) = (within(&mut helpful.clone()), within(&mut landmarks.ones().map(Fact::new)));
    let mut changes = leg.aim().to_vec();
    changes.sort_by_cached_key(|fact| context.lot(fact.0));
    let novel = changes.iter().copied().filter(|fact| (vantage.is_new)(leg.subtask.facts[fact.index()])).collect();

    let stocks = context.stocks.iter().map(|stock| within(&mut stock.fullest_first.iter().copied()));
    let stocks: Vec<_> = stocks.filter(|facts| facts.len() > 1).collect();
    let milestones = sorted_set(landmarks.iter().chain(&open).copied());
    let mut scouting = Scouting {
        stocks: &stocks,
        milestones,
        context,
        leg,
        encoding,
        formula,
        conflicts: CONFLICTS << (2 * width),
        legs: Vec::new(),
    };
    scouting.as_many_as_possible(settled, open, &doomed)?;
    scouting.one_each(landmarks, if scouting.stocks.is_empty() { 1 } else { THRIFTY_LANDMARK_LEGS })?;
    scouting.one_each(helpful, HELPFUL_LEGS << width)?;
    let missing = scouting.one_each(novel, NOVEL_LEGS << width)?;
    scouting.one_each(changes, missing)?;
    let lifting = 10 * scouting.leg.subtask.task.part_count() * scouting.legs.len();
    Ok((scouting.legs, work + scouting.formula.spent() + lifting as Work))
}

/// In a random order, and with the work.
fn choose_labels(context: &Context, goals: &[FactorId], outlook: &Outlook, width: u32) -> (Vec<Label>, Work) {
    let (task, distances, widening) = (context.problem.task, &outlook.distances, WIDENING.pow(width));
    let wanted = |relaxed_plan: usize| (2 * relaxed_plan).max(FEWEST_LABELS) * widening;
    let targets = goals.iter().map(|&goal| task.goal_facts(goal));
    let mut labels =
        labels_near(&context.graph, distances, targets, |_| std::iter::empty(), wanted, task.label_count());
    let work = 100 * labels.len() + task.label_count() + 4 * task.fact_count();
    // A short leg gets nowhere near the far end of a long relaxed plan.
    labels.sort_by_cached_key(|label| {
        let detour = if outlook.plan.labels.binary_search(label).is_ok() { 0 } else { OFF_THE_PLAN };
        (distances.labels[label.index()] + detour, context.lot(label.0))
    });
    labels.truncate(MOST_LABELS * widening);
    labels.sort_unstable();
    let is_stray = |label: &Label| {
        distances.labels[label.index()] == context.graph.least_distance(*label) && labels.binary_search(label).is_err()
    };
    let mut stray: Vec<Label> = task.labels().filter(is_stray).collect();
    stray.sort_by_cached_key(|label| context.lot(label.0));
    labels.extend(stray.into_iter().take(STRAY_LABELS << width));
    labels.sort_by_cached_key(|label| context.lot(!label.0));
    (labels, work as Work)
}

fn ends_with(found: &Found, fact: Fact) -> bool {
    found.end.binary_search(&fact).is_ok()
}

impl Scouting<'_> {
    /// A plan that ends with `all` of some facts, and `any` of others.
    fn ask(&mut self, all: &[Fact], any: &[Fact]) -> Result<Option<Found>> {
        let verdict = self.formula.solve_for(&self.encoding, all, any, self.conflicts, self.context.slot.monitor)?;
        Ok(if let Verdict::Plan(found) = verdict { Some(found) } else { None })
    }

    fn gather(&mut self, kept: &mut Vec<Fact>, more: Vec<Fact>) -> Result<Option<Found>> {
        self.formula.gather(&self.encoding, kept, more, self.conflicts, self.context.slot.monitor)
    }

    /// The leg for a plan. Where there are stocks, it uses as little of them as it can, and passes the milestones
    /// that take no more.
    fn finish(&mut self, mut found: Found, mut wanted: Vec<Fact>) -> Result<Found> {
        let mut levels = Vec::new();
        for stock in self.stocks {
            let level = |found: &Found| stock.iter().position(|&fact| ends_with(found, fact)).expect("it has a state");
            while let Some(thriftier) = self.ask(&[&wanted[..], &levels].concat(), &stock[..level(&found)])? {
                found = thriftier;
            }
            levels.push(stock[level(&found)]);
        }
        if !levels.is_empty() {
            let more = self.milestones.iter().copied().filter(|fact| !wanted.contains(fact)).collect();
            wanted.extend(&levels);
            found = self.gather(&mut wanted, more)?.unwrap_or(found);
            wanted.retain(|fact| !levels.contains(fact));
        }
        Ok(self.leg.lift(self.context, found, &wanted))
    }

    /// One leg that keeps `kept`, with as many of `more` as it can. If it can, it ends with all of `spare` too.
    fn as_many_as_possible(&mut self, mut kept: Vec<Fact>, more: Vec<Fact>, spare: &[Fact]) -> Result<()> {
        let Some(best) = self.gather(&mut kept, more)? else { return Ok(()) };
        let all = [&kept, spare].concat();
        let (found, wanted) = self.ask(&all, spare)?.map_or((best, kept), |better| (better, all));
        let leg = self.finish(found, wanted)?;
        self.legs.push(leg);
        Ok(())
    }

    /// Up to `count` legs, each to one of `facts` that none before it ends with. Returns how many are missing.
    fn one_each(&mut self, mut facts: Vec<Fact>, count: usize) -> Result<usize> {
        for done in 0..count {
            let Some(found) = self.ask(&[], &facts)? else { return Ok(count - done) };
            let reached = facts.iter().position(|&fact| ends_with(&found, fact)).expect("one was asked for");
            let leg = self.finish(found, vec![facts.remove(reached)])?;
            facts.retain(|fact| !ends_with(&leg, self.leg.subtask.facts[fact.index()]));
            self.legs.push(leg);
        }
        Ok(0)
    }
}
