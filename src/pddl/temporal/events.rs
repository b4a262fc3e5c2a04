//! The actions to plan with: whole durative actions, starts and ends, plain actions and timed literals.

use super::durations::{Choice, Durations};
use super::invariants::Invariants;
use super::overlap::{actions_to_split, is_idempotent, survives_ordering};
use super::regression::joined;
use super::symbols::{Symbol, share_a_symbol, written_by};
use crate::pddl::arithmetic::{Arithmetic, Function, FunctionTerm, Update};
use crate::pddl::lifted::{
    Action, Activity, ActivityKind, Effect, EventOf, Events, Formula, Lifted, Literal, Object, PredicateId, Role, Term,
    Timed,
};
use crate::pddl::parse::complete;
use crate::pddl::source::Sources;
use crate::pddl::written::Written;
use crate::run::Result;
use crate::task::timing::{Copies, END_PREFIX, Event, Fidelity, Overlap, START_PREFIX};

/// The name of the goal that all actions have ended. No file can have it.
pub(in crate::pddl) const CLOSING_GOAL: &str = "all actions have ended";

/// The task whose actions are events, for plans with so much `overlap`.
pub(in crate::pddl) fn with_events<'a>(timed: &Timed<'a>, overlap: Overlap, sources: &Sources) -> Result<Lifted<'a>> {
    let mut is_split = actions_to_split(&timed.written, &timed.activities, overlap);
    loop {
        match Builder::build(timed, &is_split, overlap) {
            Ok(task) => return complete(task, None, sources),
            Err(activity) => is_split[activity] = true,
        }
    }
}

fn add_fluent(task: &mut Lifted, name: String, arity: usize) -> PredicateId {
    let predicate = task.add_predicate(name, arity);
    task.predicates[predicate].role = Role::Fluent;
    predicate
}

/// The same action, which also `needs` some literals and `sets` others.
fn with<'a>(action: &Action<'a>, needs: &[&Literal], sets: &[&Literal]) -> Action<'a> {
    let mut action = action.clone();
    action.require(needs.iter().map(|&literal| Formula::Literal(literal.clone())).collect());
    action.effects.push(Effect { literals: sets.iter().copied().cloned().collect(), ..Effect::unconditional() });
    action
}

struct Builder<'b, 'a> {
    task: Lifted<'a>,
    written: &'b Lifted<'a>,
    activities: &'b [Activity<'a>],
    invariants: &'b Invariants<'b>,
    durations: Durations<'b>,
    running: &'b [Option<PredicateId>],
    /// That the last timed literals so far have come.
    clock: Literal,
    /// Once it holds, no action starts.
    closed: Literal,
    fidelity: Fidelity,
}

impl<'b, 'a> Builder<'b, 'a> {
    /// Fails with an activity that has to be split too.
    fn build(timed: &'b Timed<'a>, is_split: &[bool], overlap: Overlap) -> std::result::Result<Lifted<'a>, usize> {
        let (mut task, activities) = ((*timed.written).clone(), &timed.activities[..]);
        let clock = Literal {
            predicate: add_fluent(&mut task, "timed-literals-have-come".into(), 1),
            terms: Vec::new(),
            is_positive: true,
        };
        let first_flag = task.predicates.len();
        let closed =
            Literal { predicate: add_fluent(&mut task, "closed".into(), 0), terms: Vec::new(), is_positive: true };
        let running = &Vec::from_iter(activities.iter().zip(is_split).map(|(Activity { start, .. }, is_split)| {
            is_split.then(|| add_fluent(&mut task, format!("{}-is-running", start.name), start.parameter_count))
        }));
        let symbols = &task.clone();
        let invariants = &Invariants::new(symbols, activities, running, overlap != Overlap::All);
        let is_complete =
            overlap == Overlap::All && task.trajectory.hard.iter().all(|own| survives_ordering(symbols, own));
        let fidelity = Fidelity { overlap, is_sound: invariants.are_enforced(), is_complete };
        let durations = Durations::new(symbols, activities, overlap);
        let mut builder =
            Builder { task, written: symbols, activities, invariants, durations, running, clock, closed, fidelity };
        builder.advance_the_clock("start".into());
        builder.task.init.push((builder.clock.predicate, builder.clock.arguments(&[]).collect()));
        for (position, activity) in activities.iter().enumerate() {
            match (&activity.kind, running[position]) {
                (ActivityKind::Durative(_), Some(running)) => builder.add_start_and_end(position, running),
                (ActivityKind::Durative(_), None) => builder.add_whole(position).ok_or(position)?,
                (ActivityKind::Instant, _) => {
                    builder.add(builder.protected(&activity.start, None), position, Event::Instant)
                }
                (ActivityKind::Literals(time), _) => builder.add_literals(position, Arithmetic::Number(time.clone())),
            }
        }
        builder.add_closing();
        let events = Some(Events { is_split: is_split.to_vec(), first_flag, fidelity: builder.fidelity });
        Ok(Lifted { timed: Some(Timed { events, ..timed.clone() }), ..builder.task })
    }

    fn add(&mut self, action: Action<'a>, activity: usize, event: Event) {
        self.add_lasting(action, activity, event, Default::default());
    }

    fn add_lasting(
        &mut self,
        action: Action<'a>,
        activity: usize,
        event: Event,
        duration_bounds: [Vec<Arithmetic>; 2],
    ) {
        let prefix = if event.is_a_start() {
            START_PREFIX
        } else if let Event::End(_) = event {
            END_PREFIX
        } else {
            ""
        };
        let (name, event) = (format!("{prefix}{}", action.name), Some(EventOf { event, activity, duration_bounds }));
        self.task.actions.push(Action { name, event, ..action });
    }

    /// For an event that is no end, or the one of the activity `end_of`.
    fn protected(&self, event: &Action<'a>, end_of: Option<usize>) -> Action<'a> {
        let (mut event, mut declared) = (event.clone(), event.variables.clone());
        self.invariants.protect(&mut event, end_of, &mut declared);
        Action { variables: declared, ..event }
    }

    fn advance_the_clock(&mut self, name: String) {
        self.clock.terms = vec![Term::Object(self.task.objects.len() as Object)];
        self.task.objects.push(name);
    }

    fn add_literals(&mut self, activity: usize, time: Arithmetic) {
        let (before, action) = (self.clock.clone(), self.protected(&self.activities[activity].start, None));
        self.advance_the_clock(action.name.clone());
        let action = with(&action, &[&before], &[&before.negated(), &self.clock]);
        self.add_lasting(action, activity, Event::Literals, [vec![time.clone()], vec![time]]);
    }

    /// The end of an activity, with the constraints on the duration that only it can check.
    fn end_of(&self, activity: &Activity<'a>) -> Action<'a> {
        let mut end = activity.end.clone();
        end.require(self.durations.late_constraints(activity));
        end
    }

    fn cancel_memos(activity: &Activity, end: &mut Action) {
        for effect in &activity.start.effects {
            let memos = effect.literals.iter().filter(|literal| activity.memos.contains(&literal.predicate));
            let literals = Vec::from_iter(memos.map(Literal::negated));
            if !literals.is_empty() {
                end.effects
                    .push(Effect { literals, ..Effect::new(effect.variables.clone(), Formula::And(Vec::new())) });
            }
        }
    }

    fn add_whole(&mut self, position: usize) -> Option<()> {
        let activity = &self.activities[position];
        let (start, mut end) = (self.protected(&activity.start, None), self.end_of(activity));
        end.require(vec![activity.invariant.precondition.clone()]);
        Self::cancel_memos(activity, &mut end);
        let end = self.protected(&Action { variables: start.variables.clone(), ..end }, Some(position));
        let whole = joined(&start, &end, self.written, end.variables.clone())?;
        for Choice { bounds, value, conditions } in self.durations.choices(activity).0 {
            let mut action = whole.clone();
            value.iter().for_each(|value| self.durations.fill_in(&mut action, value));
            action.require(conditions);
            self.add_lasting(action, position, Event::Whole, bounds);
        }
        Some(())
    }

    fn add_start_and_end(&mut self, position: usize, running: PredicateId) {
        let activity = &self.activities[position];
        let (mut start, mut end) = (activity.start.clone(), self.end_of(activity));
        let own = self.invariants.at_start(position, &mut start.variables);
        start.require(own);
        end.require(self.invariants.at_end(position));
        let (start, mut end) = (self.protected(&start, None), self.protected(&end, Some(position)));
        let (choices, are_all) = self.durations.choices(activity);
        // What the end has to know of the start is kept once for each ground action, so copies that overlap would share it.
        let only_value =
            if let [only] = &choices[..] { only.value.clone().filter(|own| !self.written.varies(own)) } else { None };
        let store = (only_value.is_none() && self.durations.is_read_by(&end)).then(|| self.add_store(&start));
        let remembers = |effect: &Effect| {
            effect.literals.iter().any(|own| activity.memos.contains(&own.predicate))
                && !self.written.read_by(&effect.condition).is_empty()
        };
        let has_memory = store.is_some() || start.effects.iter().chain(&activity.invariant.effects).any(remembers);
        self.fidelity.is_complete &= are_all && !has_memory;
        self.fidelity.is_sound &= self.fidelity.overlap != Overlap::All || choices[0].value.is_none();
        store
            .clone()
            .map(Arithmetic::Function)
            .or(only_value)
            .iter()
            .for_each(|value| self.durations.fill_in(&mut end, value));

        let may_overlap_itself = self.fidelity.overlap == Overlap::All
            && !has_memory
            && !is_idempotent(self.written, activity, self.activities);
        let name = format!("{}-runs-twice", start.name);
        let several = may_overlap_itself
            .then(|| start.own_atom(add_fluent(&mut self.task, name, start.parameter_count), &[], true));
        let (runs, open) = (&start.own_atom(running, &[], true), &self.closed.negated());
        for Choice { bounds, value, conditions } in choices {
            let mut start = start.clone();
            start.require(conditions);
            if let Some(amount) = value {
                self.durations.fill_in(&mut start, &amount);
                let updates = store.iter().map(|target| Update {
                    target: target.clone(),
                    is_increase: false,
                    amount: amount.clone(),
                });
                start.effects.push(Effect { updates: updates.collect(), ..Effect::unconditional() });
            }
            self.add_lasting(with(&start, &[&runs.negated(), open], &[runs]), position, Event::Start, bounds.clone());
            if let Some(several) = &several {
                self.add_lasting(with(&start, &[runs], &[several]), position, Event::FurtherStart, bounds.clone());
            }
        }
        if let Some(several) = &several {
            self.add(with(&end, &[several], &[&several.negated()]), position, Event::End(Copies::One));
            self.add(with(&end, &[several], &[]), position, Event::End(Copies::Several));
        }
        Self::cancel_memos(activity, &mut end);
        let alone = several.as_ref().map(Literal::negated);
        let needs = Vec::from_iter([runs].into_iter().chain(&alone));
        self.add(with(&end, &needs, &[&runs.negated()]), position, Event::End(Copies::None));
    }

    /// A function that keeps the duration of a running action.
    fn add_store(&mut self, start: &Action) -> FunctionTerm {
        let (name, arity) = (format!("{}-duration", start.name), start.parameter_count);
        self.task.functions.push(Function { name, arity, changes: true, ..Function::default() });
        FunctionTerm { function: self.task.functions.len() - 1, terms: (0..arity).map(Term::Variable).collect() }
    }

    /// As in VAL, the goal has to hold once all timed literals have come. They need no labels unless they may change it, a constraint or the metric.
    fn add_closing(&mut self) {
        let mut action = Action::new(CLOSING_GOAL.replace(' ', "-"), self.task.goal().place);
        for (Activity { start, .. }, running) in self.activities.iter().zip(self.running) {
            let Some(predicate) = *running else { continue };
            let own = (0..start.parameter_count)
                .map(|own| action.variables.add(start.variables.names[own].clone(), start.variables.types[own]));
            let variables = Vec::from_iter(own);
            let has_ended = Literal {
                predicate,
                terms: variables.iter().copied().map(Term::Variable).collect(),
                is_positive: false,
            };
            action.require(vec![Formula::for_all(variables, Formula::Literal(has_ended))]);
        }
        let mut final_reads = self.written.read_by(&self.written.goal().formula);
        let conditions = self.written.trajectory.constraints().flat_map(|own| &own.conditions);
        final_reads.extend(conditions.flat_map(|own| self.written.read_by(own)));
        let measured = self.written.metric.iter().flat_map(|metric| metric.expression.function_terms());
        final_reads.extend(measured.map(|term| (Symbol::Function(term.function), true)));
        let mut literals = self.activities.iter().filter(|own| matches!(own.kind, ActivityKind::Literals(_)));
        if literals.any(|own| share_a_symbol(&written_by(&own.start), &final_reads)) {
            action.require(vec![Formula::Literal(self.clock.clone())]);
        }
        if !action.precondition.is(true) {
            self.add(with(&action, &[], &[&self.closed]), 0, Event::Bookkeeping);
            let (goal, text) =
                (self.task.goal.as_mut().expect("a problem has one"), Written::Word(CLOSING_GOAL.into()));
            goal.add_member(text, Formula::Literal(self.closed.clone()));
        }
    }
}
