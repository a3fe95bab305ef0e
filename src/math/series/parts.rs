//! A series cut into parts: by the powers of a symbol, or by the harmonics of an angle.

use std::collections::BTreeMap;

use super::table::Table;
use super::{Series, SeriesError};

impl Series {
    /// The factor of each power of the symbol in `field`.
    pub(crate) fn by_power(&self, field: usize) -> BTreeMap<i32, Self> {
        self.parts(|key| std::mem::take(&mut key[field]))
    }

    /// The mean over `angle` of the product with `other`. Only like harmonics are multiplied.
    pub(crate) fn mean_product(&self, other: &Self, angle: &str) -> Result<Self, SeriesError> {
        let (_, field) = self.ring.angle_field(angle)?;
        let [own, others] = [self, other].map(|series| series.parts(|key| key[field].abs()));
        let like = own.iter().filter_map(|(harmonic, a)| Some((a, others.get(harmonic)?)));
        let means: Result<Vec<_>, _> = like.map(|(a, b)| a.try_mul(b)?.average(angle)).collect();
        self.ring.meet(&other.ring)?.sum(&means?)
    }

    /// The terms under each label. A label may change a key, but not the order of its own keys.
    pub(super) fn parts<L: Ord>(&self, label: impl Fn(&mut [i32]) -> L) -> BTreeMap<L, Self> {
        let (mut tables, mut changed) = (BTreeMap::new(), vec![0; self.ring.key_width()]);
        for (key, numerator) in self.table.iter() {
            changed.copy_from_slice(key);
            let table = tables.entry(label(&mut changed)).or_insert_with(|| Table::new(key.len()));
            table.push(&changed, numerator.clone());
        }
        let series = |table| Self::reduced(self.ring.clone(), table, self.denominator.clone());
        tables.into_iter().map(|(label, table)| (label, series(table))).collect()
    }
}
