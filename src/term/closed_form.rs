//! The formula for a sum of polynomials times ratios, by
//! [antidifferences](crate::engine::summand::antidifference).
//!
//! The running total of `r^t·f(t)` is `r^t·(G + f)(t) − G(0)`. So a fold keeps each ratio, and adds
//! to the constant.

use alloc::{vec, vec::Vec};

use num_bigint::BigInt;
use num_traits::Zero;

use super::normal::{self, Group};
use super::termwise::value;
use crate::arith::long::context::Context;
use crate::arith::long::guard::Guard;
use crate::arith::word::classical;
use crate::arith::word::logarithm::{float, log2, log2_big};
use crate::engine::sequence::polynomial_tree::Linear;
use crate::engine::summand::antidifference;
use crate::error::{Error, Result};
use crate::formula::ClosedForm;
use crate::fraction::{Fraction, Unreduced, reduced};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::{JOB_BITS, NUMBER_BITS};
use crate::parse::Tree;

/// `ratio^t·Σ_j differences[j]·C(t,j)/denominator`.
struct Part {
    ratio: Unreduced,
    differences: Vec<BigInt>,
    denominator: BigInt,
}

pub fn find(tree: &Tree, from: BigInt, fold: u64, options: &Options) -> Result<ClosedForm> {
    if fold == 0 {
        return Err(Error::ZeroFold);
    }
    let (index, cx) = (Linear::new(1, from), &mut Context::planning(options));
    let groups = normal::closed(tree, &index, None, &mut Guard::new(options, cx))?
        .ok_or(Error::NoClosedForm)?;
    let (bits, cost) = size(&groups, &index.offset, fold as f64, cx)?;
    options.admit_bits(bits)?;
    Guard::run(
        options,
        cost.holding(4.0 * tree.memory() + 8.0 * JOB_BITS),
        |guard| {
            let (mut plain, mut others) = (
                Part {
                    ratio: Unreduced::whole(1),
                    differences: Vec::new(),
                    denominator: BigInt::ONE,
                },
                Vec::new(),
            );
            for group in &groups {
                let (ratio, scale) = (group.scale.ratio().value(guard)?, group.scale.value(guard)?);
                let mut differences =
                    antidifference::differences(&group.f, group.f.nodes(), guard.cx)?;
                multiply(&mut differences, &scale.numerator, guard.cx)?;
                match ratio.numerator == ratio.denominator {
                    true => plain.add(differences, &scale.denominator, guard.cx)?,
                    false => others.push(Part {
                        ratio,
                        differences,
                        denominator: scale.denominator,
                    }),
                }
            }
            for _ in 0..fold {
                plain.accumulate_polynomial(guard.cx)?;
                for part in &mut others {
                    let constant = part.accumulate(guard.cx)?;
                    plain.add(vec![constant], &part.denominator, guard.cx)?;
                }
            }
            let parts = others
                .into_iter()
                .filter(|part| !part.ratio.numerator.is_zero())
                .chain([plain]);
            Ok(ClosedForm::new(
                &parts
                    .map(|part| part.in_powers_of_n(&index.offset, guard))
                    .collect::<Result<Vec<_>>>()?,
            ))
        },
    )
}

fn multiply(numbers: &mut [BigInt], factor: &BigInt, cx: &mut Context) -> Result<()> {
    numbers
        .iter_mut()
        .try_for_each(|x| cx.mul_signed(x, factor).map(|product| *x = product))
}

impl Part {
    /// Adds a polynomial over another denominator.
    fn add(
        &mut self,
        mut differences: Vec<BigInt>,
        denominator: &BigInt,
        cx: &mut Context,
    ) -> Result<()> {
        let (own, other) = reduced(denominator, &self.denominator, cx)?.into_raw();
        multiply(&mut self.differences, &own, cx).and(multiply(&mut differences, &other, cx))?;
        self.denominator = cx.mul_signed(&self.denominator, &own)?;
        self.differences
            .resize(self.differences.len().max(differences.len()), BigInt::ZERO);
        self.differences
            .iter_mut()
            .zip(differences)
            .for_each(|(x, y)| *x += y);
        Ok(())
    }

    /// Takes the running total, for a ratio of 1: `Σ_(s≤t) C(s,j) = C(t,j) + C(t,j+1)`.
    fn accumulate_polynomial(&mut self, cx: &mut Context) -> Result<()> {
        self.differences.push(BigInt::ZERO);
        for j in (1..self.differences.len()).rev() {
            let (before, after) = self.differences.split_at_mut(j);
            cx.meter
                .spend(classical::pass(before[j - 1].bits() as f64))?;
            after[0] += &before[j - 1];
        }
        Ok(())
    }

    /// Takes the running total for another ratio, and gives the numerator of its constant.
    fn accumulate(&mut self, cx: &mut Context) -> Result<BigInt> {
        let Unreduced {
            numerator: u,
            denominator: v,
        } = &self.ratio;
        let scale = cx.pow_signed(&(u - v), &self.differences.len().into())?;
        let mut g = antidifference::solve(&self.differences, u, v, &scale, cx)?;
        multiply(&mut g, v, cx).and(multiply(&mut self.differences, &scale, cx))?;
        self.differences
            .iter_mut()
            .zip(&g)
            .for_each(|(f, g)| *f += g);
        self.denominator = cx.mul_signed(&self.denominator, &scale)?;
        Ok(-g.swap_remove(0))
    }

    /// The ratio, and the coefficients of `n^j·ratio^n`, where `t = n − from`. By Horner's rule, on
    /// the falling factorials.
    fn in_powers_of_n(self, from: &BigInt, guard: &mut Guard) -> Result<(Fraction, Vec<Fraction>)> {
        let shift = value::power(self.ratio.clone(), &-from, from, guard)?;
        let (mut coefficients, mut factorial, cx) = (Vec::new(), BigInt::ONE, &mut *guard.cx);
        for (j, difference) in self.differences.iter().enumerate().rev() {
            let root = from + j;
            factorial *= j + 1;
            coefficients.insert(0, cx.mul_signed(difference, &factorial)?);
            for i in 1..coefficients.len() {
                let product = cx.mul_signed(&coefficients[i], &root)?;
                coefficients[i - 1] -= product;
            }
        }
        let denominator = cx
            .mul_signed(&self.denominator, &factorial)
            .and_then(|denominator| cx.mul_signed(&denominator, &shift.denominator))?;
        let each = coefficients.iter().map(|c| {
            let numerator = cx.mul_signed(c, &shift.numerator)?;
            if denominator < BigInt::ZERO {
                reduced(&-numerator, &-&denominator, cx)
            } else {
                reduced(&numerator, &denominator, cx)
            }
        });
        Ok((
            Fraction::new_raw(self.ratio.numerator, self.ratio.denominator),
            each.collect::<Result<_>>()?,
        ))
    }
}

/// The length of all the coefficients together, and their cost.
fn size(groups: &[Group], from: &BigInt, fold: f64, cx: &mut Context) -> Result<(f64, Cost)> {
    let (backend, log_from, mut all, mut cost) = (
        cx.backend,
        log2_big(from.magnitude()),
        0.0,
        Cost::work(fold * fold * 30.0),
    );
    for Group { scale, f, .. } in groups {
        let (n, ratio) = (
            f.rough_degree() + 1.0,
            scale.ratio().bits().iter().sum::<f64>(),
        );
        let (values, growth) = (
            f.log2_bound(&(n.min(1e18) as u64).into(), cx)?.log2(),
            if scale.is_constant() {
                0.0
            } else {
                n * (ratio + 1.0)
            },
        );
        let shift = ratio * float(from.magnitude()).min(f64::MAX);
        let (count, constant) = (n + fold, 2.0 * scale.bits().iter().sum::<f64>());
        let bits =
            values + constant + fold * growth + shift + count * (log2(count) + log_from) / 2.0;
        let horner = count * count / 2.0
            * (Context::product_price(backend, bits, log_from + 32.0) + classical::pass(bits));
        let folding = fold * count * 4.0 * Context::product_price(backend, bits, growth);
        let work = horner + folding + count * Context::euclid_price(backend, bits / 2.0);
        let sizes = antidifference::NewtonSizes {
            nodes: n,
            value_bits: values,
            scale_bits: 0.0,
            point_bits: 0.0,
        };
        cost = cost
            + antidifference::cost(f, sizes, backend)
            + Cost {
                work,
                memory: 16.0 * bits + Context::product_memory(backend, bits),
            };
        all += count * (bits + NUMBER_BITS);
    }
    Ok((
        all / 2.0,
        cost.holding(5.0 * all + 8.0 * size_of::<BigInt>() as f64 * 4.0 * fold),
    ))
}
