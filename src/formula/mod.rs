//! A formula as data, and one renderer for each format.

mod coefficients;
mod expression;
mod latex;
mod terms;
mod text;

use alloc::{string::String, vec::Vec};
use core::{fmt, str::FromStr};

use num_bigint::BigInt;
use num_rational::Ratio;

use crate::error::{Error, Result};
use crate::methods::by_name;
use crate::options::Options;

/// A way to write `S_m(n) = 1^m + … + n^m`. Each variant says what its coefficients are, with `h = ⌈m/2⌉`.
///
/// ```
/// assert_eq!("stirling-rising".parse(), Ok(powersum::Form::StirlingRising));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// A polynomial in n. The coefficients of n^0 to n^(m+1).
    #[default]
    Expanded,
    /// With the factors n, n + 1 and 2n + 1 taken out. The integer coefficients of the factor that
    /// is left, from n^0 up; for m ≤ 3 that factor is 1.
    Factored,
    /// A polynomial in n(n+1). Faulhaber's f₁ to f_h.
    Faulhaber,
    /// A polynomial in n(n+1)/2. Faulhaber's F₁ to F_h.
    Triangular,
    /// A polynomial in n + 1. The Bernoulli numbers B₀ to B_m, with B₁ = −1/2.
    Bernoulli,
    /// A sum of C(n+1, k+1). The Stirling numbers of the second kind s(m,0) to s(m,m).
    Stirling,
    /// An alternating sum of C(n+k, k+1). The same Stirling numbers, without signs.
    StirlingRising,
    /// A sum of C(n+k+1, m+1). The Eulerian numbers a(m,0) to a(m,m−1), or a single 1 for m = 0.
    Eulerian,
    /// A sum of C(n+k, 2k). The central factorial numbers T(2h,0), T(2h,2), …, T(2h,2h).
    CentralFactorial,
}

impl Form {
    /// Every form.
    ///
    /// ```
    /// assert!(powersum::Form::ALL.contains(&powersum::Form::Factored));
    /// ```
    pub const ALL: &[Self] = &[
        Self::Expanded,
        Self::Factored,
        Self::Faulhaber,
        Self::Triangular,
        Self::Bernoulli,
        Self::Stirling,
        Self::StirlingRising,
        Self::Eulerian,
        Self::CentralFactorial,
    ];

    /// Its name, as the command line and [`FromStr`] read it.
    ///
    /// ```
    /// assert_eq!(powersum::Form::CentralFactorial.name(), "central-factorial");
    /// ```
    pub const fn name(self) -> &'static str {
        match self {
            Self::Expanded => "expanded",
            Self::Factored => "factored",
            Self::Faulhaber => "faulhaber",
            Self::Triangular => "triangular",
            Self::Bernoulli => "bernoulli",
            Self::Stirling => "stirling",
            Self::StirlingRising => "stirling-rising",
            Self::Eulerian => "eulerian",
            Self::CentralFactorial => "central-factorial",
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Form {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, "form", Self::ALL, Self::name)
    }
}

/// The formula for one power in one form.
///
/// It displays as one expression in `n` with explicit `*`, `^` and `binomial(a, b)`, which PARI/GP
/// and SymPy both read.
///
/// ```
/// use powersum::{Form, Formula};
///
/// let fourth = Formula::new(Form::Factored, 4)?;
/// assert_eq!(fourth.to_string(), "n*(n + 1)*(2*n + 1)*(3*n^2 + 3*n - 1)/30");
/// # Ok::<(), powersum::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    form: Form,
    power: u32,
    coefficients: Vec<Ratio<BigInt>>,
}

impl Formula {
    /// Computes the coefficients. They fill O(m² log m) bits, and take up to O(m³ log m) time.
    ///
    /// # Errors
    ///
    /// A refusal, if the job is over the default limits of [`Options`].
    ///
    /// ```
    /// use powersum::{Form, Formula};
    ///
    /// assert_eq!(Formula::new(Form::Expanded, 1)?.to_string(), "n^2/2 + n/2");
    /// assert!(Formula::new(Form::Expanded, 1_000_000).is_err());
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn new(form: Form, power: u32) -> Result<Self> {
        Self::new_with(form, power, &Options::new())
    }

    /// [`new`](Self::new) with options. The size limit applies to all the coefficients together.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    ///
    /// ```
    /// use powersum::{Form, Formula, Options};
    ///
    /// assert!(Formula::new_with(Form::Eulerian, 500, &Options::new().max_bits(10_000)).is_err());
    /// ```
    pub fn new_with(form: Form, power: u32, options: &Options) -> Result<Self> {
        Ok(Self { form, power, coefficients: coefficients::compute(form, power, options)? })
    }

    /// The coefficients that its [`Form`] describes, in lowest terms, zeros included.
    ///
    /// ```
    /// use powersum::{Form, Formula};
    ///
    /// let sixth = Formula::new(Form::Faulhaber, 6)?;
    /// let printed: Vec<String> = sixth.coefficients().iter().map(|f| f.to_string()).collect();
    /// assert_eq!(printed, ["1/21", "-1/7", "1/7"]);
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn coefficients(&self) -> &[Ratio<BigInt>] {
        &self.coefficients
    }

    /// The formula for LaTeX's math mode. `\binom` needs the amsmath package.
    ///
    /// ```
    /// use powersum::{Form, Formula};
    ///
    /// assert_eq!(Formula::new(Form::Factored, 1)?.to_latex(), r"\frac{n (n + 1)}{2}");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn to_latex(&self) -> String {
        latex::render(&terms::of(self))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::render(&terms::of(self)))
    }
}
