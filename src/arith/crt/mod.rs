//! The Chinese remainder theorem.
//!
//! With M the product of the moduli and `c_i = M/p_i`, a number x far below M is `Σ w_i c_i − qM`,
//! where the weight `w_i` is `x/c_i` modulo `p_i`, and q is the integer nearest to `Σ w_i/p_i`.

pub mod cofactors;
pub mod reconstruction;

use alloc::{borrow::Cow, boxed::Box, vec, vec::Vec};
use core::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::lanes::{Backend, MODULUS_BITS};
use super::long::context::{Context, low_bits};
use super::long::parallel;
use super::word::horner::from_words;
use super::word::logarithm::log2;
use super::word::wide;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::{CRT_LEAF, NUMBER_BITS};

/// The moduli must cover this many bits more than x has. A wrong weight then gives a number that
/// is too long, except once in 2^32 times.
pub const SPARE_BITS: u64 = 32;

/// Up to this many moduli are combined one at a time.
const LEAF: usize = 32;

/// [`Tree::cofactors`] stops at blocks of up to this many moduli.
pub const BLOCK: usize = 384;

/// Blocks begin at multiples of this, which every back end's number of lanes divides.
const ALIGNMENT: usize = 24;

/// Bits of a fraction beyond the length of its denominator. Each level of the tree uses up two at
/// most.
const GUARD: u64 = 128;

/// Where a run of moduli is halved.
fn middle(count: usize) -> usize {
    if count > BLOCK {
        (count / 2).next_multiple_of(ALIGNMENT)
    } else {
        count / 2
    }
}

/// The products of the moduli, by halves, for uses that share them.
pub struct Tree {
    product: BigUint,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    pub(crate) fn new(moduli: &[u64], cx: &mut Context) -> Result<Self> {
        if moduli.len() <= LEAF {
            cx.meter.spend(CRT_LEAF * moduli.len() as f64)?;
            return Ok(Self {
                product: leaf(&[0; LEAF], moduli).1,
                halves: None,
            });
        }
        let (left, right) = moduli.split_at(middle(moduli.len()));
        let halves = [Self::new(left, cx)?, Self::new(right, cx)?];
        Ok(Self {
            product: cx.mul(&halves[0].product, &halves[1].product)?,
            halves: Some(Box::new(halves)),
        })
    }

    /// For each block of moduli, where it starts, and a number that is `c_i` modulo each `p_i` in
    /// it.
    ///
    /// `D = Σ c_i` is such a number for them all. This is D. J. Bernstein's scaled remainder tree:
    /// the fraction of D over one half's product is that over the whole, times the other half's
    /// product.
    pub(crate) fn cofactors(
        &self,
        moduli: &[u64],
        cx: &mut Context,
    ) -> Result<Vec<(usize, BigUint)>> {
        let (sum, mut blocks) = (
            tree(&vec![1; moduli.len()], moduli, Some(self), cx)?.0,
            Vec::new(),
        );
        let fraction = cx
            .div_rem(&(sum << (self.product.bits() + GUARD)), &self.product)?
            .0;
        self.descend(fraction, 0..moduli.len(), &mut blocks, cx)?;
        Ok(blocks)
    }

    fn descend(
        &self,
        fraction: BigUint,
        run: Range<usize>,
        blocks: &mut Vec<(usize, BigUint)>,
        cx: &mut Context,
    ) -> Result<()> {
        let bits = self.product.bits() + GUARD;
        let Some([left, right]) = self.halves.as_deref().filter(|_| run.len() > BLOCK) else {
            let twice = cx.mul(&fraction, &self.product)? >> (bits - 1);
            blocks.push((run.start, (twice + 1u8) >> 1));
            return Ok(());
        };
        let mut fraction_of = |own: &Self, other: &Self| {
            let precision = own.product.bits() + GUARD;
            cx.mul_high(&other.product, &fraction, bits - precision)
                .map(|product| low_bits(&product, precision))
        };
        let (first, second, middle) = (
            fraction_of(left, right)?,
            fraction_of(right, left)?,
            run.start + middle(run.len()),
        );
        drop(fraction);
        left.descend(first, run.start..middle, blocks, cx)?;
        right.descend(second, middle..run.end, blocks, cx)
    }
}

/// The number of either sign and at most `bits` bits that has these weights.
pub(crate) fn combine(
    weights: &[u64],
    moduli: &[u64],
    known: Option<&Tree>,
    bits: u64,
    cx: &mut Context,
) -> Result<BigInt> {
    // Σ w_i/p_i is q + x/M, and |x|/M < 2^-32, so rounding finds q. Each fraction is within 2^-52,
    // and is cut to 2^-50.
    let fractions = weights
        .iter()
        .zip(moduli)
        .map(|(&w, &p)| u128::from((w as f64 / p as f64 * (1u64 << 50) as f64) as u64));
    let q = (fractions.sum::<u128>() + (1 << 49)) >> 50;
    // The root's halves may go to two threads, and its own M is not needed.
    let (middle, known) = (
        middle(moduli.len()),
        known.and_then(|tree| tree.halves.as_deref()),
    );
    let each = cost(middle as f64, known.is_some(), cx.backend);
    let mut halves = parallel::map(cx, 2, each, |half, (): &mut (), cx| {
        let range = if half == 0 {
            0..middle
        } else {
            middle..moduli.len()
        };
        tree(
            &weights[range.clone()],
            &moduli[range],
            known.map(|halves| &halves[half]),
            cx,
        )
    })?;
    let ((right_sum, right), (left_sum, left)) = (halves.remove(1), halves.remove(0));
    let x = BigInt::from(cx.mul(&right_sum, &left)?)
        + cx.mul_signed(
            &(BigInt::from(left_sum) - BigInt::from(&*left * q)),
            &right.into_owned().into(),
        )?;
    Some(x).filter(|x| x.bits() <= bits).ok_or(Error::Internal {
        check: "the residues fit no number of the expected size",
    })
}

/// `Σ w_i c_i` and M.
fn tree<'t>(
    weights: &[u64],
    moduli: &[u64],
    known: Option<&'t Tree>,
    cx: &mut Context,
) -> Result<(BigUint, Cow<'t, BigUint>)> {
    if moduli.len() <= LEAF {
        cx.meter.spend(CRT_LEAF * moduli.len() as f64)?;
        let (sum, product) = leaf(weights, moduli);
        return Ok((sum, Cow::Owned(product)));
    }
    let (half, halves) = (
        middle(moduli.len()),
        known.and_then(|tree| tree.halves.as_deref()),
    );
    let (left_sum, left) = tree(
        &weights[..half],
        &moduli[..half],
        halves.map(|halves| &halves[0]),
        cx,
    )?;
    let (right_sum, right) = tree(
        &weights[half..],
        &moduli[half..],
        halves.map(|halves| &halves[1]),
        cx,
    )?;
    let product = match known {
        Some(tree) => Cow::Borrowed(&tree.product),
        None => Cow::Owned(cx.mul(&left, &right)?),
    };
    Ok((
        cx.mul(&left_sum, &right)? + cx.mul(&right_sum, &left)?,
        product,
    ))
}

/// One modulus at a time, on bare words. After k of them, both numbers are below `k·2^(49k)`.
fn leaf(weights: &[u64], moduli: &[u64]) -> (BigUint, BigUint) {
    let (mut sum, mut product) = ([0; LEAF], [0; LEAF]);
    product[0] = 1;
    for (k, (&w, &p)) in (1..).zip(weights.iter().zip(moduli)) {
        let mut carries = (0, 0);
        for (s, x) in sum
            .iter_mut()
            .zip(&mut product)
            .take((k * (MODULUS_BITS as usize + 1)).div_ceil(64))
        {
            let next = (
                wide::mul(*s, p) + wide::mul(*x, w) + carries.0,
                wide::mul(*x, p) + carries.1,
            );
            (*s, *x, carries) = (next.0 as u64, next.1 as u64, (next.0 >> 64, next.1 >> 64));
        }
    }
    (from_words(&sum), from_words(&product))
}

/// The price of one product at each node above runs of `least` moduli.
fn levels(count: f64, least: usize, backend: Backend) -> f64 {
    let (mut price, mut nodes) = (0.0, 1.0);
    while count / nodes > least as f64 && price < f64::INFINITY {
        let half = count / nodes / 2.0 * f64::from(MODULUS_BITS);
        price += nodes * Context::product_price(backend, half, half);
        nodes *= 2.0;
    }
    price
}

/// The cost of [`combine`], with or without a tree.
pub fn cost(count: f64, has_tree: bool, backend: Backend) -> Cost {
    let work = CRT_LEAF * count + if has_tree { 2.0 } else { 3.0 } * levels(count, LEAF, backend);
    // Two halves, each with a sum and a product, and two products of those.
    let bits = count * f64::from(MODULUS_BITS);
    Cost {
        work,
        memory: 4.0 * bits + Context::product_memory(backend, bits),
    }
}

/// The price of [`Tree::new`], and the bits that the tree holds.
pub fn tree_cost(count: f64, backend: Backend) -> (f64, f64) {
    let bits = count * f64::from(MODULUS_BITS) * (log2(count / LEAF as f64) + 3.0);
    (
        CRT_LEAF * count + levels(count, LEAF, backend),
        bits + 4.0 * NUMBER_BITS,
    )
}

/// The cost of [`Tree::cofactors`].
pub fn cofactors_cost(count: f64, backend: Backend) -> Cost {
    let bits = count * f64::from(MODULUS_BITS);
    let work =
        3.0 * levels(count, BLOCK / 2, backend) + Context::division_price(backend, bits, bits);
    cost(count, true, backend)
        + Cost {
            work,
            memory: 10.0 * bits + Context::product_memory(backend, 2.0 * bits + 512.0),
        }
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;
    use crate::arith::lanes::coprime;

    #[test]
    fn the_tree_gives_each_cofactor() {
        let cx = &mut Context::unwatched(Backend::fastest());
        for count in [1, BLOCK, BLOCK + 1, 5 * BLOCK + 7] {
            let moduli = coprime::moduli(count, 0, &mut Default::default()).unwrap();
            let tree = Tree::new(&moduli, cx).unwrap();
            let blocks = tree.cofactors(&moduli, cx).unwrap();
            assert!(blocks.iter().all(|(start, _)| {
                Backend::all()
                    .iter()
                    .all(|backend| start % backend.width() == 0)
            }));
            for (i, p) in moduli.iter().enumerate() {
                assert_eq!(
                    &blocks.iter().rfind(|block| block.0 <= i).unwrap().1 % p,
                    &tree.product / p % p,
                    "{i} of {count}"
                );
            }
        }
    }

    #[test]
    fn recovers_a_number_and_notices_a_wrong_weight() {
        for count in [1, 2, 2 * LEAF, 2 * LEAF + 1, 200] {
            let moduli = coprime::moduli(count, 0, &mut Default::default()).unwrap();
            let product: BigUint = moduli.iter().product();
            let bits = product.bits() - 1 - SPARE_BITS;
            for x in [BigUint::ZERO, BigUint::ONE, (BigUint::ONE << bits) - 1u8] {
                let weight = |&p: &u64| &x * (&product / p).modinv(&p.into()).unwrap() % p;
                let mut weights: Vec<u64> =
                    moduli.iter().map(|p| weight(p).to_u64().unwrap()).collect();
                let cx = &mut Context::unwatched(Backend::fastest());
                for known in [None, Some(&Tree::new(&moduli, cx).unwrap())] {
                    assert_eq!(
                        combine(&weights, &moduli, known, bits, cx),
                        Ok(x.clone().into())
                    );
                }
                weights[0] = (weights[0] + 123_456_789) % moduli[0];
                assert!(combine(&weights, &moduli, None, bits, cx).is_err());
            }
        }
    }
}
