//! Horizons ask for a whole plan in one formula: is there a plan of at most this many steps? If not, a longer horizon is
//! tried. The horizons come one by one, or several of growing length share the time, so that a long and easy formula need
//! not wait until the short and hard ones are refuted. This is the only strategy that is complete, and that proves limits
//! on steps and costs.
//!
//! - Kautz and Selman, "Planning as Satisfiability" (ECAI 1992).
//! - Rintanen, "Madagascar: Scalable Planning with SAT" (IPC 2014): interleaved horizons, there called Algorithm C.

use crate::encode::{Encoding, Formula, Request, Verdict, building_work, bytes_needed};
use crate::engines::{Engine, Problem, Progress, Slot};
use crate::run::{Activity, ErrorKind, ProvedBy, Result, Schedule, StepKind, Work};
use crate::task::{Bound, Proof, Scope};

pub(crate) struct Horizons<'a> {
    problem: Problem<'a>,
    slot: Slot<'a>,
    steps: StepKind,
    encoding: Encoding,
    is_geometric: bool,
    /// By ascending horizon.
    live: Vec<Formula>,
    /// All shorter horizons are refuted.
    shortest_open: usize,
    /// No plan needs more steps.
    sufficient: usize,
    longest: usize,
    spent: Work,
}

impl<'a> Horizons<'a> {
    pub fn new(problem: Problem<'a>, steps: StepKind, slot: Slot<'a>) -> Result<Self> {
        let (Problem { task, mutexes, settings, max_horizon, .. }, bound) = (problem, problem.bound.finite());
        // In a puzzle each spare step multiplies the work, so the least horizon is also the easiest.
        let is_geometric =
            settings.schedule == Schedule::Geometric || (settings.schedule == Schedule::Auto && !problem.is_puzzle());
        let request =
            Request { mutexes, idle_label: is_geometric, counts_cost: bound.is_some(), ..Request::plain(steps) };
        let encoding = slot.monitor.timed(Activity::Encode, || Encoding::new(task, request, settings, slot.monitor))?;
        // A cheapest plan of fewest labels visits no state twice, and can take a step for each label.
        let cheapest = task.costs().iter().map(|&cost| u64::from(cost)).min().unwrap_or(u64::MAX);
        let affordable = bound.and_then(|bound| bound.saturating_sub(1).checked_div(cheapest)).unwrap_or(u64::MAX);
        let sufficient = (task.product_size() - 1).min(affordable);
        let longest = sufficient.min(max_horizon.unwrap_or(u64::MAX));
        let [sufficient, longest] = [sufficient, longest].map(|steps| usize::try_from(steps).unwrap_or(usize::MAX));
        Ok(Self {
            spent: building_work(&encoding, 1),
            problem,
            slot,
            steps,
            encoding,
            is_geometric,
            live: Vec::new(),
            shortest_open: 0,
            sufficient,
            longest,
        })
    }

    /// The horizon of the schedule that follows those that are live or refuted.
    fn upcoming(&self) -> Option<usize> {
        let settings = self.problem.settings;
        let least = self.live.last().map_or(self.shortest_open, |formula| formula.horizon() + 1);
        if !self.is_geometric {
            return self.live.is_empty().then_some(least);
        }
        let mut exact = settings.first_horizon.0 as f64;
        while (exact.round() as usize) < least {
            exact = (exact * settings.growth.0).max(exact + 1.0);
        }
        (least <= self.longest && self.live.len() < settings.live_horizons.0)
            .then(|| (exact.round() as usize).min(self.longest))
    }

    fn live_steps(&self) -> usize {
        self.live.iter().map(Formula::horizon).sum()
    }

    /// A horizon opens once each live one has had what it costs to build, and if it fits.
    fn due(&self) -> Result<Option<usize>> {
        let Some(horizon) = self.upcoming() else { return Ok(None) };
        let step_bytes = bytes_needed(&self.encoding, 1).max(1);

        let room =
            usize::try_from(self.slot.memory / step_bytes).unwrap_or(usize::MAX).saturating_sub(self.live_steps());
        match self.live.iter().map(Formula::spent).min() {
            Some(least_spent) => {
                Ok((horizon <= room && least_spent >= building_work(&self.encoding, horizon)).then_some(horizon))
            }
            None if self.shortest_open <= room => Ok(Some(horizon.min(room))),
            None => Err(self.slot.monitor.out_of_memory(&format!("a formula of {} steps exceeds", self.shortest_open))),
        }
    }

    fn open(&mut self, horizon: usize) -> Result<()> {
        let monitor = self.slot.monitor;
        let mut formula = Formula::new(&self.encoding, self.problem.settings, monitor)?;
        match formula.fix_horizon(&self.encoding, horizon, self.problem.bound.finite(), monitor) {
            Ok(()) => {
                monitor.detail(format!("{}: horizon {horizon} opened", self.slot.name));
                self.spent += formula.spent();
                self.live.push(formula);
            }
            Err(error) if error.kind() == ErrorKind::OutOfMemory && horizon > 0 => {
                drop(formula);
                self.postpone(horizon);
                monitor.relieve();
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Lowers the memory budget so that `horizon` has to wait until shorter ones are refuted.
    fn postpone(&mut self, horizon: usize) {
        let steps = horizon + self.live_steps();
        self.slot.memory = bytes_needed(&self.encoding, steps * 3 / 4);
        self.slot.monitor.log(format!("{}: horizon {horizon} given up for lack of memory", self.slot.name));
    }

    /// A formula that is satisfiable stays so with more steps, so the shorter horizons fall too.
    fn refute(&mut self, index: usize) -> Option<Proof> {
        let horizon = self.live[index].horizon();
        self.live.drain(..=index);
        self.shortest_open = horizon + 1;
        self.slot.monitor.log(format!("{}: no plan at horizon {horizon}", self.slot.name));
        let bound = self.problem.bound;
        if horizon >= self.sufficient {
            let (scope, covered) = match bound {
                Bound::At(cost) => (Scope::CheaperThan(cost), "cheaper plan"),
                Bound::Infinite => (Scope::AllPlans, "state"),
            };
            return Some(Proof::new(
                scope,
                ProvedBy::Horizons,
                format_args!("horizon {horizon} is refuted and covers every {covered}"),
            ));
        }
        let scope = Scope::Within { steps: horizon, kinds: vec![self.steps.name()], bound };
        (horizon >= self.longest)
            .then(|| Proof::new(scope, ProvedBy::Horizons, format_args!("horizon {horizon} is refuted")))
    }

    fn show(&self) {
        let open: Vec<String> = self.live.iter().map(|formula| formula.horizon().to_string()).collect();
        let refuted = self.shortest_open.checked_sub(1).map_or("none".into(), |horizon| horizon.to_string());
        self.slot.show(format!("{} open {}, refuted {refuted}", self.slot.name, open.join(" ")));
    }
}

impl Engine for Horizons<'_> {
    fn advance(&mut self) -> Result<Progress> {
        if let Some(horizon) = self.due()? {
            self.open(horizon)?;
            self.show();
            return Ok(Progress::Running);
        }
        let (index, formula) = self
            .live
            .iter_mut()
            .enumerate()
            .min_by_key(|(_, formula)| formula.spent())
            .expect("one is due if none is live");
        let before = formula.spent();
        let verdict = formula.solve(&self.encoding, self.slot.monitor)?;
        self.spent += formula.spent() - before;
        let progress = match verdict {
            Verdict::Plan(found) => Progress::Found(found),
            Verdict::Refuted => self.refute(index).map_or(Progress::Running, Progress::Refuted),
            Verdict::Open => Progress::Running,
        };
        self.show();
        Ok(progress)
    }

    fn work(&self) -> Work {
        self.spent
    }

    fn bytes(&self) -> u64 {
        bytes_needed(&self.encoding, self.live_steps())
    }

    fn make_room(&mut self) -> bool {
        if let Some(horizon) = self.live.pop().map(|formula| formula.horizon()) {
            self.postpone(horizon);
        }
        true
    }
}
