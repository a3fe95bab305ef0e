//! Identifiers for the user's symbols and the program's values, no two alike.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::compiler::ir::{Binary, Graph, Id, Op, Unary};

/// Longer names are cut, which keeps statements short.
const LONGEST: usize = 20;
/// The names that every plan has, or may have.
const OWN: [&str; 4] = ["detour", "orbit", "out", "prepare"];

#[derive(Clone)]
pub(super) struct Names {
    taken: BTreeSet<String>,
    temporaries: usize,
}

impl Names {
    pub fn new(reserved: &str) -> Self {
        Self { taken: reserved.split_whitespace().chain(OWN).map_into().collect(), temporaries: 0 }
    }

    /// Keeps `name` from being given out.
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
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

/// `snake_case` as `SnakeCase`.
pub(super) fn capitalised(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
}

/// What to call a value that needs a name: its own, or one from how it is made or where it goes.
pub(super) fn wish(graph: &Graph, inputs: &[String], id: Id) -> String {
    let descriptive = describe(graph, inputs, id).filter(|name| name.len() <= LONGEST);
    descriptive.unwrap_or_else(|| {
        let mut reached = BTreeSet::from([id]);
        let user = (id.0 + 1..graph.nodes.len()).map(Id).find_map(|later| {
            let uses = graph[later].op.operands().iter().any(|used| reached.contains(used));
            reached.extend(uses.then_some(later));
            graph[later].name.as_ref().filter(|_| uses)
        });
        user.map_or("value".to_owned(), |user| format!("for_{user}"))
    })
}

fn describe(graph: &Graph, inputs: &[String], id: Id) -> Option<String> {
    let plain = |id: Id| match graph[id].op {
        Op::Input(place) => Some(inputs[place].clone()),
        _ => graph[id].name.clone(),
    };
    plain(id).or_else(|| match graph[id].op {
        Op::Binary(Binary::Mul, [a, b]) if a == b => Some(format!("{}_squared", plain(a)?)),
        Op::Binary(Binary::Add, [a, b]) if a == b => Some(format!("twice_{}", plain(a)?)),
        Op::Binary(Binary::Mul, [a, b]) => Some(format!("{}_{}", plain(a)?, plain(b)?)),
        Op::Binary(Binary::Div, [a, b]) => Some(format!("{}_over_{}", plain(a)?, plain(b)?)),
        Op::Unary(Unary::Neg, a) => Some(format!("minus_{}", plain(a)?)),
        Op::Unary(Unary::Abs, a) => Some(format!("abs_{}", plain(a)?)),
        _ => None,
    })
}
