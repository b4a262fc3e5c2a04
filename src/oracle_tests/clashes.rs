//! The goals that are said to clash, against all sets of goals.

use super::explicit::{Goals, with_many_goals};
use super::model::{check, is_at_least};
use super::options;
use crate::Minimality;
use std::cell::Cell;

#[test]
fn the_named_goals_clash_and_no_fewer_do() {
    let (several, with_logic) = (Cell::new(0), Cell::new(0));
    check(0, 600, with_many_goals(), |explicit| {
        if explicit.can_reach(&explicit.goals) {
            return;
        }
        let error = crate::solve(explicit.task.clone(), &options("explain=full max_time=60"), &mut ()).unwrap_err();
        let refutation = error.refutation().unwrap();
        let named = Goals::from_iter(refutation.clashing_goals.iter().cloned());
        assert!(!explicit.can_reach(&named));
        assert_eq!(refutation.minimality, Minimality::Smallest);
        for bits in (0..1u32 << explicit.goals.len()).filter(|bits| bits.count_ones() as usize + 1 == named.len()) {
            let fewer = explicit.goals.iter().enumerate().filter(|(position, _)| bits >> position & 1 == 1);
            assert!(explicit.can_reach(&fewer.map(|(_, goal)| goal.clone()).collect()), "{error}");
        }
        several.set(several.get() + usize::from(named.len() > 2));
        with_logic.set(with_logic.get() + usize::from(!explicit.task.logic().is_empty()));
    });
    assert!(is_at_least(several.get(), 8) && is_at_least(with_logic.get(), 30), "{several:?} {with_logic:?}");
}
