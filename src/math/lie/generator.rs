//! The generator of a Lie transformation as a vector field, and the generator of the inverse.
//!
//! The transformation x(y; ε) solves dx/dε = W(x; ε), with x = y at ε = 0. San-Juan and Abad write
//! each function as a list of coefficients of εⁿ/n!. Here ε stays inside the series, and with
//! θ = ε·d/dε, which multiplies a term by its degree, the derivative along the flow is
//!
//! ```text
//! ε·dF/dε = θF + εW·∇F.
//! ```
//!
//! Their two propositions are this one equation, solved for the left side and for W.

use itertools::Itertools;

use super::triangle;
use crate::number::{factorial, integer};
use crate::series::{Grading, Ring, Series, SeriesError};

/// The generator W of a near-identity transformation of some variables.
///
/// ```
/// use keplergen::lie::Generator;
/// use keplergen::series::Ring;
///
/// // dx/dt = y and dy/dt = -x: a rotation by t.
/// let ring = Ring::builder().small("t", 6).exact("x").exact("y").build()?;
/// let rotation = Generator::new(&["x", "y"], "t", &[ring.parse("y")?, ring.parse("-x")?])?;
/// let turned = rotation.transformation()?;
/// assert_eq!(turned[0], ring.parse("x*cos(t) + y*sin(t)")?);
///
/// let back = Generator::of_inverse(&["x", "y"], &["t"], &turned)?;
/// assert_eq!(back.triangle(&turned[0])?, ring.parse("x")?);
/// # Ok::<(), keplergen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    ring: Ring,
    variables: Vec<String>,
    /// The small parameters that ε scales.
    grading: Grading,
    /// εW, a component for each variable.
    field: Vec<Series>,
    /// The same field in a far shorter form, if it has one.
    quotient: Option<Quotient>,
}

/// The field of an inverse, as the equation of Proposition 2 gives it: εV = (1 + J)⁻¹·source.
#[derive(Clone, Debug)]
struct Quotient {
    /// -θx.
    source: Vec<Series>,
    /// For each variable, the derivatives by it of the displacements x - y: the columns of J.
    columns: Vec<Vec<Series>>,
}

/// How many times shorter than the field a quotient must be to make up for dividing by degrees.
const SHORTER: usize = 256;

/// Generators are equal if their fields are, in whichever form.
impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        (&self.ring, &self.variables, &self.grading, &self.field)
            == (&other.ring, &other.variables, &other.grading, &other.field)
    }
}

impl Eq for Generator {}

impl Generator {
    /// The generator with these components, W = Σ εⁿ/n!·Wₙ₊₁, where ε is the small `parameter`.
    /// Each of the `variables` is an angle or an exact parameter.
    pub fn new(
        variables: &[&str],
        parameter: &str,
        components: &[Series],
    ) -> Result<Self, SeriesError> {
        let mut generator = Self::identity(variables, &[parameter], components)?;
        let epsilon = generator.ring.symbol(parameter)?;
        generator.field = components.iter().map(|w| w.try_mul(&epsilon)).try_collect()?;
        Ok(generator)
    }

    /// Proposition 2: the generator V of the inverse of the transformation x(y; ε), given as one
    /// series for each variable. ε scales all the `small` parameters; one alone is ε itself.
    ///
    /// Along the inverse flow x does not change: θx + εV·∇x = 0. Since x is y at ε = 0, the part of
    /// degree n + 1 of that equation is the proposition:
    ///
    /// ```text
    /// V[n+1] = -x[n+1] - Σ C(n, i) ∇x[n-i]·V[i+1],    i = 0 ... n-1.
    /// ```
    pub fn of_inverse(
        variables: &[&str],
        small: &[&str],
        transformation: &[Series],
    ) -> Result<Self, SeriesError> {
        let mut generator = Self::identity(variables, small, transformation)?;
        let (ring, grading) = (&generator.ring, &generator.grading);
        let (mut source, mut jacobian) = (Vec::new(), Vec::new());
        for (x, &y) in transformation.iter().zip(variables) {
            let displacement = x.try_sub(&ring.symbol(y)?)?;
            if displacement.lowest_degree(grading) == Some(0) {
                return Err(SeriesError::NotNearIdentity(y.into()));
            }
            source.push(-displacement.theta(grading)?);
            jacobian.push(generator.gradient(&displacement)?);
        }
        generator.field = generator.divide(&jacobian, source.clone())?;
        let terms = |all: &[Series]| all.iter().map(Series::len).sum::<usize>();
        let short = terms(&source) + jacobian.iter().map(|row| terms(row)).sum::<usize>();
        if SHORTER * short < terms(&generator.field) {
            let column = |i: usize| jacobian.iter().map(|row| row[i].clone()).collect();
            let columns = (0..variables.len()).map(column).collect();
            generator.quotient = Some(Quotient { source, columns });
        }
        Ok(generator)
    }

    /// Proposition 1, the Lie triangle: F(x(y; ε); ε) for a function F(x; ε), with y named as x was.
    ///
    /// ```text
    /// F[n, p] = F[n+1, p-1] + Σ C(n, i) ∇F[i, p-1]·W[n-i+1],    i = 0 ... n.
    /// ```
    pub fn triangle(&self, function: &Series) -> Result<Series, SeriesError> {
        let along = |column: &[Series]| Ok(vec![self.along(&column[0])?]);
        Ok(triangle::graded(&[self.ring.sum([function])?], &self.grading, along)?.remove(0))
    }

    /// The transformation itself, x(y; ε): the triangle applied to each variable.
    pub fn transformation(&self) -> Result<Vec<Series>, SeriesError> {
        self.variables.iter().map(|name| self.triangle(&self.ring.symbol(name)?)).collect()
    }

    /// The term of order n ≥ 1 of each component: εⁿ·Wₙ, the paper's Wₙ with its power of ε.
    pub fn term(&self, n: u32) -> Result<Vec<Series>, SeriesError> {
        let weight = integer(factorial(n.clamp(1, self.ring.top_degree(&self.grading) + 1) - 1));
        self.field.iter().map(|w| w.of_degree(&self.grading, n).scale(&weight)).collect()
    }

    /// The generator zero, in the ring of `components`, once the variables are found fit.
    fn identity(
        variables: &[&str],
        small: &[&str],
        components: &[Series],
    ) -> Result<Self, SeriesError> {
        let (expected, found) = (variables.len(), components.len());
        let first = components.first().filter(|_| expected == found);
        let ring = first.ok_or(SeriesError::Dimension { expected, found })?.ring().clone();
        if let Some(&name) = variables.iter().duplicates().next() {
            return Err(SeriesError::DeclaredTwice(name.into()));
        }
        for &name in variables {
            if ring.order(ring.field(name)?).is_some() {
                return Err(SeriesError::SmallVariable(name.into()));
            }
        }
        let variables = variables.iter().map(|&name| name.to_owned()).collect();
        Ok(Self {
            grading: ring.grading(small)?,
            field: vec![ring.zero(); expected],
            quotient: None,
            variables,
            ring,
        })
    }

    /// εW·∇F. With a quotient, ∇F is divided first, and no product has two long factors.
    fn along(&self, function: &Series) -> Result<Series, SeriesError> {
        let gradient = self.gradient(function)?;
        match &self.quotient {
            Some(Quotient { source, columns }) => {
                dot(&self.ring, &self.divide(columns, gradient)?, source)
            }
            None => dot(&self.ring, &gradient, &self.field),
        }
    }

    /// (1 + matrix)⁻¹·vector, for a matrix that vanishes with ε.
    fn divide(
        &self,
        rows: &[Vec<Series>],
        vector: Vec<Series>,
    ) -> Result<Vec<Series>, SeriesError> {
        let ring = &self.ring;
        let feedback = |_, v: &[Series]| rows.iter().map(|row| Ok(-dot(ring, row, v)?)).collect();
        ring.solve_by_degree(&self.grading, vector, |_| 1, feedback)
    }

    fn gradient(&self, function: &Series) -> Result<Vec<Series>, SeriesError> {
        self.variables.iter().map(|name| function.derivative(name)).collect()
    }
}

fn dot(ring: &Ring, a: &[Series], b: &[Series]) -> Result<Series, SeriesError> {
    let mut products = a.iter().zip(b).map(|(a, b)| a.try_mul(b));
    let first = products.next().unwrap_or_else(|| Ok(ring.zero()))?;
    products.try_fold(first, |sum, product| sum.try_add(&product?))
}
