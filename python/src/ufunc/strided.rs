//! A kernel over NumPy's operands, whatever their strides and however they overlap.
//!
//! A contiguous operand is used where it is, and any other goes through a block on the stack. So
//! does an output that is also another operand, since a slice may have no alias. Where a result is
//! an input of another element, as in `reduce` and `accumulate`, the elements go one at a time.

use std::{array, slice};

use super::kernel::Kernel;

/// The blocks of all operands fit in the first cache together.
const BLOCK: usize = 256;

/// Elements that are `step` elements apart.
#[derive(Clone, Copy)]
pub struct Operand<T> {
    pub start: *mut T,
    pub step: isize,
}

impl<T: Copy> Operand<T> {
    fn at(self, index: usize) -> *mut T {
        self.start.wrapping_offset(self.step * index as isize)
    }

    /// Whether the first `count` elements of the two may have one in common.
    fn meets(self, other: Self, count: usize) -> bool {
        let ends = |operand: Self| {
            let (first, last) = (operand.start, operand.at(count - 1));
            (first.min(last), first.max(last))
        };
        let ((low, high), (other_low, other_high)) = (ends(self), ends(other));
        // As two columns of one table.
        let interleave = || {
            let apart = self.start.addr().abs_diff(other.start.addr()) / size_of::<T>();
            self.step == other.step
                && self.step != 0
                && !apart.is_multiple_of(self.step.unsigned_abs())
        };
        low <= other_high && other_low <= high && !interleave()
    }

    /// Whether each element is the other's of the same index, and no more.
    fn coincides(self, other: Self) -> bool {
        self.start == other.start && self.step == other.step && self.step != 0
    }
}

/// Computes `count` elements, with the results of taking them in order.
///
/// # Safety
/// Every operand has `count` aligned elements, and those of the outputs may be written.
pub unsafe fn apply<T: Copy + Default, const I: usize, const O: usize>(
    kernel: &Kernel<T, I, O>,
    inputs: [Operand<T>; I],
    outputs: [Operand<T>; O],
    count: usize,
) {
    let feeds = |output: &Operand<T>| {
        inputs.iter().any(|&input| output.meets(input, count) && !output.coincides(input))
    };
    if count <= 1 || outputs.iter().any(feeds) {
        for index in 0..count {
            // SAFETY: the index is below `count`.
            let results = (kernel.point)(inputs.map(|input| unsafe { input.at(index).read() }));
            for (output, result) in outputs.iter().zip(results) {
                // SAFETY: as above.
                unsafe { output.at(index).write(result) };
            }
        }
        return;
    }

    let is_fixed = inputs[1..].iter().all(|parameter| parameter.step == 0);
    let varies = |place: usize| place == 0 || !is_fixed;
    let run = if is_fixed { kernel.fixed } else { kernel.each };
    let gathers: [bool; I] = array::from_fn(|place| varies(place) && inputs[place].step != 1);
    let scatters = outputs.map(|output| {
        let sharers = inputs.iter().chain(&outputs).filter(|other| other.meets(output, count));
        output.step != 1 || sharers.count() > 1
    });
    let is_in_place = !gathers.contains(&true) && !scatters.contains(&true);
    let block = if is_in_place { count } else { BLOCK };
    let mut sources = gathers.map(|is_needed| is_needed.then(|| [T::default(); BLOCK]));
    let mut sinks = scatters.map(|is_needed| is_needed.then(|| [T::default(); BLOCK]));

    for first in (0..count).step_by(block) {
        let length = block.min(count - first);
        for (source, input) in sources.iter_mut().zip(inputs) {
            // A repeated value is still there from the first block.
            let Some(source) = source.as_mut().filter(|_| first == 0 || input.step != 0) else {
                continue;
            };
            for (index, value) in source[..length].iter_mut().enumerate() {
                // SAFETY: the index is below `count`.
                *value = unsafe { input.at(first + index).read() };
            }
        }
        let read = array::from_fn(|place| match &sources[place] {
            Some(source) => &source[..length],
            // SAFETY: it is contiguous or one value, and an output that meets it has a sink.
            None => unsafe {
                slice::from_raw_parts(
                    inputs[place].at(first),
                    if varies(place) { length } else { 1 },
                )
            },
        });
        let mut rest = sinks.iter_mut();
        let written = outputs.map(|output| match rest.next() {
            Some(Some(sink)) => &mut sink[..length],
            // SAFETY: it is contiguous, and meets no other operand.
            _ => unsafe { slice::from_raw_parts_mut(output.at(first), length) },
        });
        run(read, written);
        for (sink, output) in sinks.iter().zip(outputs) {
            let Some(sink) = sink else { continue };
            for (index, &value) in sink[..length].iter().enumerate() {
                // SAFETY: the index is below `count`, and the kernel's slices are gone.
                unsafe { output.at(first + index).write(value) };
            }
        }
    }
}
