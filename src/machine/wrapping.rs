//! Sums modulo 2^w, for a word of w bits, by Newton's forward differences. With `f(k) = k^m`:
//!
//! ```text
//! S_m(n) = Σ_(i=0..m) Δ^i f(1) · C(n, i+1)
//! ```
//!
//! For example, the squares 1, 4, 9 have the differences 1, 3, 2, so
//! `S_2(n) = n + 3·C(n,2) + 2·C(n,3)`.
//!
//! Since f has whole coefficients, i! divides `Δ^i f`. By Legendre's formula, 2 divides (w+2)!
//! exactly w times when w is a power of two. So the terms past i = w + 1 vanish, whatever m is.
//!
//! Each binomial is the one before, times `(n−i)/(i+1)`. A word cannot be divided by 2, so the twos
//! are counted apart. The odd divisors are gathered in one denominator, which has an inverse.

/// A `const fn` cannot be generic over its integer type, so this writes one for each.
macro_rules! wrapping_power_sum {
    ($name:ident, $Word:ident, $example:literal) => {
        #[doc = concat!("`1^power + 2^power + … + n^power` in wrapping `", stringify!($Word), "` arithmetic.")]
        ///
        /// That is what a loop of `wrapping_pow` and `wrapping_add` gives. It takes at most some
        /// thousands of operations, with no heap, no floating point and no panic. A `const` table of
        /// hundreds of powers needs `#[allow(long_running_const_eval)]`.
        ///
        /// ```
        #[doc = concat!("const SUM: ", stringify!($Word), " = powersum::", stringify!($name), "(5, 1_000_000_000);")]
        #[doc = concat!("assert_eq!(SUM, ", $example, ");")]
        /// ```
        pub const fn $name(power: u32, n: $Word) -> $Word {
            const MOST_TERMS: usize = $Word::BITS as usize + 2;

            // The binomials past C(n, n) are zero too.
            let mut terms = MOST_TERMS;
            if power < terms as u32 {
                terms = power as usize + 1;
            }
            if n < terms as $Word {
                terms = n as usize;
            }

            // After turn i, entry j is Δ^j f(i + 1 − j).
            let mut differences = [0; MOST_TERMS];
            // The sum so far is total/denominator, and the binomial is 2^twos·odd/denominator.
            let mut total: $Word = 0;
            let mut denominator: $Word = 1;
            let mut odd: $Word = 1;
            let mut twos = 0;
            let mut i = 0;
            while i < terms {
                let k = i as $Word + 1;
                let mut difference = k.wrapping_pow(power);
                let mut j = 0;
                while j < i {
                    let earlier = core::mem::replace(&mut differences[j], difference);
                    difference = difference.wrapping_sub(earlier);
                    j += 1;
                }
                differences[i] = difference;

                // By Kummer's theorem, C(n, k) has fewer twos than n has bits.
                let factor = n - i as $Word;
                twos = twos + factor.trailing_zeros() - k.trailing_zeros();
                debug_assert!(twos < $Word::BITS, "an exact division left a remainder");
                odd = odd.wrapping_mul(factor >> factor.trailing_zeros());
                let divisor = k >> k.trailing_zeros();
                denominator = denominator.wrapping_mul(divisor);

                let term = difference.wrapping_mul(odd << twos);
                total = total.wrapping_mul(divisor).wrapping_add(term);
                i += 1;
            }

            // Multiplying both parts by 2 − d takes d = 1 − e to 1 − e², which doubles its zero bits.
            while denominator != 1 {
                let factor = (2 as $Word).wrapping_sub(denominator);
                total = total.wrapping_mul(factor);
                denominator = denominator.wrapping_mul(factor);
            }
            total
        }
    };
}

wrapping_power_sum!(wrapping_power_sum_u32, u32, "2987196416");
wrapping_power_sum!(wrapping_power_sum_u64, u64, "18218025553377427456");
wrapping_power_sum!(
    wrapping_power_sum_u128,
    u128,
    "250018830191833760425505143749828476928"
);
