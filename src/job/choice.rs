//! The one way to choose among routes.
//!
//! A job that can be done in several ways makes an [`Offer`] for each route that can finish it, and
//! [`choose`] takes the best. Tests reach the other routes by
//! forcing their names.

use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;

/// A route that holds more bits than this (1 GiB) counts as that many times dearer.
const COMFORTABLE_MEMORY: f64 = (1u64 << 33) as f64;

/// The name of adding the terms one by one, which any sum can do.
pub const TERM_BY_TERM: &str = "term by term";

/// The name of cutting a job into parts, each of which then has its own choice of routes.
pub const BY_PARTS: &str = "by parts";

/// A route that can do a job, and what it would cost.
#[derive(Clone, Copy, Debug)]
pub struct Offer<Route> {
    /// What the manual and the tests call the route.
    pub name: &'static str,
    /// Whatever its caller needs in order to run it.
    pub route: Route,
    pub cost: Cost,
}

impl<Route> Offer<Route> {
    pub fn new(name: &'static str, route: Route, cost: Cost) -> Self {
        Self { name, route, cost }
    }

    /// Whether it is strictly better than `rival`.
    pub fn beats<Other>(&self, rival: &Offer<Other>, options: &Options) -> bool {
        Rank::new(self.name, self.cost, options) < Rank::new(rival.name, rival.cost, options)
    }

    /// The better of the two. A tie goes to `self`.
    pub fn or(self, rival: Self, options: &Options) -> Self {
        if rival.beats(&self, options) {
            rival
        } else {
            self
        }
    }

    /// The same offer, with its route in another form.
    pub fn map<Other>(self, convert: impl FnOnce(Route) -> Other) -> Offer<Other> {
        Offer::new(self.name, convert(self.route), self.cost)
    }
}

/// The cheapest offer within the limits. If none is within them it is the cheapest of all, so that
/// the refusal names the least that the job needs. A tie goes to the earlier offer.
pub fn choose<Route>(
    offers: impl IntoIterator<Item = Offer<Route>>,
    options: &Options,
) -> Result<Offer<Route>> {
    let best = offers
        .into_iter()
        .reduce(|best, rival| best.or(rival, options));
    best.ok_or(Error::Internal {
        check: "no route was offered",
    })
}

/// An offer's place among its rivals. The fields are compared in order, and less is better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    is_unforced: bool,
    is_refused: bool,
    weighted_work: f64,
}

impl Rank {
    fn new(name: &'static str, cost: Cost, options: &Options) -> Self {
        let weighted_work = cost.work * (cost.memory / COMFORTABLE_MEMORY).max(1.0);
        Self {
            is_unforced: !options.forces(name, cost),
            is_refused: options.admit(cost).is_err(),
            weighted_work: if weighted_work.is_nan() {
                f64::INFINITY
            } else {
                weighted_work
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn winner(options: &Options) -> &'static str {
        let offer = |name, work, memory| Offer::new(name, (), Cost { work, memory });
        let offers = [
            offer("broken", f64::NAN, 0.0),
            offer("lean", 900.0, 8.0),
            offer("quick", 100.0, 8000.0),
            offer("as quick", 100.0, 8000.0),
        ];
        choose(offers, options).unwrap().name
    }

    #[test]
    fn the_cheapest_offer_within_the_limits_wins() {
        assert_eq!(winner(&Options::new()), "quick");
        assert_eq!(winner(&Options::new().max_memory(10)), "lean");
        assert_eq!(winner(&Options::new().max_work(10)), "quick");
    }

    #[cfg(feature = "__internals")]
    #[test]
    fn a_forced_route_wins_at_any_price() {
        let forcing = crate::job::forcing::Forcing::new(&|name, _| name == "lean", 0);
        assert_eq!(winner(&forcing.apply(Options::new())), "lean");
    }
}
