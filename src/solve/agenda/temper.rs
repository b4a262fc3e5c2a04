//! How an agenda goes about its legs. Each failure changes that.

use super::context::Context;
use crate::analysis::UNREACHED;
use crate::solve::strategy::Work;
use crate::task::FactorId;

/// The work that an attempt may take at first: this much, and this much for each part of the task.
const PATIENCE: Work = 10_000_000;
const PATIENCE_PER_PART: Work = 200;
/// Each failure adds this share to the patience, so that every leg is solved in the end.
const PATIENCE_GROWTH: f64 = 1.15;
/// An aim that can be split gets this fraction of the patience. A leg that takes less than the second is easy.
const SPLIT_FRACTION: Work = 4;
const EASY_FRACTION: Work = 50;
/// A goal that comes first and still fails may be too hard there. One time in so many it loses its blame.
const FORGIVING: usize = 3;

pub(super) struct Temper {
    /// For each factor, how often its goal was blamed for a failure.
    pub blame: Vec<u32>,
    /// The relaxed distance beyond which a goal is approached by landmarks.
    pub stride: u32,
    /// Whether it looks for goals that are protected too early. Where goals can be undone and redone at will, that misleads.
    pub is_careful: bool,
    /// The least distance that was too far for one leg since the last failure. The stride stays below it.
    too_far: u32,
    patience: Work,
}

impl Temper {
    pub fn new(context: &Context, is_careful: bool) -> Self {
        Self {
            blame: vec![0; context.problem.task.factor_count()],
            stride: UNREACHED,
            too_far: UNREACHED,
            is_careful,
            patience: PATIENCE + PATIENCE_PER_PART * context.graph.size() as Work,
        }
    }

    pub fn patience(&self, can_split: bool) -> Work {
        if can_split { self.patience / SPLIT_FRACTION } else { self.patience }
    }

    pub fn note_leg(&mut self, work: Work) {
        if work < self.patience / EASY_FRACTION {
            let longest = self.too_far - self.too_far.div_ceil(4);
            self.stride = self.stride.saturating_add(1 + self.stride / 2).min(longest);
        }
    }

    pub fn note_too_far(&mut self, distance: u32) {
        (self.stride, self.too_far) = (distance / 2, distance);
    }

    /// One of the `failed` goals comes earlier from now on.
    pub fn note_failure(&mut self, context: &mut Context, failed: &[FactorId]) {
        let culprit = failed[context.draw(failed.len())].index();
        let came_first = self.blame[culprit] > 0 && self.blame.iter().all(|&other| other <= self.blame[culprit]);
        self.blame[culprit] = if came_first && context.draw(FORGIVING) == 0 { 0 } else { self.blame[culprit] + 1 };
        (self.stride, self.too_far) = (self.stride.saturating_mul(4), UNREACHED);
        self.patience = (self.patience as f64 * PATIENCE_GROWTH) as Work;
    }
}
