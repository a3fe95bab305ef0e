//! Kernels as NumPy's ufunc objects, and as C functions for numba.

use std::array;
use std::ffi::{CString, c_char, c_int, c_void};
use std::ptr;

use numpy::npyffi::{NPY_TYPES, PY_UFUNC_API, PyUFuncGenericFunction, npy_intp};
use pyo3::prelude::*;

use super::kernel::Kernel;
use super::strided::{self, Operand};

/// NumPy's `PyUFunc_None`: a reduction has no identity, and its order counts.
const NO_IDENTITY: c_int = -1;

/// What NumPy calls for each run of elements, with or without the GIL.
///
/// # Safety
/// The arguments are NumPy's, for a loop of this type whose data is a kernel.
unsafe extern "C" fn inner_loop<T: Copy + Default, const I: usize, const O: usize>(
    starts: *mut *mut c_char,
    count: *mut npy_intp,
    strides: *mut npy_intp,
    kernel: *mut c_void,
) {
    // SAFETY: NumPy gives `I + O` operands of `count` elements. It aligns them, to their size on
    // the targets that `add` admits, so a stride is a whole number of elements.
    unsafe {
        let operand = |place| Operand {
            start: (*starts.add(place)).cast::<T>(),
            step: *strides.add(place) / size_of::<T>() as isize,
        };
        let (inputs, outputs) = (array::from_fn(operand), array::from_fn(|i| operand(I + i)));
        strided::apply(&*kernel.cast::<Kernel<T, I, O>>(), inputs, outputs, *count as usize);
    }
    // The kernels compute both sides of each choice, and NumPy would warn of the one not taken.
    // SAFETY: the call touches no Python object, and the token only serves to fetch NumPy's table,
    // which `add` has done.
    unsafe { PY_UFUNC_API.PyUFunc_clearfperr(Python::assume_attached()) };
}

/// A kernel for one element, as compiled Python calls it.
extern "C" fn point<const I: usize, const O: usize>(
    kernel: &Kernel<f64, I, O>,
    inputs: &[f64; I],
    results: &mut [f64; O],
) {
    *results = (kernel.point)(*inputs);
}

struct Loop {
    function: PyUFuncGenericFunction,
    kernel: *mut c_void,
    dtype: c_char,
}

impl Loop {
    fn new<T: Copy + Default, const I: usize, const O: usize>(
        kernel: &'static Kernel<T, I, O>,
        dtype: NPY_TYPES,
    ) -> Self {
        const { assert!(align_of::<T>() == size_of::<T>()) };
        let kernel = ptr::from_ref(kernel).cast_mut().cast();
        Self { function: Some(inner_loop::<T, I, O>), kernel, dtype: dtype as c_char }
    }
}

/// NumPy keeps a ufunc's tables for good, and copies none.
fn leaked<T>(items: impl Iterator<Item = T>) -> *mut T {
    items.collect::<Vec<_>>().leak().as_mut_ptr()
}

/// Adds a ufunc to `module`, and the addresses of its C function and kernel to `module.ADDRESSES`.
pub fn add<const I: usize, const O: usize>(
    module: &Bound<'_, PyModule>,
    name: &str,
    doc: &str,
    double: &'static Kernel<f64, I, O>,
    single: Option<&'static Kernel<f32, I, O>>,
) -> PyResult<()> {
    let py = module.py();
    // NumPy takes the first loop that the arguments fit.
    let single = single.map(|kernel| Loop::new(kernel, NPY_TYPES::NPY_FLOAT));
    let loops: Vec<_> =
        single.into_iter().chain([Loop::new(double, NPY_TYPES::NPY_DOUBLE)]).collect();
    let (c_name, c_doc) = (CString::new(name)?, CString::new(doc)?);
    // SAFETY: each table has an entry for each loop, or for each of its operands, and is never freed.
    let ufunc = unsafe {
        let ufunc = PY_UFUNC_API.PyUFunc_FromFuncAndData(
            py,
            leaked(loops.iter().map(|own| own.function)),
            leaked(loops.iter().map(|own| own.kernel)),
            leaked(loops.iter().flat_map(|own| vec![own.dtype; I + O])),
            loops.len() as c_int,
            I as c_int,
            O as c_int,
            NO_IDENTITY,
            c_name.into_raw(),
            c_doc.into_raw(),
            0,
        );
        Bound::from_owned_ptr_or_err(py, ufunc)?
    };
    // Older NumPy has no such attribute, and its pickles search the modules.
    _ = ufunc.setattr("__module__", "keplergen");
    let addresses = (point::<I, O> as *const () as usize, ptr::from_ref(double) as usize);
    module.getattr("ADDRESSES")?.set_item(name, addresses)?;
    module.add(name, ufunc)
}
