//! The choice of a back end, made when the program runs.

use super::contract::{Cpu, Lanes, LanesTask};
use super::float::VectorUnit;
use super::integer;
use crate::job::options::Options;
use crate::target::WASM;
use crate::tuned::prices::{INTEGER_PRODUCT, VECTOR_PRODUCT};

/// The task that asks a back end for its number of lanes.
struct CountLanes;

impl LanesTask for CountLanes {
    type Output = usize;

    fn run<C: Cpu>(self, _: C, (): &mut ()) -> usize {
        C::Wide::WIDTH
    }
}

/// A back end that this processor can run.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    /// Integer lanes, with the product that suits the target: by doubles on WebAssembly, and
    /// Montgomery's elsewhere.
    Integer,
    /// Integer lanes with the other product, so that each is tested everywhere.
    #[cfg(any(test, feature = "__internals"))]
    OtherInteger,
    /// Lanes of doubles. They also work for smaller moduli, down to 2.
    Vector(VectorUnit),
}

impl Backend {
    /// Every back end that works here, fastest first.
    fn supported() -> impl Iterator<Item = Self> {
        let vectors = VectorUnit::supported().map(Self::Vector);
        vectors.chain([Self::Integer])
    }

    /// The same, followed by the one that only tests use.
    #[cfg(any(test, feature = "__internals"))]
    pub fn all() -> alloc::vec::Vec<Self> {
        Self::supported().chain([Self::OtherInteger]).collect()
    }

    pub fn fastest() -> Self {
        Self::supported().next().unwrap_or(Self::Integer)
    }

    /// The back end for a job: the fastest, unless a test forces another.
    #[cfg_attr(not(feature = "__internals"), expect(unused_variables))]
    pub(crate) fn of(options: &Options) -> Self {
        #[cfg(feature = "__internals")]
        if let Some(forcing) = options.forcing {
            return Self::all()[forcing.backend];
        }
        Self::fastest()
    }

    /// The number of lanes in its wide vectors.
    pub fn width(self) -> usize {
        self.run(CountLanes, &mut ())
    }

    /// The lanes that prices count on. Every price is for the fastest back end, since only a test
    /// runs another.
    pub fn priced_width() -> f64 {
        Self::fastest().width() as f64
    }

    /// The price of one lane's share of a modular product.
    pub fn product_price() -> f64 {
        match Self::fastest() {
            Self::Vector(_) => VECTOR_PRODUCT,
            _ => INTEGER_PRODUCT,
        }
    }

    /// Runs a task on lanes that take any moduli in the range.
    pub(crate) fn run<H, T: LanesTask<H>>(self, task: T, host: &mut H) -> T::Output {
        match self {
            Self::Integer => task.run(integer::AnyCpu::<WASM>, host),
            #[cfg(any(test, feature = "__internals"))]
            Self::OtherInteger => task.run(integer::AnyCpu::<{ !WASM }>, host),
            Self::Vector(unit) => unit.run(task, host),
        }
    }
}
