//! The kernels as NumPy ufuncs.

mod kernel;
#[expect(unsafe_code, reason = "NumPy makes ufuncs through its C interface alone")]
mod register;
#[expect(unsafe_code, reason = "NumPy hands a loop raw pointers")]
mod strided;
mod table;

pub use table::add_all;
