//! Several short legs from one stop, all from one small formula.

use super::context::Context;
use super::leg::Leg;
use crate::analysis::{Combine, PlainView, labels_near, relaxed_plan};
use crate::encode::Encoding;
use crate::error::Result;
use crate::solve::formula::{Formula, Verdict, building_work, bytes_needed};
use crate::solve::problem::Found;
use crate::solve::strategy::Work;
use crate::task::{Fact, FactorId, State, Task, scramble, sorted_set};

/// The first round has twice the labels of the relaxed plan, or this many, and each round this many times more.
const FEWEST_LABELS: usize = 20;
const WIDENING: usize = 3;
/// How many legs aim at each end of the relaxed plan, and in the first round at new facts.
const HELPFUL_LEGS: usize = 2;
const NOVEL_LEGS: usize = 4;
/// Each kind of leg may take this much solving, and this many times the work of building the formula.
const EFFORT: Work = 20_000;
const EFFORT_PER_BUILDING: Work = 2;

struct Scouting<'a> {
    context: &'a Context<'a>,
    leg: Leg,
    encoding: Encoding,
    formula: Formula,
    legs: Vec<Found>,
}

/// Legs from `state`: one to as many goals as it can, some to the far and the near end of the relaxed plan, and some to
/// facts that are new. Each `round` has more labels and steps. Also returns the work.
pub(super) fn scout(
    context: &Context,
    goals: &[FactorId],
    state: &[State],
    round: u32,
    is_new: impl Fn(Fact) -> bool,
) -> Result<(Vec<Found>, Work)> {
    let (task, monitor) = (context.problem.task, context.slot.monitor);
    let (leg, helpful) = leg_near_relaxed_plan(context, goals, state, round);
    let encoding = leg.encode(context)?;
    let horizon = 1 + round as usize;
    let work = 2 * context.graph.size() as Work + building_work(&encoding, 1);
    if bytes_needed(&encoding, horizon) > context.slot.memory {
        return Ok((Vec::new(), work));
    }
    let mut formula = Formula::new(&encoding, context.problem.settings, monitor)?;
    formula.fix_horizon(&encoding, horizon, None, monitor)?;

    let within =
        |facts: &mut dyn Iterator<Item = Fact>| facts.filter_map(|fact| leg.subtask.fact_of(fact)).collect::<Vec<_>>();
    let held =
        within(&mut task.facts_of(state).filter(|&fact| is_goal(task, fact) && !task.is_derived(task.locate(fact).0)));
    let open = within(&mut helpful.iter().copied().filter(|&fact| is_goal(task, fact)));
    let helpful = within(&mut helpful.into_iter());
    let mut novel: Vec<Fact> = leg.aim().to_vec();
    novel.sort_by_cached_key(|fact| {
        (!is_new(leg.subtask.facts[fact.index()]), scramble(context.random ^ u64::from(fact.0)))
    });

    let mut scouting = Scouting { context, leg, encoding, formula, legs: Vec::new() };
    scouting.as_many_as_possible(held, &open)?;
    scouting.one_each(helpful.iter().rev(), HELPFUL_LEGS)?;
    scouting.one_each(helpful.iter(), HELPFUL_LEGS)?;
    scouting.one_each(novel.iter(), NOVEL_LEGS << round)?;
    let lifting = building_work(&scouting.encoding, horizon) / 4 * scouting.legs.len() as Work;
    Ok((scouting.legs, work + scouting.formula.spent() + lifting))
}

fn is_goal(task: &Task, fact: Fact) -> bool {
    let (id, state) = task.locate(fact);
    task.factor(id).restricts_goal() && task.factor(id).is_goal(state)
}

/// A leg that aims at any change, and the facts of the relaxed plan, nearest first.
fn leg_near_relaxed_plan(context: &Context, goals: &[FactorId], state: &[State], round: u32) -> (Leg, Vec<Fact>) {
    let (task, graph) = (context.problem.task, &context.graph);
    let distances = graph.explore(&PlainView::state(graph.task, state), Combine::Sum);
    let mut helpful = relaxed_plan(graph, &distances, goals).facts;
    helpful.retain(|fact| fact.index() < task.fact_count());
    let wanted = |relaxed_plan: usize| (2 * relaxed_plan).max(FEWEST_LABELS) * WIDENING.pow(round);
    let targets = goals.iter().map(|&goal| task.goal_facts(goal));
    let labels = labels_near(graph, &distances, targets, |_| std::iter::empty(), wanted, task.label_count());
    let basic = task.basic_factors().flat_map(|id| task.fact_range(id)).map(Fact::new);
    let changes = basic.filter(|fact| distances.facts[fact.index()] > 0).chain(helpful.iter().copied());
    (Leg::new(context, state, &vec![false; task.factor_count()], &labels, &sorted_set(changes)), helpful)
}

impl Scouting<'_> {
    /// The work of the formula at which a kind of leg that starts now has had its share.
    fn deadline(&self) -> Work {
        self.formula.spent() + EFFORT + EFFORT_PER_BUILDING * building_work(&self.encoding, self.formula.horizon())
    }

    fn ask(&mut self, facts: &[Fact]) -> Result<Option<Found>> {
        let verdict = self.formula.solve_for(&self.encoding, facts, self.context.slot.monitor)?;
        Ok(if let Verdict::Plan(found) = verdict { Some(found) } else { None })
    }

    /// One leg that keeps `kept`, and adds to it from `more` greedily.
    fn as_many_as_possible(&mut self, mut kept: Vec<Fact>, more: &[Fact]) -> Result<()> {
        let (mut best, deadline) = (None, self.deadline());
        for &fact in more {
            kept.push(fact);
            match self.ask(&kept)? {
                Some(found) => best = Some(found),
                None => drop(kept.pop()),
            }
            if self.formula.spent() > deadline {
                break;
            }
        }
        self.legs.extend(best.map(|found| self.leg.lift(self.context, found, &kept)));
        Ok(())
    }

    /// A leg for each of the first `count` facts that one can reach.
    fn one_each<'f>(&mut self, facts: impl Iterator<Item = &'f Fact>, count: usize) -> Result<()> {
        let (enough, deadline) = (self.legs.len() + count, self.deadline());
        for &fact in facts {
            if let Some(found) = self.ask(&[fact])? {
                self.legs.push(self.leg.lift(self.context, found, &[fact]));
            }
            if self.legs.len() == enough || self.formula.spent() > deadline {
                break;
            }
        }
        Ok(())
    }
}
