//! The [cofactors](super) of one vector of moduli, in lanes.
//!
//! Modulo `p_i`, the product of all the other moduli is `Π (p_j − p_i)` over j ≠ i. That is
//! quadratic in all, but the differences are so short that several go into one product in lanes. So
//! it beats the remainder tree up to tens of thousands of moduli.
//!
//! The moduli are odd, so their differences are even. Take the first lane's modulus as the origin,
//! and let `u_j = (p_j − origin)/2` and `x_i = −u_i`. Then `p_j − p_i = 2·(x_i + u_j)`, and a group
//! of factors is a polynomial in x whose coefficients are the same in every lane.

use core::ops::Range;

use crate::tuned::arith::lanes::{Lanes, MODULUS_FLOOR, Scaled};

/// A factor may be this large. The product then stays within 0.67p, since 1/2 + 0.67·2/8 < 0.67.
const LARGEST_FACTOR: u64 = 2 * MODULUS_FLOOR;

/// The cofactors for the lanes' own moduli, from `first` on: lifted, and at most 0.8p. The moduli
/// must be falling.
pub fn cofactors<L: Lanes>(lanes: &L, moduli: &[u64], first: usize) -> L::Vector {
    lanes.enter(
        #[inline(always)]
        || scaled(lanes, moduli, first..first + L::WIDTH).settle(lanes),
    )
}

#[inline(always)]
fn scaled<L: Lanes>(lanes: &L, moduli: &[u64], own: Range<usize>) -> Scaled<L> {
    let origin = moduli[own.start];
    let x = lanes.gather(|lane| -offset(moduli[own.start + lane], origin));
    // Every difference has a factor 2, and these are taken all at once.
    let twos = lanes.pow(lanes.lifted(2), moduli.len() as u64 - 1);
    let mut product = CofactorProduct {
        lanes,
        origin,
        x,
        halves: [Scaled::lifted(twos), Scaled::lifted(lanes.lifted(1))],
    };

    // Each of the lanes' own moduli gives a zero in its own lane, which must count as 1.
    for &other in &moduli[own.clone()] {
        let factor = lanes.add(x, lanes.splat(offset(other, origin)));
        product.times(lanes.or_one(factor));
    }

    // The moduli before and after those go in the largest groups that fit.
    let largest_x = offset(moduli[own.end - 1], origin).unsigned_abs().max(1);
    for others in [&moduli[..own.start], &moduli[own.end..]] {
        let rest = match group_size(others, origin, largest_x) {
            4 => product.times_groups::<4>(others),
            3 => product.times_groups::<3>(others),
            2 => product.times_groups::<2>(others),
            _ => others,
        };
        product.times_groups::<1>(rest);
    }
    product.halves[0].times(lanes, product.halves[1])
}

/// `u_j`.
#[inline(always)]
fn offset(modulus: u64, origin: u64) -> i64 {
    (modulus as i64 - origin as i64) >> 1
}

/// How many of `others` fit in one factor. They are cut into that many equal runs, and each group
/// takes one modulus from each run.
///
/// The product of `largest_x + |u_j|` over a group bounds its polynomial and each step of Horner's
/// rule. The moduli are in order, so |u_j| is greatest at one end of a run.
fn group_size(others: &[u64], origin: u64, largest_x: u64) -> usize {
    let reach = |modulus| largest_x + offset(modulus, origin).unsigned_abs();
    let run_reach = |run: &[u64]| reach(run[0]).max(reach(run[run.len() - 1]));
    let fits = |&size: &usize| {
        let runs = others.chunks_exact(others.len() / size).take(size);
        runs.map(run_reach).fold(1, u64::saturating_mul) <= LARGEST_FACTOR
    };
    (2..=others.len().min(4)).rev().find(fits).unwrap_or(1)
}

/// The product of the differences so far.
struct CofactorProduct<'a, L: Lanes> {
    lanes: &'a L,
    origin: u64,
    x: L::Vector,
    /// The product is that of these two. They take turns, so that one product need not wait
    /// for the last.
    halves: [Scaled<L>; 2],
}

impl<L: Lanes> CofactorProduct<'_, L> {
    #[inline(always)]
    fn times(&mut self, factor: L::Vector) {
        self.halves = [
            self.halves[1],
            self.halves[0].times(self.lanes, Scaled::plain(factor)),
        ];
    }

    /// Multiplies by `Π (x + u_j)` in groups of `SIZE`, and gives back the moduli that are left
    /// over.
    #[inline(always)]
    fn times_groups<'m, const SIZE: usize>(&mut self, others: &'m [u64]) -> &'m [u64] {
        let lanes = self.lanes;
        let groups = others.len() / SIZE;
        let runs: [&[u64]; SIZE] = core::array::from_fn(|run| &others[run * groups..][..groups]);
        for group in 0..groups {
            // The group is multiplied out, into the coefficients that follow its leading 1.
            let mut coefficients = [0; SIZE];
            for (degree, run) in runs.iter().enumerate() {
                let u = offset(run[group], self.origin);
                for k in (1..=degree).rev() {
                    coefficients[k] += coefficients[k - 1] * u;
                }
                coefficients[0] += u;
            }
            // Horner's rule is exact here, and needs no reduction.
            let mut factor = lanes.add(self.x, lanes.splat(coefficients[0]));
            for &coefficient in &coefficients[1..] {
                factor = lanes.plain_mul_add(factor, self.x, lanes.splat(coefficient));
            }
            self.times(factor);
        }
        &others[SIZE * groups..]
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use num_bigint::BigUint;
    use num_traits::ToPrimitive;

    use super::*;
    use crate::tuned::arith::lanes::{Backend, Cpu, LanesTask, MODULUS_BITS};

    struct GroupSizeEdges;

    impl LanesTask for GroupSizeEdges {
        type Output = ();

        fn run<C: Cpu>(self, cpu: C) {
            let width = C::Wide::WIDTH as u64;
            let origin = (1 << MODULUS_BITS) - (1 << 38) - 1;
            // The greatest reach that groups of 4, 3 and 2 allow, and one more.
            let edges = [
                (5791, 4),
                (5792, 3),
                (103_998, 3),
                (103_999, 2),
                (33_538_043, 2),
                (33_538_044, 1),
            ];
            for (reach, size) in edges {
                // Runs that each end at about that reach, with three moduli left over from groups
                // of four.
                let far = reach - (width - 1);
                let side = || (0..11).map(|j| 2 * (far - j / 8));
                let own = (0..width).map(|lane| origin - 2 * lane);
                let below = side().rev().map(|distance| origin - distance);
                let moduli: Vec<u64> = side()
                    .map(|distance| origin + distance)
                    .chain(own)
                    .chain(below)
                    .collect();
                assert_eq!(
                    group_size(&moduli[..11], origin, width - 1),
                    size,
                    "{reach}"
                );

                let own = 11..11 + C::Wide::WIDTH;
                let lanes = cpu.wide(&moduli[own.clone()]);
                let found = scaled(&lanes, &moduli, own.clone()).settle(&lanes);
                let product: BigUint = moduli.iter().product();
                let exact = |p: u64| (&product / p % p).to_i64().unwrap();
                let expected = lanes.lift(lanes.gather(|lane| exact(moduli[own.start + lane])));
                let error = lanes.reduce(lanes.sub(found, expected));
                assert!(
                    (0..own.len()).all(|lane| lanes.lane(&error, lane) == 0),
                    "{reach}"
                );
            }
        }
    }

    #[test]
    fn cofactors_are_right_on_both_sides_of_each_group_size() {
        Backend::all()
            .into_iter()
            .for_each(|backend| backend.run(GroupSizeEdges));
    }
}
