//! The sum of any term modulo Q, term by term.
//!
//! Values are fractions of residues, so a batch of terms needs one inverse. If a batch has divided
//! by something with no inverse, its terms are taken again one at a time, and those at fault are
//! built exactly and reduced.

use alloc::{boxed::Box, vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::sample::{self, CHECKPOINTS};
use super::value::{self, NO_INVERSE, undefined};
use crate::arith::long::guard::Guard;
use crate::arith::ring::{Ring, RingPrices, RingTask, in_scalar_ring};
use crate::arith::word::logarithm::float;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::prices::MODULAR_NODE;
use crate::parse::{Join, Tree};
use crate::term::steps::Steps;

const BATCH: u64 = 1024;

/// The cost, and the price of one term.
pub(crate) fn cost(
    tree: &Tree,
    steps: &Steps,
    q: &BigUint,
    guard: &mut Guard,
) -> Result<(Cost, f64)> {
    let (size, prices) = (
        sample::range(&[(Join::Direct, tree)], steps, guard)?,
        RingPrices::scalar(q),
    );
    let weight = if steps.fold > 1 {
        prices.element(steps.weight_bits() as u64).work
    } else {
        0.0
    };
    let term = size.mean.products * (prices.product + MODULAR_NODE / 4.0)
        + size.mean.exponents
        + prices.inverse / BATCH as f64;
    let term = term + weight + steps.weight_price(0.0, guard.cx.backend);
    let factorial = size.most.factorial.min(float(q));
    let kept = tree.memory() / 128.0 + 3.0 * factorial.min(CHECKPOINTS as f64);
    let memory = prices.scratch_bits
        + kept * prices.element_bits
        + 3.0 * tree.memory()
        + 6.0 * steps.weight_bits();
    let work = float(&steps.count) * term
        + factorial * (prices.product + prices.scaling)
        + 2.0 * prices.inverse;
    Ok((
        Cost {
            work,
            memory: memory + steps.memory(),
        },
        term,
    ))
}

/// The first `count` terms, with the weights that they have in the whole sum. Each advances the
/// meter by `price`.
pub(crate) fn sum(
    tree: &Tree,
    steps: &Steps,
    count: u64,
    q: &BigUint,
    price: f64,
    guard: &mut Guard,
) -> Result<BigUint> {
    let task = ModularTermSum {
        tree,
        steps,
        count,
        price,
    };
    in_scalar_ring(q, task, guard)
}

/// The arguments of [`sum`].
struct ModularTermSum<'t> {
    tree: &'t Tree,
    steps: &'t Steps,
    count: u64,
    price: f64,
}

impl RingTask<Guard<'_, '_>> for ModularTermSum<'_> {
    type Output = BigUint;

    fn run<R: Ring>(self, ring: &R, _: RingPrices, guard: &mut Guard) -> Result<BigUint> {
        let mut terms = Terms {
            ring,
            k: BigInt::ZERO,
            index: ring.small(0),
            divisors: ring.small(1),
            factorials: Factorials::new(ring),
            price: self.price,
        };
        terms.sum(self.tree, self.steps, self.count, guard)
    }
}

/// A tree whose constants are in the ring.
enum Node<'t, E> {
    Constant(E),
    Index,
    Sum(Vec<(Join, Node<'t, E>)>),
    Product(Vec<(Join, Node<'t, E>)>),
    /// With the exponent's value, if it is constant.
    Power(Box<Node<'t, E>>, &'t Tree, Option<BigInt>),
    /// With the last number that it was taken of, and its residue.
    Factorial(&'t Tree, (u64, E)),
}

/// A numerator, and a denominator unless that is 1.
type Quotient<E> = (E, Option<E>);

struct Terms<'r, R: Ring> {
    ring: &'r R,
    k: BigInt,
    index: R::Element,
    /// The product of all that has been divided by.
    divisors: R::Element,
    factorials: Factorials<R::Element>,
    price: f64,
}

impl<R: Ring> Terms<'_, R> {
    fn sum(
        &mut self,
        tree: &Tree,
        steps: &Steps,
        count: u64,
        guard: &mut Guard,
    ) -> Result<BigUint> {
        let (ring, mut root) = (self.ring, self.node(tree, &steps.index.offset, guard)?);
        let (step, mut total) = (ring.element(&steps.index.slope, guard.cx)?, ring.small(0));
        let (mut t, mut weight, mut careful_until) = (0, steps.first_weight(guard)?, 0);
        while t < count {
            let end = count.min(t + if t < careful_until { 1 } else { BATCH });
            self.k = steps.index.at(&t.into(), guard.cx)?;
            (self.index, self.divisors) = (ring.element(&self.k, guard.cx)?, ring.small(1));
            let (first, mut batch, mut next_weight) =
                (self.k.clone(), (ring.small(0), None), weight.clone());
            for t in t..end {
                guard.cx.meter.spend(self.price)?;
                let mut term = self.value(&mut root, guard)?;
                if steps.fold > 1 {
                    term.0 = ring.mul(&term.0, &ring.element(&next_weight, guard.cx)?);
                    next_weight = steps.next_weight(&next_weight, t, guard.cx)?;
                }
                (batch, self.index) = (self.plus(batch, term), ring.add(&self.index, &step));
                self.k += &steps.index.slope;
            }
            ring.finish()?;
            let sum =
                match guard.cx.gcd(&ring.value(&self.divisors), &ring.modulus())? == BigUint::ONE {
                    true => batch.1.map_or(Ok(batch.0.clone()), |denominator| {
                        ring.inverse(&denominator, guard.cx)
                            .map(|x| ring.mul(&batch.0, &x))
                    })?,
                    false if end - t > 1 => {
                        careful_until = end;
                        continue;
                    }
                    false => ring.mul(
                        &self.exactly(tree, &first, guard)?,
                        &ring.element(&weight, guard.cx)?,
                    ),
                };
            (total, weight, t) = (ring.add(&total, &sum), next_weight, end);
        }
        Ok(ring.value(&total))
    }

    fn exactly(&self, tree: &Tree, k: &BigInt, guard: &mut Guard) -> Result<R::Element> {
        let (ring, value) = (self.ring, value::at(tree, k, guard)?);
        let common = guard
            .gcd(value.numerator.magnitude(), value.denominator.magnitude())?
            .into();
        let [numerator, denominator] = [value.numerator, value.denominator]
            .map(|part| guard.cx.divide_exactly(&part, &common));
        let inverse = guard
            .cx
            .inverse(denominator?.magnitude(), &ring.modulus())?
            .ok_or_else(|| undefined(k, NO_INVERSE))?;
        Ok(ring.mul(
            &ring.element(&numerator?, guard.cx)?,
            &ring.element(&inverse.into(), guard.cx)?,
        ))
    }

    fn node<'t>(
        &self,
        tree: &'t Tree,
        k: &BigInt,
        guard: &mut Guard,
    ) -> Result<Node<'t, R::Element>> {
        let mut all = |chain: &'t [(Join, Tree)]| -> Result<Vec<_>> {
            chain
                .iter()
                .map(|(join, tree)| Ok((*join, self.node(tree, k, guard)?)))
                .collect()
        };
        Ok(match tree {
            Tree::Sum(terms) => Node::Sum(all(terms)?),
            Tree::Product(factors) => Node::Product(all(factors)?),
            Tree::Number(x) => Node::Constant(self.ring.element(&x.clone().into(), guard.cx)?),
            Tree::Index => Node::Index,
            Tree::Power(pair) => {
                let exponent = (!pair[1].has_index())
                    .then(|| value::exponent(&pair[1], k, guard))
                    .transpose()?;
                Node::Power(Box::new(self.node(&pair[0], k, guard)?), &pair[1], exponent)
            }
            Tree::Factorial(n) => Node::Factorial(n, (0, self.ring.small(1))),
        })
    }

    fn value(
        &mut self,
        node: &mut Node<R::Element>,
        guard: &mut Guard,
    ) -> Result<Quotient<R::Element>> {
        let ring = self.ring;
        Ok(match node {
            Node::Constant(x) => (x.clone(), None),
            Node::Index => (self.index.clone(), None),
            Node::Sum(terms) => {
                terms
                    .iter_mut()
                    .try_fold((ring.small(0), None), |sum, (join, term)| {
                        let (numerator, denominator) = self.value(term, guard)?;
                        let numerator = if *join == Join::Direct {
                            numerator
                        } else {
                            ring.sub(&ring.small(0), &numerator)
                        };
                        Ok::<_, Error>(self.plus(sum, (numerator, denominator)))
                    })?
            }
            Node::Product(factors) => {
                let mut product = self.value(&mut factors[0].1, guard)?;
                for (join, factor) in &mut factors[1..] {
                    let factor = self.value(factor, guard)?;
                    let (numerator, denominator) = if *join == Join::Direct {
                        factor
                    } else {
                        self.inverted(factor)
                    };
                    product = (
                        ring.mul(&product.0, &numerator),
                        self.times(product.1, &denominator),
                    );
                }
                product
            }
            Node::Power(base, tree, constant) => {
                let (base, varying) = (
                    self.value(base, guard)?,
                    constant
                        .is_none()
                        .then(|| value::exponent(tree, &self.k, guard)),
                );
                let varying = varying.transpose()?;
                let exponent = constant
                    .as_ref()
                    .or(varying.as_ref())
                    .unwrap_or(&BigInt::ONE);
                let (numerator, denominator) = if exponent.is_negative() {
                    self.inverted(base)
                } else {
                    base
                };
                let mut power = |x| {
                    if exponent.bits() == 1 {
                        Ok(x)
                    } else {
                        ring.pow(&x, exponent.magnitude(), &mut guard.cx.meter)
                    }
                };
                (power(numerator)?, denominator.map(power).transpose()?)
            }
            Node::Factorial(tree, last) => {
                let n = value::factorial_argument(tree, &self.k, guard)?;
                // Q divides Q!.
                let is_zero = *n.magnitude() >= self.factorials.modulus;
                (
                    if is_zero {
                        ring.small(0)
                    } else {
                        self.factorials.get(ring, &n, last, guard)?
                    },
                    None,
                )
            }
        })
    }

    fn inverted(&mut self, (numerator, denominator): Quotient<R::Element>) -> Quotient<R::Element> {
        self.divisors = self.ring.mul(&self.divisors, &numerator);
        (
            denominator.unwrap_or_else(|| self.ring.small(1)),
            Some(numerator),
        )
    }

    fn times(&self, a: Option<R::Element>, b: &Option<R::Element>) -> Option<R::Element> {
        a.map(|a| self.scaled(a, b)).or_else(|| b.clone())
    }

    fn scaled(&self, a: R::Element, b: &Option<R::Element>) -> R::Element {
        b.as_ref().map(|b| self.ring.mul(&a, b)).unwrap_or(a)
    }

    fn plus(&self, a: Quotient<R::Element>, b: Quotient<R::Element>) -> Quotient<R::Element> {
        (
            self.ring
                .add(&self.scaled(a.0, &b.1), &self.scaled(b.0, &a.1)),
            self.times(a.1, &b.1),
        )
    }
}

/// The residue of `(i·gap)!` at index i, as far as any factorial has reached.
struct Factorials<E> {
    modulus: BigUint,
    gap: u64,
    known: Vec<E>,
}

impl<E: Clone> Factorials<E> {
    fn new<R: Ring<Element = E>>(ring: &R) -> Self {
        Self {
            modulus: ring.modulus(),
            gap: 1,
            known: vec![ring.small(1)],
        }
    }

    /// n!, from the nearest below it of these and of `last`, which it then replaces.
    fn get<R: Ring<Element = E>>(
        &mut self,
        ring: &R,
        n: &BigInt,
        last: &mut (u64, E),
        guard: &mut Guard,
    ) -> Result<E> {
        let (prices, far) = (RingPrices::new(self.modulus.bits()), float(n));
        let n = u64::try_from(n).map_err(|_| Error::OutOfReach { bits: far })?;
        let i = (n / self.gap).min(self.known.len() as u64 - 1);
        if last.0 > n || last.0 < i * self.gap {
            *last = (i * self.gap, self.known[i as usize].clone());
        }
        guard.admit(0.0, 0.0, (n - last.0) as f64 * prices.product)?;
        while last.0 < n {
            guard.cx.meter.spend(prices.product + prices.scaling)?;
            *last = (last.0 + 1, ring.mul(&last.1, &ring.small(last.0 + 1)));
            if last.0 == self.known.len() as u64 * self.gap {
                self.known.push(last.1.clone());
            }
            if self.known.len() as u64 == 2 * CHECKPOINTS {
                let mut keep = [true, false].into_iter().cycle();
                self.known.retain(|_| keep.next() == Some(true));
                self.gap *= 2;
            }
        }
        Ok(last.1.clone())
    }
}
