//! Which schemas a partial task restricts, and how each partial task is larger than the one before.

use super::demand::Demand;
use crate::pddl::ground::reach::{Filter, Overflow, Quota, Reached, instance_of, reach};
use crate::pddl::ground::schemas::Normalised;
use crate::pddl::lifted::Literal;
use crate::run::Result;
use fastrand::Rng;

/// Each partial task has this many times the quota of the one before.
const GROWTH: usize = 2;
/// The demand is to grow as much, but gets only so many tries.
const MAX_WIDENINGS: usize = 4;
/// An effect is restricted only if it has added this fraction of its quota of atoms. Fewer would not help.
const NOTABLE_FRACTION: usize = 8;

/// The partial tasks, from the smallest.
pub(in crate::pddl) struct Growth<'a> {
    normalised: &'a Normalised<'a>,
    demand: Demand<'a>,
    quota: Quota,
    count: usize,
}

/// What a partial task keeps of a schema.
#[derive(Clone)]
enum Restriction {
    /// The instances whose plain adds at these positions are in demand. With no position, all.
    Adds(Vec<usize>),
    /// The instances in demand.
    Instances,
}

impl<'a> Growth<'a> {
    /// Nothing if there is no relaxed plan to go by.
    pub fn new(normalised: &'a Normalised<'a>, first_quota: Quota, random: Rng) -> Result<Option<Self>> {
        Ok(Demand::new(normalised, random)?.map(|demand| Self { normalised, demand, quota: first_quota, count: 0 }))
    }

    /// Puts ground actions in demand, by their names. One that the task lacks is passed over.
    pub fn include(&mut self, actions: &[String]) {
        self.normalised
            .instances_named(actions)
            .iter()
            .for_each(|(schema, arguments)| self.demand.add_instance(*schema, arguments));
    }

    /// Of the latest partial task.
    pub fn quota(&self) -> Quota {
        self.quota
    }

    pub fn next(&mut self) -> Result<Reached> {
        self.widen()?;
        let mut restrictions = vec![Restriction::Adds(Vec::new()); self.normalised.schemas.len()];
        loop {
            match reach(self.normalised, self.filter(&restrictions), self.quota_for(&restrictions), false)? {
                Ok(reached) => return Ok(reached),
                Err(overflows) => self.tighten(&mut restrictions, &overflows)?,
            }
        }
    }

    fn widen(&mut self) -> Result<()> {
        self.count += 1;
        if self.count == 1 {
            return self.demand.add_consumers();
        }
        self.quota = self.quota.times(GROWTH);
        self.demand.deepen(self.quota.instances)?;
        let wanted = GROWTH * self.demand.size();
        for _ in 0..MAX_WIDENINGS {
            if self.demand.size() < wanted {
                self.demand.add_achievers(self.quota.atoms)?;
                self.demand.add_consumers()?;
            }
        }
        Ok(())
    }

    /// A schema that cannot be restricted further has none.
    fn quota_for<'q>(&self, restrictions: &'q [Restriction]) -> impl Fn(usize) -> Option<Quota> + use<'q> {
        let quota = self.quota;
        move |schema| matches!(restrictions[schema], Restriction::Adds(_)).then_some(quota)
    }

    /// Restricting an effect may make other schemas small too, so none is sampled while that can be done.
    fn tighten(&mut self, restrictions: &mut [Restriction], overflows: &[Overflow]) -> Result<()> {
        let (monitor, mut has_restricted) = (self.normalised.sources.monitor, false);
        let name = |schema: usize| &self.normalised.schemas[schema].action.name;
        for Overflow { schema, atoms } in overflows {
            let Restriction::Adds(restricted) = &mut restrictions[*schema] else { unreachable!("it has no quota") };
            let free = (0..atoms.len()).filter(|position| !restricted.contains(position));
            let largest = free.max_by_key(|&position| atoms[position]);
            if let Some(position) = largest.filter(|&position| atoms[position] > self.quota.atoms / NOTABLE_FRACTION) {
                monitor.detail(format!(
                    "Partial task {}: restricting add effect {} of {}",
                    self.count,
                    position + 1,
                    name(*schema)
                ));
                restricted.push(position);
                has_restricted = true;
            }
        }
        for &Overflow { schema, .. } in overflows.iter().filter(|_| !has_restricted) {
            monitor.detail(format!("Partial task {}: sampling {}", self.count, name(schema)));
            restrictions[schema] = Restriction::Instances;
            self.demand.add_samples(schema, self.quota.instances / 2)?;
        }
        Ok(())
    }

    fn filter(&self, restrictions: &[Restriction]) -> Filter {
        let mut filter = Filter::default();
        for (number, (schema, restriction)) in self.normalised.schemas.iter().zip(restrictions).enumerate() {
            match restriction {
                Restriction::Adds(positions) => {
                    for (_, add) in schema.plain_adds().enumerate().filter(|(each, _)| positions.contains(each)) {
                        filter.literals.push((number, Literal { predicate: filter.tables.len(), ..add.clone() }));
                        filter.tables.push(self.demand.atoms[add.predicate].clone());
                    }
                }
                Restriction::Instances => {
                    filter.literals.push((number, instance_of(schema, filter.tables.len())));
                    filter.tables.push(self.demand.instances[number].clone());
                }
            }
        }
        filter
    }
}
