//! What every back end provides, and the bounds that its callers must keep to.

/// A vector of signed residues, each modulo the odd modulus p of its lane.
///
/// Residues are reduced lazily, so each caller must keep to the bounds below. They are in units of
/// p, and debug builds assert them.
///
/// | Operation | Needs | Gives |
/// |---|---|---|
/// | `mul(a, b)` | `abs(a·b) ≤ 4` | at most `1/2 + abs(a·b)/8` |
/// | `reduce(a)` | `abs(a) ≤ 8` | at most 0.51 |
/// | `lift(a)` | `abs(a) ≤ 4` | at most `max(abs(a), 0.51)` |
/// | `add`, `sub` | a result of at most 8 | the exact integer |
/// | `inverse(a)` | `abs(a) ≤ 1` | at most 2 |
///
/// Apart from `reduce`, they also hold for any smaller odd p, where `mul` gives at most
/// `p/2 + abs(a·b)/2^51` outright.
///
/// `mul` divides by a constant R, which is 2^64 for Montgomery's product and 1 for doubles. A
/// *lifted* vector holds x·R, so `mul` keeps lifted values lifted. A *plain* vector holds x itself.
/// [`Scaled`](super::Scaled) keeps track of R where the two are mixed.
pub trait Lanes: Copy + Sync + 'static {
    /// One residue for each lane.
    type Vector: Copy + Send + Sync;

    /// One lane's integer, for tables that many vectors read.
    type Scalar: Copy + Send + Sync;

    /// The number of lanes.
    const WIDTH: usize;

    /// The price of one lane's share of a product.
    const PRODUCT_PRICE: f64;

    /// Runs `body` with this back end's instructions enabled. What it calls must be
    /// `#[inline(always)]`.
    fn enter<R>(&self, body: impl FnOnce() -> R) -> R;

    /// An integer in the form that a lane holds.
    fn scalar(value: i64) -> Self::Scalar;

    /// The vector with `value(lane)` in each lane, as [`unload`](Self::unload) gave it.
    fn load(&self, value: impl Fn(usize) -> Self::Scalar) -> Self::Vector;

    /// What one lane holds, to be stored in a table.
    fn unload(&self, a: &Self::Vector, lane: usize) -> Self::Scalar;

    /// The integer in one lane, if it is at most 4p.
    fn lane(&self, a: &Self::Vector, lane: usize) -> i64;

    /// a·R.
    fn lift(&self, a: Self::Vector) -> Self::Vector;

    /// a + b, with no reduction.
    fn add(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// a − b, with no reduction.
    fn sub(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// y where `|x| ≤ reach`, and 0 elsewhere. If `SIGNED`, it is negated where x is negative.
    fn where_within<const SIGNED: bool>(
        &self,
        x: Self::Vector,
        reach: Self::Vector,
        y: Self::Vector,
    ) -> Self::Vector;

    /// a·b/R.
    fn mul(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The same residue, as near zero as is cheap.
    fn reduce(&self, a: Self::Vector) -> Self::Vector;

    /// 1/a with no R, in each lane where there is one. The other lanes mean nothing.
    fn inverse(&self, a: Self::Vector) -> Self::Vector;

    /// A quotient and a remainder of the integer `Σ a·b` by a d from 2^40 to 2^47, with no R. It
    /// needs p near 2^49, and `Σ abs(a·b) ≤ 3p·d`. Both are within 4p, even where that is over d.
    fn divide_sum(
        &self,
        a: &[Self::Vector; 8],
        b: &[Self::Vector; 8],
        divisor: i64,
    ) -> (Self::Vector, Self::Vector);

    /// Each lane takes what is in `place(lane)` among the lanes of the two vectors in turn.
    #[inline(always)]
    fn shuffle(&self, pair: [&Self::Vector; 2], place: impl Fn(usize) -> usize) -> Self::Vector {
        self.load(
            #[inline(always)]
            |lane| self.unload(pair[place(lane) / Self::WIDTH], place(lane) % Self::WIDTH),
        )
    }

    /// The price of so many products of whole vectors.
    #[inline(always)]
    fn price(products: f64) -> f64 {
        products * (Self::WIDTH as f64 * Self::PRODUCT_PRICE)
    }

    /// The plain vector with `value(lane)` in each lane.
    #[inline(always)]
    fn gather(&self, value: impl Fn(usize) -> i64) -> Self::Vector {
        self.load(|lane| Self::scalar(value(lane)))
    }

    /// The plain vector with `value` in every lane.
    #[inline(always)]
    fn broadcast(&self, value: Self::Scalar) -> Self::Vector {
        self.load(|_| value)
    }

    /// The same from an integer.
    #[inline(always)]
    fn splat(&self, value: i64) -> Self::Vector {
        self.broadcast(Self::scalar(value))
    }

    /// The lifted vector with `value` in every lane.
    #[inline(always)]
    fn lifted(&self, value: i64) -> Self::Vector {
        self.lift(self.splat(value))
    }

    /// `x·2^(32·d)` plus the number with these d digits in base 2^32, from the top. It is plain if
    /// x is. For a p of at least 2^40 and an x of at most 0.6p, it is at most 0.6p.
    #[inline(always)]
    fn with_digits(&self, mut x: Self::Vector, digits: impl Iterator<Item = u32>) -> Self::Vector {
        let radix = self.lifted(1 << 32);
        for digit in digits {
            x = self.add(self.mul(x, radix), self.splat(digit.into()));
        }
        x
    }

    /// The power of a lifted base of at most p. It is at most 0.57p.
    #[inline(always)]
    fn pow(&self, base: Self::Vector, exponent: u64) -> Self::Vector {
        let mut power = self.lifted(1);
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }
}

/// Proof that the processor has a back end's instructions.
pub(crate) trait Cpu: Copy + Send + Sync + 'static {
    /// Enough lanes to keep the multipliers busy through a chain of dependent products.
    type Wide: Lanes;

    /// Four lanes, or eight where one register holds so many.
    type Narrow: Lanes;

    /// Lanes for the first `Wide::WIDTH` of these moduli.
    fn wide(self, moduli: &[u64]) -> Self::Wide;

    /// The same for `Narrow`, which the transform takes.
    fn narrow(self, moduli: &[u64]) -> Self::Narrow;
}

/// Work that is written once, for every back end. It counts its work on a `Host`.
pub(crate) trait LanesTask<Host = ()> {
    type Output;

    fn run<C: Cpu>(self, cpu: C, host: &mut Host) -> Self::Output;
}
