//! From the list of methods to the `Method` enum and its dispatch.

use alloc::{format, vec::Vec};

use super::prelude::*;
use crate::error::Error;

/// The three functions of a method's file.
pub struct Recipe<T> {
    pub coefficients: fn(u32, u32, &mut Meter) -> Result<Row<T>>,
    pub sum: SumFn<T>,
    pub cost: fn(Size) -> Costs,
}

type SumFn<T> = fn(u32, &Row<T>, &Int<T>, &mut Meter) -> Result<Int<T>>;

macro_rules! methods {
    ($($(#[$doc:meta])* $Variant:ident = $name:literal in $module:ident,)*) => {
        /// How to compute a sum. All methods give the same value.
        ///
        /// ```
        /// use powersum::Method;
        ///
        /// assert_eq!("central-factorial".parse(), Ok(Method::CentralFactorial));
        /// assert_eq!(Method::default().to_string(), "auto");
        /// ```
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            /// The fastest route for each job. Over a fixed-width type, it overflows only if the sum does.
            #[default]
            Auto,
            /// Adds the powers one by one.
            Naive,
            $($(#[$doc])* $Variant,)*
        }

        impl Method {
            /// Every method.
            ///
            /// ```
            /// assert!(powersum::Method::ALL.contains(&powersum::Method::Eulerian));
            /// ```
            pub const ALL: &[Self] = &[Self::Auto, Self::Naive, $(Self::$Variant,)*];

            /// Its name, as the command line and [`FromStr`](core::str::FromStr) read it.
            ///
            /// ```
            /// assert_eq!(powersum::Method::StirlingRising.name(), "stirling-rising");
            /// ```
            pub const fn name(self) -> &'static str {
                match self {
                    Self::Auto => "auto",
                    Self::Naive => "naive",
                    $(Self::$Variant => $name,)*
                }
            }

            /// `None` for the two methods that are not one formula.
            pub(crate) fn recipe<T: crate::Integer>(self) -> Option<Recipe<T>> {
                match self {
                    Self::Auto | Self::Naive => None,
                    $(Self::$Variant => {
                        Some(Recipe { coefficients: $module::coefficients, sum: $module::sum, cost: $module::cost })
                    })*
                }
            }
        }
    };
}
pub(super) use methods;

impl core::fmt::Display for super::Method {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}

impl core::str::FromStr for super::Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, "method", Self::ALL, Self::name)
    }
}

/// The one of `all` that is called `text`, or an error that lists them.
pub fn by_name<T: Copy>(text: &str, kind: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T> {
    all.iter().copied().find(|&choice| name(choice) == text).ok_or_else(|| {
        let names: Vec<&str> = all.iter().copied().map(name).collect();
        Error::parse(format!("there is no {kind} called {text:?}; choose from {}", names.join(", ")))
    })
}
