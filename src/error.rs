//! One error type that `?` converts every other into.
//!
//! `front/request/wording.rs` has its `Debug`, and reads its remedies.

/// Declares [`Error`] with a transparent variant, and a `From`, for each error type.
macro_rules! errors {
    ($($(#[$meta:meta])* $variant:ident($inner:ty),)*) => {
        /// Any error of this library. Its message names the cause and the remedy.
        #[derive(thiserror::Error)]
        #[non_exhaustive]
        pub enum Error {
            $($(#[$meta])* #[error(transparent)] $variant(#[from] $inner),)*
        }
    };
}

errors! {
    /// An expression is malformed.
    Text(crate::equation::TextError),
    /// An equation cannot be read.
    Equation(crate::equation::EquationError),
    /// A list of `name=value` is malformed.
    Assignment(crate::equation::AssignmentError),
    /// A name is mistyped.
    Name(crate::UnknownName),
    /// A request is past a limit.
    Limit(crate::limits::LimitError),
    /// A file cannot be read or written.
    File(crate::file::FileError),
    /// An operation has no Poisson series as its result.
    Series(crate::series::SeriesError),
    /// An equation cannot be inverted as a series.
    Inversion(crate::lie::InversionError),
    /// A derivative, Taylor polynomial or spline cannot be made.
    Taylor(crate::taylor::TaylorError),
    /// A satellite theory cannot be derived.
    Theory(crate::theory::TheoryError),
    /// Orbital elements describe no ellipse.
    Elements(crate::satellite::ElementsError),
    /// An orbit cannot be propagated.
    Satellite(crate::satellite::SatelliteError),
    /// An equation has no root to give.
    Solve(crate::solve::SolveError),
    /// An evaluator cannot be made as it was asked for.
    Evaluator(crate::EvaluatorError),
    /// An evaluator cannot be checked, or fails its check.
    Verify(crate::verify::VerifyError),
    /// A manifest is invalid.
    #[cfg(feature = "manifest")]
    Manifest(crate::manifest::ManifestError),
    /// A table cannot be read.
    #[cfg(feature = "table")]
    Table(crate::table::TableError),
    /// A map cannot be drawn.
    #[cfg(feature = "map")]
    Map(crate::map::MapError),
}
