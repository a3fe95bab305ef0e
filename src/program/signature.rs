//! What a program takes: its float type, and its inputs in the order that callers give them.

use crate::number::Float;

/// How often an input changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// It can be given once for many calls, and what depends on such inputs alone is then reused.
    Fixed,
    /// It is new at each call, as an angle or a time is.
    Varying,
}

#[derive(Clone, Debug)]
pub(crate) struct Input {
    /// As the user wrote it.
    pub symbol: String,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// The type of every input and output.
    pub float: Float,
    pub inputs: Vec<Input>,
}

impl Signature {
    /// The inputs `symbols`, of which those among `varying` vary.
    pub fn new(float: Float, symbols: &[String], varying: &[String]) -> Self {
        let input = |symbol: &String| Input {
            symbol: symbol.clone(),
            role: if varying.contains(symbol) { Role::Varying } else { Role::Fixed },
        };
        Self { float, inputs: symbols.iter().map(input).collect() }
    }

    /// For a program that is only analysed, and so may take any inputs without naming them.
    pub fn unnamed(float: Float) -> Self {
        Self { float, inputs: Vec::new() }
    }

    pub fn symbols(&self) -> impl Iterator<Item = &str> + Clone {
        self.inputs.iter().map(|input| input.symbol.as_str())
    }

    pub fn place_of(&self, symbol: &str) -> Option<usize> {
        self.symbols().position(|own| own == symbol)
    }

    /// The places of the inputs that have this role.
    pub fn places(&self, role: Role) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.inputs.len()).filter(move |&place| self.inputs[place].role == role)
    }
}
