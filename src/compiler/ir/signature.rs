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

/// A type that is the whole interface. It is made from all the fixed inputs as one array, and its
/// methods take the varying ones and give each routine's outputs as one array.
#[derive(Clone, Debug)]
pub(crate) struct Holder {
    pub name: &'static str,
    /// What to call the array of fixed inputs.
    pub argument: &'static str,
    /// Paragraphs, as a routine has them: on the type, and on making one.
    pub doc: Vec<String>,
    pub new_doc: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// The type of every input and output.
    pub float: Float,
    pub inputs: Vec<Input>,
    /// What takes the place of the free functions and `Fixed`.
    pub holder: Option<Holder>,
}

impl Signature {
    /// The inputs `symbols`, of which those among `varying` vary.
    pub fn new(float: Float, symbols: &[String], varying: &[String]) -> Self {
        let input = |symbol: &String| Input {
            symbol: symbol.clone(),
            role: if varying.contains(symbol) { Role::Varying } else { Role::Fixed },
        };
        Self { float, inputs: symbols.iter().map(input).collect(), holder: None }
    }

    /// For a program that is only analysed, and so may take any inputs without naming them.
    pub fn unnamed(float: Float) -> Self {
        Self { float, inputs: Vec::new(), holder: None }
    }

    pub fn symbols(&self) -> impl Iterator<Item = &str> + Clone {
        self.inputs.iter().map(|input| input.symbol.as_str())
    }

    pub fn place_of(&self, symbol: &str) -> Option<usize> {
        self.symbols().position(|own| own == symbol)
    }

    /// A value for each fixed input, from these in turn, and none for the others.
    pub fn with_fixed(&self, values: &[f64]) -> Vec<Option<f64>> {
        let mut values = values.iter().copied();
        let value = |input: &Input| (input.role == Role::Fixed).then(|| values.next()).flatten();
        self.inputs.iter().map(value).collect()
    }

    /// The places of the inputs that have this role.
    pub fn places(&self, role: Role) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.inputs.len()).filter(move |&place| self.inputs[place].role == role)
    }
}
