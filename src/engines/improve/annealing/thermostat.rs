//! The weights of preferences say little of what an edit changes. So the temperatures follow from the rises that edits have brought.

/// So many rises give a new estimate, which then counts by this fraction.
const SAMPLE: usize = 200;
const WEIGHT_OF_NEWS: f64 = 0.1;
/// A cycle starts at a multiple of the rise of this rank, and ends at a fraction of the other.
const USUAL_RANK: usize = SAMPLE / 4;
const SMALL_RANK: usize = SAMPLE / 20;
const FRACTION_AT_THE_END: f64 = 0.1;

#[derive(Default)]
pub(super) struct Thermostat {
    rises: Vec<f64>,
    /// A usual one and a small one. Both are 0 until there is a sample.
    typical: [f64; 2],
}

impl Thermostat {
    pub fn note(&mut self, rise: f64) {
        self.rises.extend((rise > 0.0).then_some(rise));
        if self.rises.len() == SAMPLE {
            self.rises.sort_by(f64::total_cmp);
            for (old, new) in self.typical.iter_mut().zip([USUAL_RANK, SMALL_RANK].map(|rank| self.rises[rank])) {
                *old = if *old > 0.0 { *old * (new / *old).powf(WEIGHT_OF_NEWS) } else { new };
            }
            self.rises.clear();
        }
    }

    /// In a cycle with this `heat`, of which a fraction is `left`.
    pub fn temperature(&self, heat: f64, left: f64) -> f64 {
        let [usual, small] = self.typical;
        (heat * usual).powf(left) * (FRACTION_AT_THE_END * small).powf(1.0 - left)
    }
}
