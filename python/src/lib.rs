//! The native part of the Python package: the kernels as ufuncs, and the generator's calls.
//!
//! It has no mathematics. Options arrive as the command line's text, and exact results leave as
//! its JSON; the Python files beside it convert both.

mod generator;
mod job;
mod satellite;
mod ufunc;

use std::ffi::OsString;

use pyo3::prelude::*;
use pyo3::types::PyList;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn command(words: Vec<OsString>) -> u8 {
    keplergen::cli::main(words)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", py.get_type::<job::Error>())?;
    module.add("OPTIONS", generator::options())?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(generator::series, module)?)?;
    module.add_function(wrap_pyfunction!(generator::expand, module)?)?;
    module.add_function(wrap_pyfunction!(generator::taylor, module)?)?;
    module.add_function(wrap_pyfunction!(generator::emit, module)?)?;
    module.add_function(wrap_pyfunction!(satellite::model, module)?)?;
    module.add_function(wrap_pyfunction!(satellite::propagate, module)?)?;
    module.add_class::<satellite::Model>()?;
    // The package takes what is listed here as it is: the ufuncs.
    module.setattr("__all__", PyList::empty(py))?;
    ufunc::add_all(module)
}
