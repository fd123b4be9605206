//! The one way to run work in the fastest ring for a modulus Q.
//!
//! Work that is written once for every ring is a [`RingTask`]. Most tasks compute one number at a
//! time, and go to [`in_scalar_ring`]. A task that can keep many numbers busy at once goes to
//! [`side_by_side`], which tries the vector lanes first, and then [`in_unrolled_ring`].
//!
//! | Q | Ring | What it buys |
//! |---|---|---|
//! | Odd, one word | [`Montgomery`] | No division |
//! | Even, one word | [`Word`] | No allocation |
//! | Odd, up to 512 bits | [`MultiwordRing`] | No division and no allocation |
//! | Any other | [`Big`](super::Big) | Fast products and division of long numbers |
//! | Odd, 32 bits, side by side on a 32-bit target | [`HalfWordRing`] | No product of 128 bits |
//!
//! A task is a struct of its arguments, with one method:
//!
//! ```text
//! impl RingTask<Context<'_>> for Square {
//!     type Output = BigUint;
//!
//!     fn run<R: Ring>(self, ring: &R, _: RingPrices, cx: &mut Context) -> Result<BigUint> {
//!         let x = ring.element(&self.x, cx)?;
//!         Ok(ring.value(&ring.mul_cold(&x, &x)))
//!     }
//! }
//!
//! in_scalar_ring(q, Square { x }, cx)
//! ```
//!
//! A task's `run` is compiled once for each ring. So it should hold only the arithmetic, and leave
//! planning, sieving and pricing to functions that are not generic. Outside its hot loops it should
//! use the `_cold` operations, and plain loops in place of iterator chains over elements.

use alloc::vec;

use num_bigint::BigUint;

use super::long::LongRing;
use super::short::HalfWordRing;
use super::traits::Ring;
use super::vector::RepeatedModulus;
use super::word::{Montgomery, Word};
use super::words::{self, MultiwordRing};
use crate::arith::ring_prices::RingPrices;
use crate::error::Result;
use crate::target::SHORT_PRODUCTS;
use crate::tuned::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::tuned::arith::long::context::Context;

/// Work that is written once, for every ring. It counts its work on a `Host`, which is a
/// [`Context`], or a [`Guard`] if its sizes are known only as it goes.
pub(crate) trait RingTask<Host> {
    type Output;

    /// Does the work in `ring`, whose operations cost `prices`.
    fn run<R: Ring>(self, ring: &R, prices: RingPrices, host: &mut Host) -> Result<Self::Output>;
}

/// What a [`RingTask`] can count its work on.
pub(crate) trait RingHost<'a> {
    fn context(&mut self) -> &mut Context<'a>;
}

impl<'a> RingHost<'a> for Context<'a> {
    fn context(&mut self) -> &mut Context<'a> {
        self
    }
}

/// Runs a task in the fastest ring that holds one number at a time. Its prices are
/// [`RingPrices::scalar`].
pub(crate) fn in_scalar_ring<'a, Host: RingHost<'a>, T: RingTask<Host>>(
    modulus: &BigUint,
    task: T,
    host: &mut Host,
) -> Result<T::Output> {
    let prices = RingPrices::scalar(modulus);
    if let Ok(q) = u64::try_from(modulus) {
        return if q % 2 == 1 {
            run(task, &Montgomery::new(q), prices, host)
        } else {
            run(task, &Word(q), prices, host)
        };
    }
    run(task, &LongRing::new(modulus, host.context())?, prices, host)
}

/// Runs a task that keeps all of an element's places busy, in the fastest ring for that. Its prices
/// are [`RingPrices::side_by_side`].
pub(crate) fn side_by_side<'a, T: RingTask<Context<'a>>>(
    modulus: &BigUint,
    task: T,
    cx: &mut Context<'a>,
) -> Result<T::Output> {
    let prices = RingPrices::side_by_side(modulus);
    if let Ok(q) = u64::try_from(modulus) {
        if let Backend::Vector(unit) = cx.backend
            && prices.width > 1.0
        {
            return unit.run(InEveryLane { q, task, prices }, cx);
        }
        if SHORT_PRODUCTS && q % 2 == 1 && q >> 32 == 0 {
            return run(task, &HalfWordRing::new(q as u32), prices, cx);
        }
    }
    in_unrolled_ring(modulus, task, cx)
}

/// As [`in_scalar_ring`], with a copy of the task for each length. It suits short, hot loops.
pub(crate) fn in_unrolled_ring<'a, T: RingTask<Context<'a>>>(
    modulus: &BigUint,
    task: T,
    cx: &mut Context<'a>,
) -> Result<T::Output> {
    let prices = RingPrices::unrolled(modulus);
    match words::length(modulus) {
        Some(2) => run(task, &MultiwordRing::<2>::new(modulus), prices, cx),
        Some(4) => run(task, &MultiwordRing::<4>::new(modulus), prices, cx),
        Some(8) => run(task, &MultiwordRing::<8>::new(modulus), prices, cx),
        _ => in_scalar_ring(modulus, task, cx),
    }
}

/// Runs a task, and discards its result if the job was cancelled inside one of the ring's products.
fn run<Host, T: RingTask<Host>, R: Ring>(
    task: T,
    ring: &R,
    prices: RingPrices,
    host: &mut Host,
) -> Result<T::Output> {
    let result = task.run(ring, prices, host);
    ring.finish()?;
    result
}

/// A task to be run with the same modulus q in every lane.
struct InEveryLane<T> {
    q: u64,
    task: T,
    prices: RingPrices,
}

impl<'a, T: RingTask<Context<'a>>> LanesTask<Context<'a>> for InEveryLane<T> {
    type Output = Result<T::Output>;

    fn run<C: Cpu>(self, cpu: C, cx: &mut Context<'a>) -> Self::Output {
        let lanes = cpu.wide(&vec![self.q; C::Wide::WIDTH]);
        run(self.task, &RepeatedModulus(lanes, self.q), self.prices, cx)
    }
}
