//! The sum of polynomials times ratios, from its first terms alone.
//!
//! Such terms have the generating function `N(x)/Π (1 − r·x)^(d+1)`. Their first values fix N, and
//! two more test the ratios and the degrees, which come from the normal form. Each fold divides the
//! function by 1 − x. The coefficient of `x^(T−1)` is then found by halving T, as A. Bostan and
//! R. Mori describe. No route computes a sum in this way.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::arith::logarithm::log2;
use crate::arith::ring_prices::RingPrices;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::term::arith::guard::Guard;
use crate::term::normal::{Domain, NumberPowers, normalise};
use crate::term::parse::Tree;
use crate::term::value::range::TermRange;
use crate::tuned::arith::long::context::Context;
use crate::tuned::arith::series;

/// The values beyond those that fix N.
const EXTRA: u64 = 2;

/// `(1 − ratio·x)^multiplicity`.
struct RecurrenceRoot {
    ratio: NumberPowers,
    multiplicity: u64,
}

pub struct TermRecurrence {
    roots: Vec<RecurrenceRoot>,
    /// N has so many coefficients: one for each root, and one for each term that comes before the
    /// recurrence holds.
    numerator_length: u64,
}

impl TermRecurrence {
    /// `None` unless the term has one in the last piece of its range, with fewer values to find
    /// than there are terms. Modulo q, each ratio must also have a residue.
    pub fn of(
        tree: &Tree,
        range: &TermRange,
        q: Option<&BigUint>,
        guard: &mut Guard,
    ) -> Result<Option<Self>> {
        let Some(piece) = normalise(tree, Domain::of(range), guard)?.pop() else {
            return Ok(None);
        };
        let mut roots = Vec::new();
        let mut length = piece.domain.span.first;
        for product in &piece.products {
            let Some(polynomial) = product.as_scaled_polynomial(guard)? else {
                return Ok(None);
            };
            let ratio = product.numbers.ratio();
            if let Some(q) = q
                && ratio.modulo(q, guard.cx)?.is_none()
            {
                return Ok(None);
            }
            let multiplicity = polynomial.f.nodes();
            length += multiplicity;
            roots.push(RecurrenceRoot {
                ratio,
                multiplicity,
            });
        }
        let is_shorter = &length + EXTRA < range.count;
        let numerator_length = length
            .to_u64()
            .filter(|&length| is_shorter && length < u64::MAX - EXTRA);
        Ok(numerator_length.map(|numerator_length| Self {
            roots,
            numerator_length,
        }))
    }

    pub fn values_needed(&self) -> u64 {
        self.numerator_length + EXTRA
    }

    /// The sum modulo q, from the first values. `None` if a ratio has no residue.
    pub fn sum(
        &self,
        values: &[BigUint],
        range: &TermRange,
        q: &BigUint,
        cx: &mut Context,
    ) -> Result<Option<BigUint>> {
        let mut denominator = vec![BigUint::ONE % q];
        for root in &self.roots {
            let Some(r) = root.ratio.modulo(q, cx)? else {
                return Ok(None);
            };
            denominator = with_root(&denominator, &r, root.multiplicity, q, cx)?;
        }
        let mut numerator = series::mul(values, &denominator, values.len(), q, cx)?;
        if !numerator[self.numerator_length as usize..]
            .iter()
            .all(Zero::is_zero)
        {
            return Err(Error::Internal {
                check: "a term does not satisfy its recurrence",
            });
        }
        denominator = with_root(&denominator, &BigUint::ONE, range.fold, q, cx)?;

        // N(x)/D(x) = N(x)·D(−x)/(D(x)·D(−x)), and the new denominator has only even powers. So the
        // coefficient wanted depends only on the half of the new numerator with its own parity.
        let last = range.last();
        for bit in 0..last.bits() {
            let mut mirror = denominator.clone();
            for coefficient in mirror
                .iter_mut()
                .skip(1)
                .step_by(2)
                .filter(|c| !c.is_zero())
            {
                *coefficient = q - &*coefficient;
            }
            let mut half_of_product = |a: &[BigUint], parity| -> Result<Vec<BigUint>> {
                let product = series::mul(a, &mirror, a.len() + mirror.len(), q, cx)?;
                Ok(product.into_iter().skip(parity).step_by(2).collect())
            };
            numerator = half_of_product(&numerator, usize::from(last.bit(bit)))?;
            denominator = half_of_product(&denominator, 0)?;
        }
        Ok(Some(numerator.swap_remove(0)))
    }

    /// The cost of finding the values, where one costs `term`, and of the sum.
    pub fn cost(&self, term: Cost, range: &TermRange, modulus_bits: u64) -> Cost {
        /// The products of series that raise one root's factor, apart from those of short series.
        const ROOT_PRODUCTS: f64 = 3.0;
        /// A whole product, in those that keep only half of their coefficients.
        const WHOLE_PRODUCT: f64 = 1.5;
        /// The series that are held at once.
        const COPIES: f64 = 8.0;

        let order = self.numerator_length as f64;
        let length = order + range.fold as f64 + 3.0;
        let each_root = ROOT_PRODUCTS + log2(length) / 8.0;
        let products =
            2.0 * range.count.bits() as f64 + (self.roots.len() as f64 + 1.0) * each_root;
        let values = (term + Cost::work(RingPrices::new(modulus_bits).inverse)).times(order);
        let halving = series::cost(length, modulus_bits).times(WHOLE_PRODUCT * products);
        (values + halving).holding(COPIES * series::memory(length, modulus_bits))
    }
}

/// `a(x)·(1 − r·x)^count`, for a count of at least 1.
fn with_root(
    a: &[BigUint],
    r: &BigUint,
    count: u64,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<BigUint>> {
    let factor = [BigUint::ONE % q, (q - r % q) % q];
    let power = series::power(&factor, count, usize::MAX, q, cx)?;
    series::mul(a, &power, a.len() + power.len() - 1, q, cx)
}
