//! Lanes of doubles, for processors with a fused multiply-add.

use core::ops::Index;

use fearless_simd::{Level, Select, Simd, SimdFloat};

use super::constants::{ROUNDER, nearest_integer};
use super::contract::{Cpu, Lanes, LanesTask};

/// The vector units whose multiply-add is fused in hardware.
#[derive(Clone, Copy, Debug)]
pub enum VectorUnit {
    #[cfg(not(target_arch = "aarch64"))]
    Avx512(fearless_simd::Avx512),
    #[cfg(not(target_arch = "aarch64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl VectorUnit {
    pub(super) fn supported() -> impl Iterator<Item = Self> {
        let level = Level::new();
        #[cfg(not(target_arch = "aarch64"))]
        let units = {
            // This is fearless_simd's own switch.
            let avx512 = level.as_avx512().filter(|_| !cfg!(disable_dispatch_avx512));
            [avx512.map(Self::Avx512), level.as_avx2().map(Self::Avx2)]
        };
        #[cfg(target_arch = "aarch64")]
        let units = [level.as_neon().map(Self::Neon)];
        units.into_iter().flatten()
    }

    pub(crate) fn run<H, T: LanesTask<H>>(self, task: T, host: &mut H) -> T::Output {
        match self {
            #[cfg(not(target_arch = "aarch64"))]
            Self::Avx512(simd) => task.run(simd, host),
            #[cfg(not(target_arch = "aarch64"))]
            Self::Avx2(simd) => task.run(simd, host),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => task.run(simd, host),
        }
    }
}

/// Only a [`VectorUnit`] is used so, since the others have no fused multiply-add.
impl<S: Simd> Cpu for S {
    type Wide = FloatLanes<S, S::f64s, 3>;

    /// A register of NEON has only two lanes.
    type Narrow = FloatLanes<S, S::f64s, { if cfg!(target_arch = "aarch64") { 2 } else { 1 } }>;

    fn narrow(self, moduli: &[u64]) -> Self::Narrow {
        FloatLanes::new(self, moduli)
    }

    fn wide(self, moduli: &[u64]) -> Self::Wide {
        FloatLanes::new(self, moduli)
    }
}

/// An array whose clone is always a plain copy.
#[derive(Copy)]
pub struct Registers<V: Copy, const K: usize>([V; K]);

impl<V: Copy, const K: usize> Clone for Registers<V, K> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<V: Copy, const K: usize> Index<usize> for Registers<V, K> {
    type Output = V;

    #[inline(always)]
    fn index(&self, i: usize) -> &V {
        &self.0[i]
    }
}

/// `K` registers of moduli p, and q = 1/p rounded.
#[derive(Clone, Copy)]
pub struct FloatLanes<S, V: Copy, const K: usize> {
    simd: S,
    p: Registers<V, K>,
    q: Registers<V, K>,
}

/// Builds a vector register by register. A closure would not inherit the target features.
macro_rules! registers {
    ($lanes:ident, $i:ident => $register:expr) => {{
        let mut vector = $lanes.p;
        for ($i, register) in vector.0.iter_mut().enumerate() {
            *register = $register;
        }
        vector
    }};
}

impl<S: Simd, V: SimdFloat<S, Element = f64>, const K: usize> FloatLanes<S, V, K> {
    #[inline(always)]
    fn new(simd: S, moduli: &[u64]) -> Self {
        let ones = Registers([V::splat(simd, 1.0); K]);
        let mut lanes = Self {
            simd,
            p: ones,
            q: ones,
        };
        lanes.p = lanes.gather(|lane| moduli[lane] as i64);
        lanes.q = registers!(lanes, i => ones[i] / lanes.p[i]);
        lanes
    }

    /// x − k·p, where k is the integer nearest to x·q. The fused operations round only once each.
    #[inline(always)]
    fn remainder(&self, i: usize, x: V) -> V {
        let k = x.mul_add_precise(self.q[i], ROUNDER) - ROUNDER;
        debug_assert!(
            (k.abs() - self.p[i] * 4.0).reduce_max() <= 1.0,
            "a product is over 4p²"
        );
        (-k).mul_add_precise(self.p[i], x)
    }
}

impl<S: Simd, V: SimdFloat<S, Element = f64>, const K: usize> Lanes for FloatLanes<S, V, K> {
    type Vector = Registers<V, K>;

    type Scalar = f64;

    const WIDTH: usize = K * V::LEN;

    const PRODUCT_PRICE: f64 = crate::tuned::prices::VECTOR_PRODUCT;

    #[inline(always)]
    fn enter<R>(&self, body: impl FnOnce() -> R) -> R {
        self.simd.vectorize(
            #[inline(always)]
            || {
                // The compiler aligns a stack frame for vectors only if one is there from the
                // start. Otherwise the registers that it spills later straddle cache lines.
                let on_the_stack = self.p[0];
                core::hint::black_box(&on_the_stack);
                body()
            },
        )
    }

    #[inline(always)]
    fn scalar(value: i64) -> f64 {
        value as f64
    }

    #[inline(always)]
    fn load(&self, value: impl Fn(usize) -> f64) -> Registers<V, K> {
        registers!(self, i => V::from_fn(
            self.simd,
            #[inline(always)]
            |lane| value(i * V::LEN + lane),
        ))
    }

    #[inline(always)]
    fn unload(&self, a: &Registers<V, K>, lane: usize) -> f64 {
        a[lane / V::LEN][lane % V::LEN]
    }

    #[inline(always)]
    fn lane(&self, a: &Registers<V, K>, lane: usize) -> i64 {
        nearest_integer(self.unload(a, lane))
    }

    #[inline(always)]
    fn lift(&self, a: Registers<V, K>) -> Registers<V, K> {
        a
    }

    #[inline(always)]
    fn add(&self, a: Registers<V, K>, b: Registers<V, K>) -> Registers<V, K> {
        registers!(self, i => a[i] + b[i])
    }

    #[inline(always)]
    fn sub(&self, a: Registers<V, K>, b: Registers<V, K>) -> Registers<V, K> {
        registers!(self, i => a[i] - b[i])
    }

    #[inline(always)]
    fn where_within<const SIGNED: bool>(
        &self,
        x: Self::Vector,
        reach: Self::Vector,
        y: Self::Vector,
    ) -> Self::Vector {
        let zero = V::splat(self.simd, 0.0);
        let one = V::splat(self.simd, 1.0);
        registers!(self, i => {
            let is_within = x[i].abs().simd_le(reach[i]);
            let value = if SIGNED { y[i] * one.copysign(x[i]) } else { y[i] };
            is_within.select(value, zero)
        })
    }

    /// Exact for |ab| ≤ 4p² and p ≤ 2^49 − 1:
    ///
    /// 1. `high` is ab rounded, and `low = ab − high` is exact, with |low| ≤ 2^-53·|ab| < 2^47.
    /// 2. `high` and q each have a relative error of at most 2^-53, so high·q is within
    ///    2^-52·(1 + 2^-54)·|ab|/p of ab/p. Then |high·q| < 4p + 1 < 2^51, and `ROUNDER` applies.
    /// 3. So |ab − kp| ≤ p/2 + 2^-52·(1 + 2^-54)·|ab| ≤ p/2 + |ab|/(8p) ≤ p.
    /// 4. `high − kp` is an integer of at most p + |low| < 2^53, so the fused operation gives it
    ///    exactly, and so does the last sum.
    #[inline(always)]
    fn mul(&self, a: Registers<V, K>, b: Registers<V, K>) -> Registers<V, K> {
        registers!(self, i => {
            let high = a[i] * b[i];
            let low = a[i].mul_sub_precise(b[i], high);
            self.remainder(i, high) + low
        })
    }

    #[inline(always)]
    fn reduce(&self, a: Registers<V, K>) -> Registers<V, K> {
        registers!(self, i => self.remainder(i, a[i]))
    }

    /// `high` adds the terms to 3·2^98. It stays between 2^99 and 2^100, where doubles are 2^47
    /// apart. So each step drops an integer of at most 2^46, which is found exactly and goes to
    /// `low`, which stays within 2^49. The quotient is within 1 of that of `high`, whose remainder
    /// is therefore exact, and within d.
    #[inline(always)]
    fn divide_sum(
        &self,
        a: &[Self::Vector; 8],
        b: &[Self::Vector; 8],
        divisor: i64,
    ) -> (Self::Vector, Self::Vector) {
        const OFFSET: f64 = (3u128 << 98) as f64;

        let mut quotient = self.p;
        let remainder = registers!(self, i => {
            let mut high = V::splat(self.simd, OFFSET);
            let mut low = V::splat(self.simd, -0.0);
            for (a, b) in a.iter().zip(b) {
                let next = a[i].mul_add_precise(b[i], high);
                low += a[i].mul_add_precise(b[i], high - next);
                high = next;
                debug_assert!((high - OFFSET).abs().reduce_max() < OFFSET / 3.0);
            }
            high -= OFFSET;
            quotient.0[i] = high.mul_add_precise(1.0 / divisor as f64, ROUNDER) - ROUNDER;
            quotient[i].mul_add_precise(-divisor as f64, high) + low
        });
        (quotient, remainder)
    }

    /// Euclid's algorithm in every lane at once, keeping `r ≡ t·a` and `next_r ≡ next_t·a`.
    ///
    /// The quotient is within 0.7 of the true one, so each remainder is exact, and at most 0.7 of
    /// the last. Then `r·next_t − next_r·t = ±p` keeps `|r·next_t| ≤ p/(1 − 0.7²) < 2p`. Once a
    /// remainder is 0, the quotients are 0, and the lane only swaps its pair until the others have
    /// caught up.
    #[inline(always)]
    fn inverse(&self, a: Registers<V, K>) -> Registers<V, K> {
        let mut r = self.p;
        let mut next_r = a;
        let mut t = self.splat(0);
        let mut next_t = self.splat(1);
        loop {
            let mut busy = V::splat(self.simd, 0.0);
            for i in 0..K {
                // −k is r/next_r rounded, written so that it is 0 if either remainder is.
                let cross = r[i] * next_r[i];
                let k = -(cross / (next_r[i] * next_r[i]).max(1.0)).round_ties_even();
                (r.0[i], next_r.0[i]) = (next_r[i], k.mul_add_precise(next_r[i], r[i]));
                (t.0[i], next_t.0[i]) = (next_t[i], k.mul_add_precise(next_t[i], t[i]));
                busy = busy.max(cross.abs());
            }
            if busy.reduce_max() == 0.0 {
                // One remainder is 0, and the other is ±1 if there is an inverse.
                return registers!(self, i => t[i] * r[i] + next_t[i] * next_r[i]);
            }
        }
    }
}
