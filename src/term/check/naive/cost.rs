//! What the oracle costs. No digit depends on this.

use core::slice;

use num_bigint::BigUint;
use num_traits::Zero;

use super::MOST_PRECISION_BITS;
use crate::arith::classical;
use crate::arith::logarithm::{float, log2, log2_big};
use crate::error::Result;
use crate::job::meter::Cost;
use crate::job::prices::NUMBER_BITS;
use crate::numbers::is_prime;
use crate::term::arith::fractions::Lengths;
use crate::term::arith::guard::Guard;
use crate::term::parse::{Evaluator, Function, Tree};
use crate::term::prices::EXACT_NODE;
use crate::term::value::range::TermRange;
use crate::term::value::sample::{self, CHECKPOINTS, Sampler, Samples};

/// The price of an exact term's short steps is capped at so many nodes, since its long ones are
/// priced apart.
const MOST_NODES: f64 = 1e3;

/// The numbers held for one exact term, in lengths of it: with known factorials, and without.
const COPIES_WITH_FACTORIALS: f64 = 20.0;
const EXACT_COPIES: f64 = 12.0;

/// The same for a term's residue, in lengths of its modulus.
const RESIDUE_COPIES: f64 = 48.0;

/// The products that bring a term to the common denominator, apart from those of the fold.
const JOINING_PRODUCTS: f64 = 3.0;

/// The divisions that cancel a common factor, in those by the whole of it.
const CANCELLING_DIVISIONS: f64 = 8.0;

/// The bits that each term is assumed to add to the common denominator, at most.
const NEW_DENOMINATOR_BITS: f64 = 32.0;

/// The primes of Q up to this are looked for, to see how much of a factorial they make up.
const SMALL_PRIMES: u64 = 256;

/// The cost of [`Naive::sum`](super::Naive::sum), and of one term of it.
pub struct NaiveCost {
    pub whole: Cost,
    pub term: Cost,
}

pub fn cost(
    tree: &Tree,
    range: &TermRange,
    q: Option<&BigUint>,
    guard: &mut Guard,
) -> Result<NaiveCost> {
    let sizes = sample::over(
        slice::from_ref(tree),
        &range.interval(),
        &range.index,
        None,
        guard,
    )?;
    let count = range.interval().rough_count();
    let fold = range.fold as f64;

    let mut term = exact_term_cost(sizes);
    let mut scale_bits = sizes.mean.lengths.denominator;
    let mut denominator_bits =
        (count * scale_bits).min(sizes.most.lengths.denominator + NEW_DENOMINATOR_BITS * count);
    let weight_bits = (count - 1.0).min(fold - 1.0) * log2(count + fold);
    let mut total_bits = denominator_bits + sizes.most.lengths.numerator + weight_bits;
    if let Some(q) = q {
        term = residue_cost(
            sizes,
            q.bits() as f64,
            cancelled_bits(tree, range, q, guard)?,
        );
        scale_bits = q.bits() as f64;
        denominator_bits = scale_bits;
        total_bits = scale_bits;
    }

    let adding = Cost {
        work: (fold + JOINING_PRODUCTS) * classical::division(total_bits / 2.0, scale_bits),
        memory: 8.0 * total_bits,
    };
    let last_gcd = denominator_bits * classical::pass(denominator_bits);
    let first_factorial = sizes.most.factorial.min(1e300) * EXACT_NODE;
    let held = fold * (total_bits + NUMBER_BITS) + range.memory() + tree.memory();
    let whole = (term + adding).times(count) + Cost::work(last_gcd + first_factorial);
    Ok(NaiveCost {
        whole: whole.holding(held),
        term,
    })
}

/// A binomial takes a product and a division for each of its factors.
fn binomials_price(sizes: Samples) -> f64 {
    let each = EXACT_NODE + 2.0 * classical::division(sizes.mean.inner_bits / 4.0, 0.0);
    if sizes.mean.binomial_factors == 0.0 {
        return 0.0;
    }
    sizes.mean.binomial_factors * each
}

fn exact_term_cost(sizes: Samples) -> Cost {
    let half = sizes.mean.lengths.total() / 2.0;
    let short_steps = sizes.mean.exact_price.min(MOST_NODES * EXACT_NODE);
    let copies = if sizes.most.factorial > 0.0 {
        COPIES_WITH_FACTORIALS
    } else {
        EXACT_COPIES
    };
    Cost {
        work: 2.0 * (short_steps + classical::product(half, half)) + binomials_price(sizes),
        memory: copies * (sizes.most.lengths.total() + sizes.most.inner_bits),
    }
}

/// For a term whose denominator has so many bits in common with powers of Q.
fn residue_cost(sizes: Samples, q_bits: f64, cancelled_bits: f64) -> Cost {
    // The modulus is squared until it is enough, so it may be twice too long.
    let needed_bits = if cancelled_bits > 0.0 {
        2.0 * (q_bits + cancelled_bits)
    } else {
        q_bits
    };
    let bits = needed_bits.min(q_bits.max(2.0 * MOST_PRECISION_BITS as f64));
    let product = classical::product(bits, bits) + classical::division(bits, bits);
    let one_gcd = classical::pass(q_bits) * q_bits / 8.0;
    let mut cost = Cost {
        work: (sizes.mean.products + 1.0 + JOINING_PRODUCTS) * product
            + sizes.mean.inner_price
            + binomials_price(sizes)
            + one_gcd,
        memory: RESIDUE_COPIES * (bits + NUMBER_BITS) + EXACT_COPIES * sizes.most.inner_bits,
    };
    let checkpoints = sizes.most.factorial.min(CHECKPOINTS as f64);
    cost.memory += checkpoints * (bits + 2.0 * NUMBER_BITS);
    let mut cancelling_bits = bits;
    if cancelled_bits > 0.0 && needed_bits > bits {
        cost = cost + exact_term_cost(sizes);
        cancelling_bits = sizes.mean.lengths.total();
    }
    if cancelled_bits > 0.0 {
        // Each turn halves what is left to cancel, with a few divisions of the whole length.
        let divisions = CANCELLING_DIVISIONS * classical::division(cancelling_bits, cancelled_bits);
        cost.work += divisions + log2(cancelled_bits) * one_gcd;
    }
    cost
}

/// About the most bits that a term's denominator has in common with powers of Q.
fn cancelled_bits(tree: &Tree, range: &TermRange, q: &BigUint, guard: &mut Guard) -> Result<f64> {
    // By Legendre's formula, n! has about n/(p − 1) factors p.
    let mut factorial_share = 0.0;
    for p in (2..SMALL_PRIMES).filter(|&p| is_prime(p)) {
        if guard.cx.div_rem(q, &p.into())?.1.is_zero() {
            factorial_share += log2(p as f64) / (p - 1) as f64;
        }
    }
    let mut most: f64 = 0.0;
    for k in sample::places(&range.interval(), &range.index, guard.cx)? {
        let mut sharing = Sharing {
            sampler: Sampler {
                step_price: None,
                k: &k,
                step: &range.index.slope,
                guard,
            },
            q,
            factorial_share,
        };
        most = most.max(sharing.evaluate(tree)?.denominator);
    }
    Ok(most)
}

/// Finds the lengths of the parts of a value that are made of the primes of Q.
struct Sharing<'s, 'c, 'a> {
    sampler: Sampler<'s, 'c, 'a>,
    q: &'s BigUint,
    /// The bits of n! that those primes make up, for each unit of n.
    factorial_share: f64,
}

impl Sharing<'_, '_, '_> {
    fn of_factorial(&mut self, argument: &Tree) -> Result<Lengths> {
        let n = self.sampler.inner(argument)?.value;
        let q = float(self.q);
        let multiples_of_q = if n < q { 0.0 } else { n.min(f64::MAX) / q };
        let of_small_primes = Lengths::whole(self.factorial_share).power(n);
        Ok(of_small_primes.times(Lengths::whole(multiples_of_q * self.q.bits() as f64)))
    }
}

impl Evaluator<'_> for Sharing<'_, '_, '_> {
    type Value = Lengths;

    fn number(&mut self, x: &BigUint) -> Result<Lengths> {
        if x.is_zero() {
            return Ok(Lengths::default());
        }
        let (shared, _) = self.sampler.guard.cx.split_by(x, self.q)?;
        Ok(Lengths::whole(log2_big(&shared)))
    }

    fn index(&mut self) -> Result<Lengths> {
        self.number(self.sampler.k.magnitude())
    }

    fn negate(&mut self, x: Lengths) -> Result<Lengths> {
        Ok(x)
    }

    /// A sum is taken to share no more than its common denominator does.
    fn add(&mut self, a: Lengths, b: Lengths) -> Result<Lengths> {
        let denominator = a.denominator + b.denominator;
        Ok(Lengths {
            numerator: denominator,
            denominator,
        })
    }

    fn multiply(&mut self, a: Lengths, b: Lengths) -> Result<Lengths> {
        Ok(a.times(b))
    }

    fn divide(&mut self, a: Lengths, b: Lengths) -> Result<Lengths> {
        Ok(a.times(b.power(-1.0)))
    }

    fn power(&mut self, base: &Tree, exponent: &Tree) -> Result<Lengths> {
        let exponent = self.sampler.inner(exponent)?.value;
        Ok(self.evaluate(base)?.power(exponent))
    }

    /// Only a factorial is sure to have many of the primes.
    fn call(&mut self, function: Function, x: &[Tree]) -> Result<Lengths> {
        match function {
            Function::Factorial => self.of_factorial(&x[0]),
            _ => Ok(Lengths::default()),
        }
    }
}
