//! The value of a Bernoulli polynomial, `B_n(x) = Σ_j C(n,j)·B_(n−j)·x^j`.

use num_traits::{ToPrimitive, Zero};

use super::modulus::{reduced, reducing};
use super::{NumberRequest, bernoulli};
use crate::arith::logarithm::log2_big;
use crate::error::{Error, Result};
use crate::fraction::{self, Fraction};
use crate::job::options::Options;
use crate::numbers::expanded;
use crate::tuned::arith::long::context::Context;

pub fn compute(request: &NumberRequest, options: &Options) -> Result<Fraction> {
    let x = Fraction::new_raw(request.k.clone(), request.denominator.clone());
    if x.numer().is_zero() {
        return bernoulli::compute(request, options);
    }
    let n = request.n.to_u32().ok_or(Error::PowerTooHigh)?;
    let x_bits = log2_big(x.numer().magnitude().max(x.denom().magnitude()));
    let bits = expanded::value_bits(n.into(), x_bits);
    options.admit_bits(bits)?;
    let cost = expanded::value_cost(n.into(), x_bits);
    Context::run(options, reducing(cost, bits, request.modulus), |cx| {
        let value = expanded::value_at(&expanded::bernoulli_row(n, cx)?, &x, cx)?;
        let value = fraction::reduced(value.numer(), value.denom(), cx)?;
        reduced(value, request.modulus, cx)
    })
}
