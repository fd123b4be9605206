//! Formulas modulo Q.

use alloc::{vec, vec::Vec};

use num_bigint::BigUint;
use num_traits::Zero;

use super::expression::{Base, FormulaTerm};
use super::{ClosedForm, layout};
use crate::arith::long::context::Context;
use crate::arith::ring::RingPrices;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::job::prices::FORMULA_PART_BITS;
use crate::methods::Form;
use crate::rows::coefficients;
use crate::rows::modular::{by_series, cost, is_rough, reducing, residue};

pub fn formula(form: Form, m: u32, q: &BigUint, options: &Options) -> Result<ClosedForm> {
    let entries = f64::from(m) + 2.0;
    let laying_out = Cost {
        work: entries * RingPrices::new(q.bits()).inverse,
        memory: entries * (FORMULA_PART_BITS + 4.0 * q.bits() as f64),
    };
    let cost = cost(form, m, q) + laying_out;
    let finish = |row: &[Fraction], modulus, cx: &mut Context| {
        reduced(layout::of(form, m.into(), row, modulus, cx)?, q, cx)
            .map(|products| ClosedForm { products })
    };
    if is_rough(m, q, cost, options)? {
        return Context::run(options, cost, |cx| {
            finish(
                &by_series(form, m, q, cx)?
                    .into_iter()
                    .map(Fraction::from)
                    .collect::<Vec<_>>(),
                Some(q),
                cx,
            )
        });
    }
    let exact = coefficients::compute(form, m, options)?;
    reducing(exact.iter(), q, options, |cx| finish(&exact, None, cx))
}

/// The same sum, with a residue for each coefficient and each ratio.
pub(crate) fn reduced(
    products: Vec<FormulaTerm>,
    q: &BigUint,
    cx: &mut Context,
) -> Result<Vec<FormulaTerm>> {
    let mut kept = vec![];
    for FormulaTerm {
        coefficient,
        mut powers,
    } in products
    {
        for (base, _) in &mut powers {
            match base {
                Base::Group(terms) => *terms = reduced(core::mem::take(terms), q, cx)?,
                Base::Exponential(r) if !r.is_integer() => **r = residue(r, q, cx)?.into(),
                _ => {}
            }
        }
        let coefficient = residue(&coefficient, q, cx)?;
        kept.extend((!coefficient.is_zero()).then(|| FormulaTerm {
            coefficient: coefficient.into(),
            powers,
        }));
    }
    Ok(kept)
}
