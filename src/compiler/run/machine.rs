//! Carries out instructions, each for a whole block of elements before the next.
//!
//! The cost of looking at an instruction is then shared, and its loop is vectorised. A register holds
//! bits, wide or narrow; a condition is narrow, with all its bits alike.

use std::array::from_fn;
use std::cell::Cell;

use crate::compiler::functions::bits::splitter;
use crate::compiler::ir::{Binary, Type};
use crate::number::Float;

/// The elements in a chunk, which a loop takes at one turn.
pub(super) const LANES: usize = 32;
/// The chunks in a block. With fewer, looking at the instructions costs more than the cache gains.
pub(super) const MOST_CHUNKS: usize = 16;
/// In both widths, the register that is never written.
pub(super) const ZEROS: usize = 0;

/// The bits of a register, with those of `pattern` flipped. So a change of sign costs no instruction,
/// and a constant no register.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Operand {
    pub register: usize,
    pub pattern: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Code {
    /// On floats.
    Real(Binary),
    /// On bits, or on conditions.
    Whole(Binary),
    Sqrt,
    Fused,
    Unfused,
    /// A multiply-add with Dekker's exact product.
    Split,
    Select,
    /// From a float, or from bits, to this type.
    FromReal(Type),
    FromWhole(Type),
    /// An integer, limited to this row.
    Row(u32),
    /// From the column with this number.
    Load(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub code: Code,
    /// The width that it works in.
    pub float: Float,
    pub target: usize,
    pub operands: [Operand; 3],
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Chunk<T>([T; LANES]);

/// The spare chunk spreads the registers over the sets of the cache.
type Register<T> = [Cell<Chunk<T>>; MOST_CHUNKS + 1];

pub(super) struct Registers {
    wide: Vec<Register<u64>>,
    narrow: Vec<Register<u32>>,
    /// The chunks of each that are in use.
    pub chunks: usize,
}

/// A way to read a register's bits.
pub(super) trait Word: Copy {
    type Bits: Copy + Default;
    fn file(registers: &Registers) -> &[Register<Self::Bits>];
    fn read(bits: Self::Bits, pattern: u64) -> Self;
    fn bits(self) -> Self::Bits;
}

macro_rules! words {
    ($($word:ty: $bits:ty, $file:ident;)*) => {$(
        impl Word for $word {
            type Bits = $bits;
            #[inline(always)]
            fn file(registers: &Registers) -> &[Register<$bits>] {
                &registers.$file
            }
            #[inline(always)]
            fn read(bits: $bits, pattern: u64) -> Self {
                Self::from_ne_bytes((bits ^ pattern as $bits).to_ne_bytes())
            }
            #[inline(always)]
            fn bits(self) -> $bits {
                <$bits>::from_ne_bytes(self.to_ne_bytes())
            }
        }
    )*};
}

words! { f64: u64, wide; u64: u64, wide; f32: u32, narrow; u32: u32, narrow; }

/// Defines what each instruction does in one width.
macro_rules! instructions {
    ($name:ident, $real:ty, $whole:ty) => {
        #[inline(always)]
        fn $name(&self, it: &Instruction, columns: &[Vec<u64>]) {
            type R = $real;
            type W = $whole;
            let mask = |holds: bool| u32::from(holds).wrapping_neg();
            match it.code {
                Code::Real(Binary::Add) => self.two(it, |a: R, b| a + b),
                Code::Real(Binary::Sub) => self.two(it, |a: R, b| a - b),
                Code::Real(Binary::Mul) => self.two(it, |a: R, b| a * b),
                Code::Real(Binary::Div) => self.two(it, |a: R, b| a / b),
                Code::Real(Binary::Less) => self.two(it, |a: R, b| mask(a < b)),
                Code::Real(Binary::LessOrEqual) => self.two(it, |a: R, b| mask(a <= b)),
                Code::Real(Binary::Equal) => self.two(it, |a: R, b| mask(a == b)),
                Code::Real(Binary::CopySign) | Code::Whole(Binary::CopySign) => {
                    self.two(it, R::copysign)
                }
                Code::Whole(Binary::Add) => self.two(it, W::wrapping_add),
                Code::Whole(Binary::Sub) => self.two(it, W::wrapping_sub),
                Code::Whole(Binary::Mul) => self.two(it, W::wrapping_mul),
                Code::Whole(Binary::Div) => self.two(it, |a: W, b| a.checked_div(b).unwrap_or(0)),
                Code::Whole(Binary::Less) => self.two(it, |a: W, b| mask(a < b)),
                Code::Whole(Binary::LessOrEqual) => self.two(it, |a: W, b| mask(a <= b)),
                Code::Whole(Binary::Equal) => self.two(it, |a: W, b| mask(a == b)),
                Code::Real(op) | Code::Whole(op) => match op {
                    Binary::And => self.two(it, |a: W, b| a & b),
                    Binary::Or => self.two(it, |a: W, b| a | b),
                    Binary::ShiftLeft => self.two(it, |a: W, b| a << (b % W::BITS as W)),
                    Binary::ShiftRight => self.two(it, |a: W, b| a >> (b % W::BITS as W)),
                    _ => self.two(it, |a: W, b| a ^ b),
                },
                Code::Sqrt => self.one(it, R::sqrt),
                Code::Fused => self.three(it, R::mul_add),
                Code::Unfused => self.three(it, |a: R, b: R, c: R| a * b + c),
                Code::Split => {
                    let splitter = splitter(it.float) as R;
                    self.three(it, |a: R, b: R, c: R| {
                        let (a_wide, b_wide, product) = (a * splitter, b * splitter, a * b);
                        let (a_high, b_high) = (a_wide - (a_wide - a), b_wide - (b_wide - b));
                        let (a_low, b_low) = (a - a_high, b - b_high);
                        let error = a_high * b_high - product + a_high * b_low + a_low * b_high;
                        product + c + (error + a_low * b_low)
                    })
                }
                Code::Select => self.three(it, |holds: u32, a: W, b: W| {
                    std::hint::select_unpredictable(holds != 0, a, b)
                }),
                Code::FromReal(ty) => casts!(self, it, ty, R),
                Code::FromWhole(ty) => casts!(self, it, ty, W),
                Code::Row(last) => self.one(it, |a: W| a.min(last.into()) as u32),
                Code::Load(column) => {
                    let column = &columns[column][..];
                    let last = column.len().checked_sub(1).expect("a table has a row");
                    self.one(it, |row: u32| column[(row as usize).min(last)] as W)
                }
            }
        }
    };
}

macro_rules! casts {
    ($self:ident, $it:ident, $ty:ident, $from:ty) => {
        match $ty {
            Type::Float(Float::F64) => $self.one($it, |a: $from| a as f64),
            Type::Float(Float::F32) => $self.one($it, |a: $from| a as f32),
            Type::Bits(Float::F64) => $self.one($it, |a: $from| a as u64),
            _ => $self.one($it, |a: $from| a as u32),
        }
    };
}

impl Registers {
    /// So many wide and narrow ones, with so many chunks of each in use.
    pub fn new([wide, narrow]: [usize; 2], chunks: usize) -> Self {
        let wide = (0..wide).map(|_| from_fn(|_| Cell::default())).collect();
        Self { wide, narrow: (0..narrow).map(|_| from_fn(|_| Cell::default())).collect(), chunks }
    }

    #[inline(always)]
    fn of<T: Word>(&self, register: usize) -> &[Cell<Chunk<T::Bits>>] {
        &T::file(self)[register][..self.chunks.min(MOST_CHUNKS)]
    }

    /// Fills the start of a register from `values`.
    pub fn fill<T: Word>(&self, register: usize, values: &[f64], convert: impl Fn(f64) -> T) {
        let ((whole, rest), chunks) = (values.as_chunks::<LANES>(), self.of::<T>(register));
        vectorised(
            #[inline(always)]
            || {
                for (chunk, values) in chunks.iter().zip(whole) {
                    chunk.set(Chunk(values.map(|value| convert(value).bits())));
                }
            },
        );
        if let Some(&last) = rest.last() {
            let value = |lane| convert(rest.get(lane).copied().unwrap_or(last)).bits();
            chunks[whole.len()].set(Chunk(from_fn(value)));
        }
    }

    /// Copies an operand's chunks to `values`.
    pub fn copy<T: Word, U>(&self, from: Operand, values: &mut [U], convert: impl Fn(T) -> U) {
        vectorised(
            #[inline(always)]
            || {
                for (chunk, values) in
                    self.of::<T>(from.register).iter().zip(values.as_chunks_mut().0)
                {
                    *values = chunk.get().0.map(|bits| convert(T::read(bits, from.pattern)));
                }
            },
        );
    }

    /// The loop of every instruction. It loads the second and the third operand only if it is told to.
    #[inline(always)]
    fn each<A: Word, B: Word, T: Word>(
        &self,
        it: &Instruction,
        loads: [bool; 2],
        op: &impl Fn(A, B, B) -> T,
    ) {
        let [a, b, c] = it.operands;
        let (target, first) = (self.of::<T>(it.target), self.of::<A>(a.register));
        let second = loads[0].then(|| self.of::<B>(b.register));
        let third = loads[1].then(|| self.of::<B>(c.register));
        for (place, (target, first)) in target.iter().zip(first).enumerate() {
            let zeros = [B::Bits::default(); LANES];
            let (first, mut result) = (first.get().0, [T::Bits::default(); LANES]);
            let second = second.map_or(zeros, |own| own[place].get().0);
            let third = third.map_or(zeros, |own| own[place].get().0);
            for lane in 0..LANES {
                let (x, y) = (A::read(first[lane], a.pattern), B::read(second[lane], b.pattern));
                result[lane] = op(x, y, B::read(third[lane], c.pattern)).bits();
            }
            target.set(Chunk(result));
            // Without this the optimiser may vectorise across the chunks, with slow gathers.
            std::hint::black_box(());
        }
    }

    #[inline(always)]
    fn three<A: Word, B: Word, T: Word>(&self, it: &Instruction, op: impl Fn(A, B, B) -> T) {
        match [it.operands[1].register, it.operands[2].register] {
            [ZEROS, ZEROS] => self.each(it, [false, false], &op),
            [ZEROS, _] => self.each(it, [false, true], &op),
            [_, ZEROS] => self.each(it, [true, false], &op),
            _ => self.each(it, [true, true], &op),
        }
    }

    #[inline(always)]
    fn two<A: Word, T: Word>(&self, it: &Instruction, op: impl Fn(A, A) -> T) {
        match it.operands[1].register {
            ZEROS => self.each(it, [false, false], &|a, b, _| op(a, b)),
            _ => self.each(it, [true, false], &|a, b, _| op(a, b)),
        }
    }

    #[inline(always)]
    fn one<A: Word, T: Word>(&self, it: &Instruction, op: impl Fn(A) -> T) {
        self.each(it, [false, false], &|a, _: A, _| op(a));
    }

    instructions!(wide, f64, u64);
    instructions!(narrow, f32, u32);

    pub fn execute(&self, instructions: &[Instruction], columns: &[Vec<u64>]) {
        vectorised(
            #[inline(always)]
            || {
                for it in instructions {
                    match it.float {
                        Float::F64 => self.wide(it, columns),
                        Float::F32 => self.narrow(it, columns),
                    }
                }
            },
        );
    }
}

/// Does `job`, which must be inlined, with the widest vectors that there are. That changes no bit.
#[allow(unsafe_code)]
#[inline(always)]
fn vectorised(job: impl FnOnce()) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        use std::is_x86_feature_detected as has;

        #[target_feature(enable = "avx512f,avx512dq,avx512vl")]
        fn avx512(job: impl FnOnce()) {
            job();
        }

        #[target_feature(enable = "avx2,fma")]
        fn avx2(job: impl FnOnce()) {
            job();
        }

        if has!("avx512f") && has!("avx512dq") && has!("avx512vl") {
            // SAFETY: the processor has just been found to have these instructions.
            return unsafe { avx512(job) };
        } else if has!("avx2") && has!("fma") {
            // SAFETY: likewise.
            return unsafe { avx2(job) };
        }
    }
    job();
}
