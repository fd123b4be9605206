//! Powers of an arithmetic progression. The [recurrence](crate::engine::power) holds at fractions
//! too, so
//!
//! ```text
//! Σ_(t<T) (a + s·t)^m = s^m·S_m((a + s·T − s)/s) − s^m·S_m((a − s)/s)
//! ```
//!
//! and all the ends share one table of powers. With alternating signs, the sum is twice every other
//! term, less all.

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::factorials::Factorials;
use super::power_table::PowerTable;
use super::recurrence::Recurrence;
use crate::arith::crt::reconstruction::Reconstruction;
use crate::arith::lanes::{Backend, Cpu, Lanes, LanesTask};
use crate::arith::long::context::Context;
use crate::arith::ring::{Arithmetic, Moduli};
use crate::arith::word::logarithm::log2_big;
use crate::engine::sequence::polynomial_tree::Linear;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{POLYNOMIAL_CALL, TABLE_ENTRY};

/// `Σ_(t<count) (±1)^t·base(t)^m`, for 1 ≤ m < 2^32 − 1 and a base that is not constant.
pub struct Progression {
    m: u32,
    ends: Vec<End>,
    reconstruction: Reconstruction,
}

/// `times·s^m·S_m(x/s)`.
struct End {
    times: i8,
    x: BigInt,
    s: BigInt,
}

/// The ends for `times` the sum of a progression. `S_m` is zero at 0 and at −1.
fn ends(times: i8, base: &Linear, count: &BigInt, cx: &mut Context) -> Result<Vec<End>> {
    let ends = [
        (times, base.at(&(count - 1u8), cx)?),
        (-times, &base.offset - &base.slope),
    ];
    let ends = ends
        .into_iter()
        .filter(|(_, x)| !x.is_zero() && *x != -&base.slope);
    Ok(ends
        .map(|(times, x)| End {
            times,
            x,
            s: base.slope.clone(),
        })
        .collect())
}

impl Progression {
    pub(crate) fn new(
        base: &Linear,
        m: u32,
        count: &BigInt,
        alternating: bool,
        cx: &mut Context,
    ) -> Result<Self> {
        let mut all = ends(1, base, count, cx)?;
        if alternating {
            let every_other = |offset| Linear {
                slope: &base.slope * 2u8,
                offset,
            };
            let even = ends(
                2,
                &every_other(base.offset.clone()),
                &((count + 1u8) / 2u8),
                cx,
            )?;
            let odd = ends(
                -2,
                &every_other(&base.offset + &base.slope),
                &(count / 2u8),
                cx,
            )?;
            all = if odd.len() <= even.len() {
                all.into_iter().chain(odd)
            } else {
                ends(-1, base, count, cx)?.into_iter().chain(even)
            }
            .collect();
        }
        let (log_base, backend) = (base.log2_bound(count, cx)?.log2(), cx.backend);
        let one_end = super::unknowns(m, log_base.max(64.0), backend);
        let reconstruction = Reconstruction {
            // No term exceeds the larger end's. The logarithm's error, times m, is under one bit.
            bits: f64::from(m) * log_base + log2_big(count.magnitude()) + 3.0,
            avoided: base.slope.magnitude().clone(),
            kernel: one_end.kernel.times(0.2 + 0.8 * all.len() as f64),
            ..one_end
        };
        Ok(Self {
            m,
            ends: all,
            reconstruction,
        })
    }

    pub fn cost(&self, backend: Backend) -> Cost {
        let (shared, _) = super::memory(self.m, 64.0, backend);
        Cost::work(POLYNOMIAL_CALL + TABLE_ENTRY * f64::from(self.m))
            + self.reconstruction.cost(shared, backend)
    }

    pub(crate) fn sum(&self, cx: &mut Context) -> Result<BigInt> {
        self.reconstruction.run(cx.backend, Job(self, cx))
    }
}

struct Job<'a, 'b>(&'a Progression, &'a mut Context<'b>);

impl LanesTask for Job<'_, '_> {
    type Output = Result<BigInt>;

    fn run<C: Cpu>(self, cpu: C) -> Result<BigInt> {
        let Self(
            &Progression {
                m,
                ref ends,
                ref reconstruction,
            },
            cx,
        ) = self;
        let (h, exponent) = (m.div_ceil(2), BigUint::from(m));
        let (factorials, powers) = (
            Factorials::new(h, &mut cx.meter)?,
            PowerTable::new(m, h + 1, &mut cx.meter)?,
        );
        let recurrence = Recurrence::new(m, None, &powers.steps, &mut cx.meter)?;
        let run = |lanes: &C::Wide, table: &mut Vec<_>, cx: &mut Context| {
            let (ring, mut points) = (Moduli(*lanes, ()), Vec::new());
            for End { times, x, s } in ends {
                let s = ring.element(s, cx)?;
                points.push((
                    i64::from(*times),
                    ring.element(x, cx)?,
                    s,
                    ring.pow(&s, &exponent, &mut cx.meter)?,
                ));
            }
            lanes.enter(
                #[inline(always)]
                || {
                    powers.fill(lanes, table, &mut cx.meter)?;
                    let mut total = lanes.splat(0);
                    for (times, x, s, power) in points {
                        let n = lanes.reduce(lanes.mul(x, lanes.lift(lanes.inverse(s))));
                        let sum = recurrence
                            .numerator(lanes, table, n, &mut cx.meter)?
                            .settle(lanes);
                        total = ring.add(
                            &total,
                            &lanes.mul(sum, lanes.mul(power, lanes.lifted(times))),
                        );
                    }
                    Ok((vec![total], factorials.product(lanes, &mut cx.meter)?))
                },
            )
        };
        Ok(reconstruction.find(cpu, &run, cx)?.remove(0))
    }
}
