//! The instances of constraints and preferences. Those that nothing could violate are never listed.

use super::{Context, Grounder};
use crate::pddl::ground::task::{GroundConstraint, GroundPreference, GroundTrajectory};
use crate::pddl::lifted::{Formula, Object};
use crate::pddl::normalise::{Nested, normalise};
use crate::pddl::trajectory::{Constraint, Preference};
use crate::run::Result;
use std::collections::{BTreeMap, BTreeSet};

impl<'a> Grounder<'a> {
    pub(super) fn trajectory<'t>(
        &mut self,
        hard: &'t [Constraint<'t>],
        preferences: &'t [Preference<'t>],
    ) -> Result<GroundTrajectory<'t>> {
        let mut ground = GroundTrajectory::default();
        for constraint in hard {
            ground.hard.extend(self.instances(constraint)?);
        }
        for Preference { counter, variable_count, constraints } in preferences {
            let Some(weight) = self.numbers.weights.get(counter).cloned() else { continue };
            let mut by_instance = BTreeMap::<Vec<Object>, Vec<GroundConstraint>>::new();
            for constraint in constraints {
                for own in self.instances(constraint)? {
                    by_instance.entry(own.values[..*variable_count].to_vec()).or_default().push(own);
                }
            }
            ground.preferences.extend(
                by_instance.into_values().map(|constraints| GroundPreference { weight: weight.clone(), constraints }),
            );
        }
        Ok(ground)
    }

    fn instances<'t>(&mut self, constraint: &'t Constraint<'t>) -> Result<Vec<GroundConstraint<'t>>> {
        let Constraint { place, modality, conditions, variables, declared, .. } = constraint;
        let mut declared = declared.clone();
        let trigger = match modality.trigger().filter(|_| !variables.is_empty()) {
            Some(true) => conditions[0].clone(),
            Some(false) => conditions[0].negated(&mut declared, &[]),
            None => Formula::And(Vec::new()),
        };
        let (context, mut found) = (Context { place, declared: &declared }, BTreeSet::new());
        for mut alternative in normalise(&trigger) {
            alternative.variables.extend(variables);
            self.for_each_match(&alternative, context, &mut declared.unbound(), &mut |_, binding| {
                found.insert(Vec::from_iter(variables.iter().map(|&variable| binding[variable])));
                Ok(())
            })?;
        }
        // Conditions are known by their addresses, which these may have taken over.
        self.known.clear();
        let [first, second] = conditions.each_ref().map(|own| Nested::new(normalise(own), false));
        let ground = |values: Vec<Object>| {
            let binding = &mut constraint.binding(&values);
            let conditions =
                [self.expand(&first, true, context, binding)?, self.expand(&second, true, context, binding)?];
            Ok(GroundConstraint { written: constraint, values, conditions })
        };
        found.into_iter().map(ground).collect()
    }
}
