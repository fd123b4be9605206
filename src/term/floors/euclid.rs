//! `Σ x^i·y^j` for `y = ⌊(a·x + b)/c⌋`, by Euclid's algorithm.
//!
//! Walk under the line. Write U each time y rises by 1 and then R as x does, and add the term at
//! each R. For `y = ⌊2x/3⌋` from x = 1, the walk is R UR UR R UR UR ….
//!
//! Two walks [join](Walker::then) by the binomial theorem, and a repeated one is found by squaring.
//! For a ≥ c, each R has `⌊a/c⌋` letters U of its own. For a < c, the walk is that of the inverse
//! line, with U and R swapped. So a, c goes to c, a mod c, and a whole walk takes O(log) joins.
//! Nothing is divided, so it serves modulo any number.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::mem;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::polynomial::FloorPolynomial;
use super::quotient::Quotient;
use crate::arith::classical;
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::{GROWTH, NUMBER_BITS};
use crate::term::value::range::Interval;
use crate::tuned::arith::long::context::Context;

/// A polynomial whose floors are all linear, with no two in one monomial.
pub struct LinearFloors {
    groups: BTreeMap<Group, Vec<Monomial>>,
    modulus: Option<BigUint>,
}

/// The monomials that share a walk.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    quotient: usize,
    alternates: bool,
}

/// `coefficient·x^i·y^j`.
struct Monomial {
    i: usize,
    j: usize,
    coefficient: BigInt,
}

impl LinearFloors {
    /// `None` for any other polynomial. Its sums are of the numerator alone.
    pub fn of(
        polynomial: &FloorPolynomial,
        quotients: &[Quotient],
        modulus: Option<BigUint>,
    ) -> Option<Self> {
        quotients.iter().all(Quotient::is_linear).then_some(())?;
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (exponents, coefficient) in &polynomial.monomials {
            let mut floors = exponents.powers[1..]
                .iter()
                .enumerate()
                .filter(|(_, j)| **j > 0);
            let (quotient, &j) = floors.next().unwrap_or((0, &0));
            floors.next().is_none().then_some(())?;
            let alternates = exponents.alternates;
            groups
                .entry(Group {
                    quotient,
                    alternates,
                })
                .or_default()
                .push(Monomial {
                    i: exponents.powers[0] as usize,
                    j: j as usize,
                    coefficient: coefficient.clone(),
                });
        }
        Some(Self { groups, modulus })
    }

    /// The sum over an interval, or a number with its residue.
    pub fn sum(
        &self,
        interval: &Interval,
        quotients: &[Quotient],
        cx: &mut Context,
    ) -> Result<BigInt> {
        let mut total = BigInt::ZERO;
        for (group, monomials) in &self.groups {
            let [rows, columns] = shape(monomials);
            let walker = &mut Walker {
                zeros: vec![vec![BigInt::ZERO; columns]; rows],
                modulus: self.modulus.as_ref(),
                cx,
            };
            let walk = walker.under(&quotients[group.quotient], interval, group.alternates)?;
            for Monomial { i, j, coefficient } in monomials {
                total += cx.mul_signed(coefficient, &walk.sums[*i][*j])?;
            }
        }
        Ok(total)
    }

    pub fn cost(&self, interval: &Interval, quotients: &[Quotient]) -> Cost {
        /// A join for each bit of the count and for each 1 among them.
        const JOINS_PER_BIT: f64 = 1.5;
        /// Each bit of c adds about so many, from the three powers in a round of Euclid's algorithm.
        const JOINS_PER_EUCLID_BIT: f64 = 6.0;
        /// U, R, the walks before and after, and those in a power.
        const WALKS: f64 = 9.0;

        let count_bits = interval.count().bits() as f64;
        let x_bits = interval.first.bits().max(interval.last.bits()) as f64 + 1.0;
        let mut cost = Cost::default();
        for (group, monomials) in &self.groups {
            let quotient = &quotients[group.quotient];
            let y_bits = quotient.bound_on(interval).bits() as f64 + 1.0;
            let [rows, columns] = shape(monomials).map(|length| length as f64);
            let most_bits = self
                .modulus
                .as_ref()
                .map_or(f64::INFINITY, |q| q.bits() as f64);
            let sum_bits = most_bits.min(rows * x_bits + columns * y_bits);
            let shift_bits = most_bits.min(x_bits.max(y_bits));
            let mut step =
                Context::product_price(sum_bits / 2.0, shift_bits) + classical::pass(sum_bits);
            if self.modulus.is_some() {
                step += Context::division_price(shift_bits, sum_bits);
            }
            let c_bits = quotient.below.offset.bits() as f64;
            let joins =
                JOINS_PER_BIT * count_bits + JOINS_PER_EUCLID_BIT * (1.0 + c_bits.min(count_bits));
            let cells = rows * columns;
            let longest = monomials
                .iter()
                .map(|monomial| monomial.coefficient.bits())
                .max();
            let result_bits = sum_bits + shift_bits + longest.unwrap_or(0) as f64;
            cost = cost
                + Cost {
                    work: joins * (cells + 2.0) * (rows + columns) / 2.0 * step,
                    memory: WALKS * (cells + rows) * (GROWTH * sum_bits / 2.0 + NUMBER_BITS)
                        + Context::product_memory(result_bits),
                };
        }
        cost
    }
}

/// One more than the highest i, and than the highest j.
fn shape(monomials: &[Monomial]) -> [usize; 2] {
    let widen =
        |[rows, columns]: [usize; 2], m: &Monomial| [rows.max(m.i + 1), columns.max(m.j + 1)];
    monomials.iter().fold([1, 1], widen)
}

/// All that matters of a walk from the origin.
#[derive(Clone)]
struct Walk {
    x: BigInt,
    y: BigInt,
    /// Whether the terms that follow it change their sign.
    flips: bool,
    /// `Σ ±x^i·y^j` over its letters R, by i and then j.
    sums: Vec<Vec<BigInt>>,
}

struct Walker<'w, 'a> {
    zeros: Vec<Vec<BigInt>>,
    modulus: Option<&'w BigUint>,
    cx: &'w mut Context<'a>,
}

impl Walker<'_, '_> {
    /// The walk under a linear quotient, over an interval.
    fn under(
        &mut self,
        quotient: &Quotient,
        interval: &Interval,
        alternates: bool,
    ) -> Result<Walk> {
        // It starts just before the interval. The whole part of the slope goes into R.
        let Quotient { above, below } = quotient.turned_at(&interval.first);
        let start = &interval.first - 1u8;
        let mut c = below.offset;
        let (height, mut b) = above.value(&start).div_mod_floor(&c);
        let (rise, mut a) = above.slope.div_mod_floor(&c);
        let mut n = interval.count();

        let mut term = self.stride(0, 0, false);
        term.sums[0][0] = BigInt::ONE;
        let mut right = self.then(&self.stride(1, rise, alternates), term)?;
        let mut up = self.stride(0, 1, false);
        let mut before = self.stride(start.clone(), height, alternates && start.is_odd());
        let mut after = self.stride(0, 0, false);

        // What is left is the walk under (a·t + b)/c for t from 1 to n, with 0 ≤ a, b < c.
        loop {
            let h = (&a * &n + &b) / &c;
            if h.is_zero() {
                let middle = self.repeated(&right, &n, after)?;
                return self.then(&before, middle);
            }
            // The letters R before the first U, and after the last, are set aside.
            let (leading, next_b) = (&c - &b - 1u8).div_rem(&a);
            let trailing = &n - (&c * &h - &b - 1u8) / &a;
            let first = self.repeated(&right, &leading, up.clone())?;
            before = self.then(&before, first)?;
            after = self.repeated(&right, &trailing, after)?;

            // Each of the other U comes after ⌊c/a⌋ letters R, or one more.
            n = h - 1u8;
            let (whole, next_a) = c.div_rem(&a);
            if !n.is_zero() {
                up = self.repeated(&right, &whole, up)?;
            }
            mem::swap(&mut up, &mut right);
            c = mem::replace(&mut a, next_a);
            b = next_b;
        }
    }

    /// A move that adds no term.
    fn stride(&self, x: impl Into<BigInt>, y: impl Into<BigInt>, flips: bool) -> Walk {
        Walk {
            x: x.into(),
            y: y.into(),
            flips,
            sums: self.zeros.clone(),
        }
    }

    /// `walk` so many times, and then `rest`.
    fn repeated(&mut self, walk: &Walk, times: &BigInt, mut rest: Walk) -> Result<Walk> {
        let mut square = walk.clone();
        for bit in 0..times.bits() {
            if bit > 0 {
                square = self.then(&square, square.clone())?;
            }
            if times.bit(bit) {
                rest = self.then(&square, rest)?;
            }
        }
        Ok(rest)
    }

    /// One walk, and then the other from where that ends.
    fn then(&mut self, first: &Walk, second: Walk) -> Result<Walk> {
        // Each pass trades one more factor x for `x + first.x`. Then the same is done for y.
        let mut sums = second.sums;
        let [rows, columns] = [sums.len(), sums[0].len()];
        for pass in 1..rows {
            for (i, j) in (pass..rows)
                .rev()
                .flat_map(|i| (0..columns).map(move |j| (i, j)))
            {
                let product = self.cx.mul_signed(&sums[i - 1][j], &first.x)?;
                sums[i][j] = self.reduced(product + &sums[i][j])?;
            }
        }
        for (row, earlier) in sums.iter_mut().zip(&first.sums) {
            for j in (1..columns).flat_map(|pass| (pass..columns).rev()) {
                let product = self.cx.mul_signed(&row[j - 1], &first.y)?;
                row[j] = self.reduced(product + &row[j])?;
            }
            for (sum, earlier) in row.iter_mut().zip(earlier) {
                *sum = self.reduced(if first.flips {
                    earlier - &*sum
                } else {
                    earlier + &*sum
                })?;
            }
        }
        Ok(Walk {
            x: self.reduced(second.x + &first.x)?,
            y: self.reduced(second.y + &first.y)?,
            flips: first.flips != second.flips,
            sums,
        })
    }

    fn reduced(&mut self, x: BigInt) -> Result<BigInt> {
        match self.modulus {
            Some(q) if x.bits() > q.bits() => self.cx.residue(&x, q).map(BigInt::from),
            _ => Ok(x),
        }
    }
}
