//! The ranges that a sum may run over.

use core::ops::{Range, RangeInclusive};

use num_bigint::BigInt;

/// The values of a sum's index: `a..=b`, or `a..b` without its end.
///
/// The ends may be primitive integers or [`BigInt`](crate::BigInt)s. Only those two kinds of range
/// have this trait, so there is nothing to implement or to import. In place of `a..`, call
/// [`Term::infinite_sum`](crate::Term::infinite_sum).
#[diagnostic::on_unimplemented(
    note = "a sum takes `a..=b` or `a..b`; for a sum with no end, call `Term::infinite_sum`"
)]
pub trait IndexRange: sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        const LACKS_END: bool;

        /// The same values, counting up.
        fn inclusive(self) -> super::RangeInclusive<super::BigInt>;
    }
}

impl<T: Into<BigInt>> IndexRange for RangeInclusive<T> {}

impl<T: Into<BigInt>> IndexRange for Range<T> {}

impl<T: Into<BigInt>> sealed::Sealed for RangeInclusive<T> {
    const LACKS_END: bool = false;

    #[inline]
    fn inclusive(self) -> RangeInclusive<BigInt> {
        let (from, to) = self.into_inner();
        from.into()..=to.into()
    }
}

impl<T: Into<BigInt>> sealed::Sealed for Range<T> {
    const LACKS_END: bool = true;

    #[inline]
    fn inclusive(self) -> RangeInclusive<BigInt> {
        self.start.into()..=self.end.into() - 1
    }
}
