//! From the list of methods to the `Method` and `Form` enums, and their dispatch.

use alloc::{format, vec::Vec};

use super::prelude::*;
use crate::error::Error;

/// The three functions of a method's file.
#[derive(Clone)]
pub struct Recipe<T> {
    pub coefficients: fn(u32, u32, &mut Meter) -> Result<ScaledRow<T>>,
    pub sum: SumFn<T>,
    pub cost: fn(SumSize) -> MethodCosts,
}

type SumFn<T> = fn(u32, &ScaledRow<T>, &Int<T>, &mut Meter) -> Result<Int<T>>;

/// An enum whose variants have names.
macro_rules! named {
    ($(#[$doc:meta])* $Enum:ident $kind:literal { $($(#[$each:meta])* $Variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $Enum {
            $($(#[$each])* $Variant,)*
        }

        impl $Enum {
            #[doc = concat!("Every ", $kind, ".")]
            pub const ALL: &[Self] = &[$(Self::$Variant,)*];

            /// Its name. [`FromStr`](core::str::FromStr) and the command line read it in any case,
            /// and with `_` for `-`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => $name,)*
                }
            }
        }

        impl core::fmt::Display for $Enum {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }

        impl core::str::FromStr for $Enum {
            type Err = crate::Error;

            fn from_str(text: &str) -> Result<Self, crate::Error> {
                registry::by_name(text, $kind, Self::ALL, Self::name)
            }
        }
    };
}
pub(super) use named;

/// Each entry is a method, and with a `form` also the form of the same name.
macro_rules! methods {
    ($($(#[$doc:meta])* $Variant:ident = $name:literal in $module:ident $(, form $form:literal)?;)*) => {
        registry::named! {
            /// How to compute a sum. All methods give the same value.
            ///
            /// ```
            /// use powersum::Method;
            ///
            /// assert_eq!("Central_Factorial".parse(), Ok(Method::CentralFactorial));
            /// assert_eq!(Method::StirlingRising.name(), "stirling-rising");
            /// assert_eq!(Method::ALL[0], Method::default());
            /// ```
            Method "method" {
                /// The fastest route for each job. Over a fixed-width type, it overflows only if
                /// the sum does.
                #[default]
                Auto = "auto",
                /// Adds the powers one by one.
                Naive = "naive",
                $($(#[$doc])* $Variant = $name,)*
            }
        }

        registry::named! {
            /// A way to write `S_m(n) = 1^m + … + n^m`. Each variant says what its coefficients
            /// are, with `h = ⌈m/2⌉`.
            ///
            /// ```
            /// assert_eq!("stirling-rising".parse(), Ok(powersum::Form::StirlingRising));
            /// ```
            Form "form" {
                /// A polynomial in n. The coefficients of n^0 to n^(m+1).
                #[default]
                Expanded = "expanded",
                /// With the factors n, n + 1 and 2n + 1 taken out. The integer coefficients of the
                /// factor that is left, from n^0 up; for m ≤ 3 that factor is 1.
                Factored = "factored",
                $($(#[doc = $form] $Variant = $name,)?)*
            }
        }

        impl Method {
            /// `None` for the two methods that are not one formula.
            #[inline(always)]
            pub(crate) fn recipe<T: crate::Integer>(self) -> Option<Recipe<T>> {
                match self {
                    Self::Auto | Self::Naive => None,
                    $(Self::$Variant => {
                        Some(Recipe { coefficients: $module::coefficients, sum: $module::sum, cost: $module::cost })
                    })*
                }
            }

            /// Its own form, or the expanded one if it has none.
            pub(crate) fn form(self) -> Form {
                self.name().parse().unwrap_or_default()
            }
        }
    };
}
pub(super) use methods;

/// The one of `all` that is called `text`, or an error that lists them.
pub fn by_name<T: Copy>(
    text: &str,
    kind: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T> {
    let spelled = text.replace('_', "-");
    let is_called = |&choice: &T| name(choice).eq_ignore_ascii_case(&spelled);
    if let Some(choice) = all.iter().copied().find(is_called) {
        return Ok(choice);
    }
    let names: Vec<&str> = all.iter().copied().map(name).collect();
    let names = names.join(", ");
    let text = format!("{text:.40}");
    Err(Error::parse(format!(
        "there is no {kind} called {text:?}; choose from {names}"
    )))
}
