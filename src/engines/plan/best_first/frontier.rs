//! The edges of the frontier: several short subplans from one formula over the labels near the relaxed plan. One leads to as many
//! goals as it can, and some each to landmarks, to facts of the relaxed plan, and to novel facts.

use super::edges::{Edge, Edges};
use super::expansion::{Expandable, Expander};
use crate::analysis::{Evaluation, labels_near};
use crate::encode::Tally;
use crate::encode::{Encoding, Formula, Model, Verdict, building_work, bytes_needed};
use crate::engines::plan::subplans::{Context, Subplan, SubplanKind};
use crate::run::{Result, Work};
use crate::task::{Fact, FactorId, Label, differences, sorted_set};

/// A formula has twice the labels of the relaxed plan, but at least so many. A lever sets the most.
const FEWEST_LABELS: usize = 20;
/// Where labels must be left out, one off the relaxed plan counts as this much further away.
const OFF_THE_PLAN: u32 = 2;
/// With resources, it matters which landmark comes next.
const LANDMARK_EDGES_WITH_RESOURCES: usize = 3;

pub(super) struct Subplans;

/// The formula of one node. Its methods take facts of the subplan's subtask.
struct Questions<'a> {
    context: &'a Context<'a>,
    subplan: Subplan,
    encoding: Encoding,
    formula: Formula,
    /// For each resource that the labels can change, its facts from the fullest down.
    resources: &'a [Vec<Fact>],
    /// The open goals and landmarks.
    landmarks_and_goals: Vec<Fact>,
    answers: Vec<Model>,
}

impl Expander<'_> for Subplans {
    fn expand(&mut self, context: &mut Context, node: &Expandable, edges: &mut Edges) -> Result<(Work, Option<Tally>)> {
        let (task, monitor, levers) = (context.problem.task, context.slot.monitor, *context.levers());
        let (state, evaluation) = (node.state, node.evaluation.expect("it needs one"));
        let ((labels, work), mut random) = (choose_labels(context, evaluation), context.random.fork());
        let preferred = evaluation.plan.facts.iter().copied().filter(|fact| fact.index() < task.fact_count());
        let basic = task.basic_factors().flat_map(|id| task.fact_range(id)).map(Fact::new);
        let changes =
            sorted_set(basic.filter(|fact| evaluation.distances.facts[fact.index()] > 0).chain(preferred.clone()));
        let unprotected = &vec![false; task.factor_count()];
        let (subplan, encoding) =
            Subplan::encoded(context, state, unprotected, &labels, &changes, SubplanKind::Narrow)?;
        let work = work + building_work(&encoding, 1);
        if bytes_needed(&encoding, 1) > context.slot.memory {
            return Ok((work, None));
        }
        let mut formula = Formula::for_brief_questions(&encoding, context.problem.settings, monitor)?;
        formula.fix_horizon(&encoding, 1, None, monitor)?;

        let within = |facts: &mut dyn Iterator<Item = Fact>| {
            Vec::from_iter(facts.filter_map(|fact| subplan.subtask.fact_of(fact)))
        };
        let holding = |goals: &[FactorId]| {
            let basic = goals.iter().filter(|&&goal| !task.is_derived(goal));
            within(&mut basic.map(|&goal| task.fact(goal, state[goal.index()])))
        };
        let (settled, undone) = (holding(&evaluation.kept), holding(&evaluation.undone));
        let open = within(&mut preferred.clone().filter(|&fact| task.is_goal_fact(fact)));
        let (preferred, landmarks) =
            (within(&mut preferred.clone()), within(&mut node.position.landmarks.ones().map(Fact::new)));
        let mut changes = subplan.subgoal().to_vec();
        random.shuffle(&mut changes);
        let novel = changes.iter().copied().filter(|fact| (node.is_new)(subplan.subtask.facts[fact.index()])).collect();
        let resources = context.resources.iter().map(|resource| within(&mut resource.fullest_first.iter().copied()));
        let resources = &Vec::from_iter(resources.filter(|facts| facts.len() > 1));
        let landmarks_and_goals = sorted_set(landmarks.iter().chain(&open).copied());

        let mut questions =
            Questions { context, subplan, encoding, formula, resources, landmarks_and_goals, answers: Vec::new() };
        questions.as_many_as_possible(settled, open, &undone)?;
        questions.one_each(landmarks, if resources.is_empty() { 1 } else { LANDMARK_EDGES_WITH_RESOURCES })?;
        questions.one_each(preferred, levers.preferred_subplans)?;
        let missing = questions.one_each(novel, levers.novel_subplans)?;
        questions.one_each(changes, missing)?;
        let Questions { subplan, formula, answers, .. } = questions;
        for Model { labels, end, .. } in &answers {
            let mut after = state.to_vec();
            task.assign(&mut after, end.iter().copied());
            edges.push(Edge { labels, changes: &differences(state, &after), is_preferred: true });
        }
        let decoding = 4 * (subplan.subtask.task.part_count() + state.len()) * answers.len();
        Ok((work + formula.spent() + decoding as Work, answers.first().map(|found| (*found.tally).clone())))
    }

    fn uses_formulas(&self) -> bool {
        true
    }
}

/// In a random order, and with the work.
fn choose_labels(context: &mut Context, evaluation: &Evaluation) -> (Vec<Label>, Work) {
    let (task, distances, mut random) = (context.problem.task, &evaluation.distances, context.random.fork());
    context.guided(|| {
        let wanted = |relaxed_plan: usize| (2 * relaxed_plan).max(FEWEST_LABELS);
        let targets = task.factors_with_goal().into_iter().map(|goal| task.goal_facts(goal));
        let mut labels =
            labels_near(&context.graph, distances, targets, |_| std::iter::empty(), wanted, task.label_count());
        let work = 100 * labels.len() + task.label_count() + 4 * task.fact_count();
        // A short subplan gets nowhere near the far end of a long relaxed plan.
        labels.sort_by_cached_key(|label| {
            let detour = if evaluation.plan.labels.binary_search(label).is_ok() { 0 } else { OFF_THE_PLAN };
            (distances.labels[label.index()] + detour, random.u32(..))
        });
        labels.truncate(context.levers().frontier_labels);
        labels.sort_unstable();
        let is_applicable = |label: &Label| distances.labels[label.index()] == context.graph.least_distance(*label);
        let mut others =
            Vec::from_iter(task.labels().filter(is_applicable).filter(|label| labels.binary_search(label).is_err()));
        random.shuffle(&mut others);
        labels.extend(others.into_iter().take(context.levers().applicable_labels));
        random.shuffle(&mut labels);
        (labels, work as Work)
    })
}

fn ends_with(found: &Model, fact: Fact) -> bool {
    found.end.binary_search(&fact).is_ok()
}

impl Questions<'_> {
    /// A subplan that ends with `all` of some facts, and `any` of others.
    fn ask(&mut self, all: &[Fact], any: &[Fact]) -> Result<Option<Model>> {
        let (conflicts, monitor) = (self.context.levers().frontier_conflicts as i32, self.context.slot.monitor);
        let verdict = self.formula.solve_for(&self.encoding, all, any, conflicts, monitor)?;
        Ok(if let Verdict::Plan(found) = verdict { Some(found) } else { None })
    }

    fn gather(&mut self, kept: &mut Vec<Fact>, more: Vec<Fact>) -> Result<Option<Model>> {
        let (conflicts, monitor) = (self.context.levers().frontier_conflicts as i32, self.context.slot.monitor);
        self.formula.gather(&self.encoding, kept, more, conflicts, monitor)
    }

    /// In the whole task's labels. Where there are resources, it uses as little of them as it can, and passes the landmarks
    /// and goals that take no more.
    fn finish(&mut self, mut found: Model, mut wanted: Vec<Fact>) -> Result<Model> {
        let mut levels = Vec::new();
        for resource in self.resources {
            let level =
                |found: &Model| resource.iter().position(|&fact| ends_with(found, fact)).expect("it has a state");
            while let Some(fuller) = self.ask(&[&wanted[..], &levels].concat(), &resource[..level(&found)])? {
                found = fuller;
            }
            levels.push(resource[level(&found)]);
        }
        if !levels.is_empty() {
            let more = self.landmarks_and_goals.iter().copied().filter(|fact| !wanted.contains(fact)).collect();
            wanted.extend(&levels);
            found = self.gather(&mut wanted, more)?.unwrap_or(found);
            wanted.retain(|fact| !levels.contains(fact));
        }
        Ok(self.subplan.reconstruct(self.context, found, &wanted))
    }

    /// One subplan that keeps `kept`, with as many of `more` as it can. If it can, it ends with all of `spare` too.
    fn as_many_as_possible(&mut self, mut kept: Vec<Fact>, more: Vec<Fact>, spare: &[Fact]) -> Result<()> {
        let Some(best) = self.gather(&mut kept, more)? else { return Ok(()) };
        let all = [&kept, spare].concat();
        let (found, wanted) = self.ask(&all, spare)?.map_or((best, kept), |better| (better, all));
        let answer = self.finish(found, wanted)?;
        self.answers.push(answer);
        Ok(())
    }

    /// Up to `count` subplans, each to one of `facts` that none before it ends with. Returns how many are missing.
    fn one_each(&mut self, mut facts: Vec<Fact>, count: usize) -> Result<usize> {
        for done in 0..count {
            let Some(found) = self.ask(&[], &facts)? else { return Ok(count - done) };
            let reached = facts.iter().position(|&fact| ends_with(&found, fact)).expect("one was asked for");
            let answer = self.finish(found, vec![facts.remove(reached)])?;
            facts.retain(|fact| !ends_with(&answer, self.subplan.subtask.facts[fact.index()]));
            self.answers.push(answer);
        }
        Ok(0)
    }
}
