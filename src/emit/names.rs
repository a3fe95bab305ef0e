//! Rust identifiers for the user's symbols and the program's values, no two alike.

use std::collections::BTreeSet;

use itertools::Itertools;

/// Keywords of every edition, names that clippy rejects, and the templates' own names.
const RESERVED: &str = "\
    abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while \
    yield foo baz quux f32 f64 u32 u64 usize bool core std \
    count fma fma_f32 fma_f64 exact_fma exact_fma_f32 exact_fma_f64 fused index len missed orbit \
    detour narrow narrow_f32 out path prepare result same_length select sqrt sqrt_f32 sqrt_f64 start";

/// Longer names are cut, which keeps every statement within a line.
const LONGEST: usize = 16;

#[derive(Clone)]
pub(super) struct Names {
    taken: BTreeSet<String>,
    temporaries: usize,
}

impl Names {
    pub fn new() -> Self {
        Self { taken: RESERVED.split(' ').map_into().collect(), temporaries: 0 }
    }

    /// Keeps `name` from being given out.
    pub fn reserve(&mut self, name: String) {
        self.taken.insert(name);
    }

    /// An unused snake-case name as near to `wish` as can be.
    pub fn fresh(&mut self, wish: &str) -> String {
        let lower: String = wish.chars().take(LONGEST).map(|c| c.to_ascii_lowercase()).collect();
        let words = lower.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut stem = { words }.join("_");
        if !stem.starts_with(|c: char| c.is_ascii_lowercase()) {
            stem.insert(0, 'p');
        }
        let mut name = stem.clone();
        for suffix in 2.. {
            if self.taken.insert(name.clone()) {
                break;
            }
            name = format!("{stem}_{suffix}");
        }
        name
    }

    pub fn temporary(&mut self) -> String {
        self.temporaries += 1;
        self.fresh(&format!("t{}", self.temporaries))
    }
}
