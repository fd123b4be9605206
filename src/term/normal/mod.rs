//! Sorting a term's summands into kinds, with `k = from + step·t` put in, and no polynomial
//! expanded.
//!
//! A tree becomes a sum of [groups](Group), or `None` if it is of no kind that has a route of its
//! own.

pub mod scale;

use alloc::{vec, vec::Vec};

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use self::scale::Scale;
use super::termwise::value::{DIVISION_BY_ZERO, undefined};
use crate::arith::long::factorial;
use crate::arith::long::guard::Guard;
use crate::arith::word::logarithm::float;
use crate::engine::sequence::polynomial_tree::{Linear, PolynomialTree};
use crate::error::Result;
use crate::fraction::Unreduced;
use crate::job::prices::CALL;
use crate::parse::{Join, Tree};

/// A constant is built, so that two groups can become one, only if it has no more bits than this.
pub const SHORT_BITS: f64 = 1_048_576.0;

/// A product of sums is multiplied out only up to so many groups, which hold so many bits.
const MOST_GROUPS: usize = 64;
const MOST_BITS: f64 = 2e8;

/// `scale(t)·f(t)`, perhaps over a power of a line that is not zero within the range. A constant f
/// is 1.
#[derive(Clone)]
pub struct Group {
    pub scale: Scale,
    pub f: PolynomialTree,
    pub divisor: Option<(Linear, BigUint)>,
}

impl Group {
    fn of(scale: Scale) -> Self {
        Self {
            scale,
            f: PolynomialTree::constant(1),
            divisor: None,
        }
    }

    pub fn memory(&self) -> f64 {
        16.0 * size_of::<Self>() as f64 + self.scale.memory() + self.f.memory()
    }
}

type Groups = Option<Vec<Group>>;

pub(crate) struct Sorter<'s, 'c, 'a> {
    pub index: &'s Linear,
    /// The last t, or `None` where the range has no end.
    pub last: Option<BigInt>,
    pub guard: &'s mut Guard<'c, 'a>,
}

/// Passes on an error, or that a part is of no kind.
macro_rules! some {
    ($result:expr) => {
        match $result? {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

impl Sorter<'_, '_, '_> {
    /// An empty sum is zero.
    pub fn groups(&mut self, tree: &Tree) -> Result<Groups> {
        self.guard
            .admit(0.0, 0.0, 10.0 * CALL)
            .and(self.guard.cx.meter.spend(10.0 * CALL))?;
        match tree {
            Tree::Number(x) => Ok(Some(constant(&x.clone().into()))),
            Tree::Index => Ok(Some(vec![Group {
                f: PolynomialTree::Linear(self.index.clone()),
                ..Group::of(Scale::default())
            }])),
            Tree::Sum(terms) => {
                let mut all = Vec::new();
                for (join, term) in terms {
                    all.extend(some!(self.summand(*join, term)));
                }
                self.merged(all).map(Some)
            }
            Tree::Product(factors) => {
                let mut product = constant(&BigInt::ONE);
                for (join, factor) in factors {
                    let factor = some!(self.groups(factor));
                    let factor = if *join == Join::Direct {
                        factor
                    } else {
                        some!(self.inverse(factor))
                    };
                    product = some!(self.product(product, &factor));
                }
                Ok(Some(product))
            }
            Tree::Power(pair) => {
                let (exponent, base) = (some!(self.line(&pair[1])), some!(self.groups(&pair[0])));
                if exponent.is_constant() {
                    self.power(base, &exponent.offset)
                } else {
                    self.exponential(&base, exponent)
                }
            }
            Tree::Factorial(n) => match some!(self.line(n)) {
                n if !n.is_constant()
                    || n.offset.is_negative()
                    || factorial::bits(float(&n.offset)) > SHORT_BITS =>
                {
                    Ok(None)
                }
                n => Ok(Some(constant(&self.guard.factorial(n.offset.magnitude())?))),
            },
        }
    }

    /// A term of a sum, with its sign.
    pub fn summand(&mut self, join: Join, tree: &Tree) -> Result<Groups> {
        let mut groups = some!(self.groups(tree));
        for group in groups.iter_mut().filter(|_| join == Join::Inverse) {
            group.scale =
                core::mem::take(&mut group.scale).times(&Scale::of(&(-1).into()), self.guard)?;
        }
        Ok(Some(groups))
    }

    /// The tree as a line with whole coefficients, if it is one.
    pub fn line(&mut self, tree: &Tree) -> Result<Option<Linear>> {
        let groups = some!(self.groups(tree));
        let [
            Group {
                scale,
                f: PolynomialTree::Linear(line),
                divisor: None,
            },
        ] = &groups[..]
        else {
            return Ok(groups.is_empty().then(Linear::default));
        };
        let Unreduced {
            numerator,
            denominator,
        } = some!(self.short_constant(scale));
        let line = line.times(&numerator, self.guard)?;
        let [slope, offset] =
            [line.slope, line.offset].map(|x| self.guard.div_floor(&x, denominator.magnitude()));
        let (slope, offset) = (slope?, offset?);
        Ok((slope.1.is_zero() && offset.1.is_zero()).then(|| Linear::new(slope.0, offset.0)))
    }

    fn short_constant(&mut self, scale: &Scale) -> Result<Option<Unreduced>> {
        let is_short = scale.is_constant() && scale.bits().iter().sum::<f64>() <= SHORT_BITS;
        is_short.then(|| scale.value(self.guard)).transpose()
    }

    /// The same sum, with like groups joined. It goes by halves, so that no polynomial nests
    /// deeply.
    pub fn merged(&mut self, mut groups: Vec<Group>) -> Result<Vec<Group>> {
        if groups.len() < 2 {
            return Ok(groups);
        }
        let later = groups.split_off(groups.len() / 2);
        let mut groups = self.merged(groups)?;
        'next: for group in self.merged(later)? {
            for i in 0..groups.len() {
                if let Some(sum) = self.sum(&groups[i], &group)? {
                    groups.splice(i..=i, sum);
                    continue 'next;
                }
            }
            groups.push(group);
        }
        Ok(groups)
    }

    /// Two groups as one or none, if their scales differ by a short constant.
    fn sum(&mut self, a: &Group, b: &Group) -> Result<Groups> {
        if a.divisor != b.divisor || a.scale.zero().or(b.scale.zero()).is_some() {
            return Ok(None);
        }
        let quotient = a.scale.clone().times(&b.scale.inverse(), self.guard)?;
        let Unreduced {
            numerator,
            denominator,
        } = some!(self.short_constant(&quotient));
        let scale = b
            .scale
            .clone()
            .times(&Scale::of(&denominator).inverse(), self.guard)?;
        self.hold(a.f.memory() + b.f.memory())?;
        let mut multiple = |f: &PolynomialTree, factor: BigInt| match f {
            PolynomialTree::Linear(line) => {
                line.times(&factor, self.guard).map(PolynomialTree::Linear)
            }
            _ => Ok(f.clone().times(PolynomialTree::constant(factor))),
        };
        let f = multiple(&a.f, numerator)?.plus(multiple(&b.f, denominator)?);
        Ok(Some(match f.as_constant() {
            Some(x) if x.is_zero() => Vec::new(),
            Some(x) => vec![Group {
                divisor: a.divisor.clone(),
                ..Group::of(scale.times(&Scale::of(x), self.guard)?)
            }],
            None => vec![Group {
                scale,
                f,
                divisor: a.divisor.clone(),
            }],
        }))
    }

    /// Admits a copy of so many bits, beside the original.
    fn hold(&mut self, bits: f64) -> Result<()> {
        self.guard
            .holding(2 * bits as u64, |guard| guard.admit(0.0, 0.0, bits / 32.0))?;
        self.guard.cx.meter.spend(bits / 32.0)
    }

    fn product(&mut self, left: Vec<Group>, right: &[Group]) -> Result<Groups> {
        let size = |groups: &[Group]| groups.iter().map(Group::memory).sum::<f64>();
        if left.len().max(right.len()) > 1 {
            let bits = size(&left) * right.len() as f64 + size(right) * left.len() as f64;
            if bits > MOST_BITS
                || left.len().min(right.len()) > 1 && left.len() + right.len() > MOST_GROUPS
            {
                return Ok(None);
            }
            self.hold(bits)?;
        }
        let mut all = Vec::new();
        for (a, b) in left
            .into_iter()
            .flat_map(|a| core::iter::repeat_n(a, right.len()).zip(right))
        {
            let divisor = match (a.divisor, &b.divisor) {
                (Some((line, m)), Some((other, n))) if line == *other => Some((line, m + n)),
                (Some(_), Some(_)) => return Ok(None),
                (one, other) => one.or_else(|| other.clone()),
            };
            let scale = a.scale.times(&b.scale, self.guard)?;
            if !scale.zero().is_some_and(Linear::is_constant) {
                all.push(Group {
                    scale,
                    f: a.f.times(b.f.clone()),
                    divisor,
                });
            }
        }
        self.merged(all).map(Some)
    }

    /// The inverse of a scale times a power of a line.
    fn inverse(&mut self, groups: Vec<Group>) -> Result<Groups> {
        let [
            Group {
                scale,
                f,
                divisor: None,
            },
        ] = &groups[..]
        else {
            return Ok(None);
        };
        let divisor = f.as_power().map(|(line, m)| (line.clone(), m));
        match (&divisor, &self.last) {
            _ if scale.zero().is_some() => return Ok(None),
            (None, _) if f.as_constant().is_some() => {}
            (Some((line, _)), Some(last)) => {
                let (root, rest) = self.guard.div_floor(
                    &(-&line.offset * line.slope.signum()),
                    line.slope.magnitude(),
                )?;
                if rest.is_zero() && !root.is_negative() && root <= *last {
                    return Err(undefined(
                        &self.index.at(&root, self.guard.cx)?,
                        DIVISION_BY_ZERO,
                    ));
                }
            }
            _ => return Ok(None),
        }
        Ok(Some(vec![Group {
            divisor,
            ..Group::of(scale.inverse())
        }]))
    }

    fn power(&mut self, base: Vec<Group>, exponent: &BigInt) -> Result<Groups> {
        let (base, m) = (
            if exponent.is_negative() {
                some!(self.inverse(base))
            } else {
                base
            },
            exponent.magnitude(),
        );
        let mut power = constant(&BigInt::ONE);
        match &base[..] {
            _ if m.is_zero() => {}
            [] => power.clear(),
            [Group { scale, f, divisor }] => {
                let scale = scale.power(&Linear::new(0, m.clone()), self.guard)?;
                let divisor = divisor
                    .as_ref()
                    .map(|(line, n)| self.guard.cx.mul(n, m).map(|n| (line.clone(), n)));
                power = vec![Group {
                    scale,
                    f: f.clone().power(m),
                    divisor: divisor.transpose()?,
                }];
            }
            _ if *m > MOST_GROUPS.into() => return Ok(None),
            _ => {
                for bit in (0..m.bits()).rev() {
                    power = some!(self.product(power.clone(), &power));
                    power = if m.bit(bit) {
                        some!(self.product(power, &base))
                    } else {
                        power
                    };
                }
            }
        }
        Ok(Some(power))
    }

    /// A constant to the power of a line.
    fn exponential(&mut self, base: &[Group], exponent: Linear) -> Result<Groups> {
        match base {
            [
                Group {
                    scale,
                    f,
                    divisor: None,
                },
            ] if scale.is_constant() && f.as_constant().is_some() => {
                Ok(Some(vec![Group::of(scale.power(&exponent, self.guard)?)]))
            }
            [] => {
                let lowest = if exponent.slope.is_positive() {
                    Some(BigInt::ZERO)
                } else {
                    self.last.clone()
                };
                let Some(t) = lowest else { return Ok(None) };
                match exponent.at(&t, self.guard.cx)? {
                    least if least.is_negative() => Err(undefined(
                        &self.index.at(&t, self.guard.cx)?,
                        DIVISION_BY_ZERO,
                    )),
                    least if least.is_positive() => Ok(Some(Vec::new())),
                    _ => Ok(Some(vec![Group::of(Scale {
                        powers: vec![(BigInt::ZERO, exponent)],
                    })])),
                }
            }
            _ => Ok(None),
        }
    }
}

fn constant(x: &BigInt) -> Vec<Group> {
    if x.is_zero() {
        Vec::new()
    } else {
        vec![Group::of(Scale::of(x))]
    }
}

/// The groups of a whole term, if it is a sum of polynomials times ratios.
pub(crate) fn closed(
    tree: &Tree,
    index: &Linear,
    last: Option<BigInt>,
    guard: &mut Guard,
) -> Result<Groups> {
    let groups = Sorter { index, last, guard }.groups(tree)?;
    Ok(groups.filter(|groups| groups.iter().all(|group| group.divisor.is_none())))
}
