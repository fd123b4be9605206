//! Random terms, with poles and zeros near the origin, and random ways to write them.

use num_traits::{Signed, Zero};
use powersum::internals::thresholds::{MOST_WRITTEN_OUT, NEAR_FACTORIALS};
use quickcheck::Gen;

use crate::FIRST_MODULUS;
use crate::expression::Expression::{self, Bound, Factorial, Index, Number, Operation};
use crate::expression::{constant, factorial, operation};

const NEAR: i64 = NEAR_FACTORIALS as i64;
const WRITTEN: i64 = MOST_WRITTEN_OUT as i64;

pub fn one_of<T: Copy>(g: &mut Gen, among: &[T]) -> T {
    *g.choose(among).unwrap()
}

fn below(g: &mut Gen, count: u8) -> u8 {
    one_of(g, &Vec::from_iter(0..count))
}

fn pick(g: &mut Gen, among: &[i64]) -> Expression {
    constant(one_of(g, among))
}

fn line(g: &mut Gen) -> Expression {
    if below(g, 10) == 0 {
        return operation('-', Bound, Index).plus(one_of(g, &[0, 0, 1, -2]));
    }
    operation('*', pick(g, &[1, 1, 1, 2, -1, 3]), Index).plus(one_of(g, &[0, 0, 1, -1, 3, 41]))
}

fn geometric(g: &mut Gen) -> Expression {
    let p = FIRST_MODULUS as i64 - 80;
    let above = pick(g, &[-1, -1, 0, 1, 2, -3, 4, 6, 8, p, p + 1]);
    let ratio = operation('/', above, pick(g, &[1, 1, 1, 2, 6]));
    operation('^', ratio, line(g))
}

fn binomial(g: &mut Gen) -> Expression {
    let top = match below(g, 6) {
        0 => Bound,
        1 => pick(g, &[0, 7, 40, 100, -1, -4]),
        2 => operation('/', pick(g, &[1, -1, 7]), pick(g, &[2, 3])),
        3 => operation('/', line(g), constant(2)),
        _ => line(g),
    };
    let bottom = match below(g, 4) {
        0 => pick(g, &[-1, 0, 1, 2, 5, NEAR, NEAR + 1]),
        1 => Index,
        _ => line(g),
    };
    operation('C', top, bottom)
}

/// A quotient of two factorials, which may be too far apart to become one.
fn factorial_quotient(g: &mut Gen) -> Expression {
    let lower = line(g);
    let upper = lower
        .clone()
        .plus(one_of(g, &[1, 2, NEAR - 1, NEAR, NEAR + 1, 2 * NEAR + 2]));
    match below(g, 2) {
        0 => operation('/', factorial(upper), factorial(lower)),
        _ => operation('/', factorial(lower), factorial(upper)),
    }
}

/// A rational function that splits into partial fractions.
fn rational(g: &mut Gen) -> Expression {
    let mut quotient = operation('^', line(g), pick(g, &[0, 0, 1, 4]));
    for _ in 0..2 + below(g, 2) {
        let pole = operation('^', line(g), pick(g, &[1, 1, 1, 2]));
        quotient = operation('/', quotient, pole);
    }
    quotient
}

/// A term whose neighbours have a rational ratio.
fn hypergeometric(g: &mut Gen) -> Expression {
    let core = match below(g, 5) {
        0 => binomial(g),
        1 => factorial(line(g)),
        2 => operation('/', factorial(line(g)), factorial(line(g))),
        3 => operation('/', constant(1), line(g)),
        _ => rational(g),
    };
    match below(g, 3) {
        0 => operation('*', core, geometric(g)),
        1 => operation('*', core, line(g)),
        _ => core,
    }
}

/// A product with a sum in it whose degree may be too high to write out.
fn bracket(g: &mut Gen) -> Expression {
    let high = operation(
        '^',
        line(g),
        pick(g, &[WRITTEN, WRITTEN + 1, 30, -WRITTEN - 1]),
    );
    let other = match below(g, 3) {
        0 => high.shifted(one_of(g, &[1, 2, -1])),
        1 => rational(g),
        _ => line(g),
    };
    let sum = operation(one_of(g, &['+', '-']), high, other);
    match below(g, 5) {
        0 => operation('*', sum, geometric(g)),
        1 => operation('*', sum, hypergeometric(g)),
        2 => operation('/', line(g), sum),
        _ => sum,
    }
}

/// A term with the bracket `(x + 1)·(x − 1) − x² + c`, which is c − 1 though it may be too long to
/// write out.
fn hidden_cancellation(g: &mut Gen) -> Expression {
    let x = operation(
        '^',
        line(g),
        pick(g, &[2, WRITTEN / 2, WRITTEN / 2 + 1, WRITTEN + 1]),
    );
    let product = operation('*', x.clone().plus(1), x.clone().plus(-1));
    let square = operation('^', x, constant(2));
    let bracket = operation('-', product, square).plus(one_of(g, &[1, 1, 1, 2, 0]));
    match below(g, 5) {
        0 => operation('/', line(g), bracket),
        1 => operation('^', bracket, line(g)),
        2 => operation('+', bracket, hypergeometric(g)),
        _ => operation('*', bracket, hypergeometric(g)),
    }
}

/// A term of one of the kinds that have a rewriting of their own.
pub fn special(g: &mut Gen) -> Expression {
    match below(g, 10) {
        0 | 1 => {
            let z = hypergeometric(g);
            operation('-', z.shifted(one_of(g, &[1, 1, 1, 2, 3])), z)
        }
        2 => rational(g),
        3 | 4 => {
            let row = match below(g, 3) {
                0 => operation('C', operation('+', Index, pick(g, &[3, 70])), Index),
                _ => operation('C', Bound, Index),
            };
            let polynomial =
                operation('^', line(g), pick(g, &[0, 1, 2, 5])).plus(one_of(g, &[0, 0, 1]));
            let product = operation('*', row, polynomial);
            match below(g, 3) {
                0 => product,
                _ => operation('*', product, geometric(g)),
            }
        }
        5 => factorial_quotient(g),
        6 | 7 => bracket(g),
        8 => hidden_cancellation(g),
        _ => hypergeometric(g),
    }
}

/// `closed` keeps to polynomials times ratios.
pub fn nested(g: &mut Gen, depth: u32, closed: bool) -> Expression {
    let inner = |g: &mut Gen| nested(g, depth.saturating_sub(1), closed);
    let kinds = match (depth, closed) {
        (0, _) => 5,
        (_, true) => 13,
        _ => 22,
    };
    match below(g, kinds) {
        0 => pick(g, &[0, 1, 2, -3, 6, 10, 1 << 40]),
        1 => Index,
        2 => line(g),
        3 => operation('^', line(g), pick(g, &[0, 2, 3, 7, 20])),
        4 => geometric(g),
        5 | 6 => operation('+', inner(g), inner(g)),
        7 => operation('-', inner(g), inner(g)),
        8 | 9 => operation('*', inner(g), inner(g)),
        10 => operation('^', inner(g), pick(g, &[0, 1, 2, 3])),
        11 => {
            let same = inner(g);
            operation('-', same.clone(), same)
        }
        12 => operation('/', inner(g), pick(g, &[2, 3, -4, 7])),
        13 => operation('/', inner(g), inner(g)),
        14 | 15 => operation(
            '*',
            inner(g),
            operation('^', line(g), pick(g, &[-1, -2, -3])),
        ),
        16 => operation(one_of(g, &['*', '/']), inner(g), factorial(line(g))),
        17 => operation(
            '^',
            line(g),
            operation('/', line(g), pick(g, &[1, 1, 1, 2])),
        ),
        18 => operation(one_of(g, &['*', '*', '/', '+']), inner(g), binomial(g)),
        19 => operation('C', inner(g), pick(g, &[-1, 0, 2, 3])),
        _ => operation(one_of(g, &['*', '+']), inner(g), special(g)),
    }
}

/// The same values and the same poles, written in another way.
pub fn respelled(g: &mut Gen, expression: &Expression) -> Expression {
    let reordered = reordered(g, expression);
    let never_zero = match below(g, 6) {
        0 => operation('*', constant(2), Index).plus(1),
        1 => operation('*', Index, Index).plus(1),
        2 => operation('^', constant(3), Index),
        _ => return reordered,
    };
    operation(
        '/',
        operation('*', reordered, never_zero.clone()),
        never_zero,
    )
}

/// Swaps operands, splits powers and shifts factorials, each at random.
fn reordered(g: &mut Gen, expression: &Expression) -> Expression {
    let is_changed = below(g, 3) > 0;
    match expression {
        Factorial(a) if is_changed => {
            let next = reordered(g, a).plus(1);
            operation('/', factorial(next.clone()), next)
        }
        Operation(sign, pair) => {
            let [a, b] = pair.each_ref().map(|operand| reordered(g, operand));
            match (sign, &a, &b) {
                _ if !is_changed => operation(*sign, a, b),
                ('+' | '*', ..) => operation(*sign, b, a),
                ('-', ..) => operation('+', operation('*', constant(-1), b), a),
                ('/', ..) => operation('*', operation('^', b, constant(-1)), a),
                ('^', _, Number(m)) if !m.is_zero() => {
                    let sign = if m.is_positive() { '*' } else { '/' };
                    operation(sign, operation('^', a.clone(), Number(m - m.signum())), a)
                }
                _ => operation(*sign, a, b),
            }
        }
        _ => expression.clone(),
    }
}
