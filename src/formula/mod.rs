//! A formula as data, and one renderer for each format. The layers above print theirs here too.

mod evaluate;
pub mod expression;
pub mod latex;
pub mod layout;
pub mod printing;
pub mod text;

use alloc::{string::String, vec::Vec};
use core::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;

use self::printing::RenderFn;
use crate::arith::logarithm::log2;
use crate::error::{Error, Result};
use crate::job::meter::Cost;
use crate::job::options::Options;
use crate::methods::Form;
use crate::rows::coefficients;
use crate::seam::{self, Context};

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
    /// Where there is one, the coefficients and the values are residues.
    modulus: Option<BigUint>,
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
        Ok(Self {
            form,
            power,
            coefficients: coefficients::compute(form, power, options)?,
            modulus: None,
        })
    }

    /// The expanded form with residues for coefficients, within the default limits.
    pub(crate) fn expanded_modulo(power: u32, q: &BigUint) -> Result<Self> {
        let residues = seam::residue_row(Form::Expanded, power, q, &Options::new())
            .map_err(Error::in_power_sum)?;
        Ok(Self {
            form: Form::Expanded,
            power,
            coefficients: residues.into_iter().map(Ratio::from).collect(),
            modulus: Some(q.clone()),
        })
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
        self.render(latex::render, &mut Context::default())
            .unwrap_or_default()
    }

    /// [`to_latex`](Self::to_latex) with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    pub fn to_latex_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| {
            self.render(latex::render, cx)
        })
    }

    /// `to_string` with limits, progress and cancellation.
    ///
    /// # Errors
    ///
    /// A refusal or a cancellation.
    ///
    /// ```
    /// use powersum::{Form, Formula, Options};
    ///
    /// assert_eq!(Formula::new(Form::Factored, 1)?.to_string_with(&Options::new())?, "n*(n + 1)/2");
    /// # Ok::<(), powersum::Error>(())
    /// ```
    pub fn to_string_with(&self, options: &Options) -> Result<String> {
        Context::run(options, self.printing_cost(), |cx| {
            self.render(text::render, cx)
        })
    }

    fn render(&self, format: RenderFn, cx: &mut Context) -> Result<String> {
        let terms = layout::of(self.form, self.power.into(), &self.coefficients, None, cx)?;
        format(&terms, cx)
    }

    fn printing_cost(&self) -> Cost {
        let m = f64::from(self.power);
        let extra_bits = match self.form {
            // These forms print each coefficient times a factorial, of half the length of m! on
            // average.
            Form::Stirling | Form::StirlingRising | Form::CentralFactorial => m * log2(m) / 2.0,
            // The others scale it by a binomial coefficient at most.
            _ => m,
        };
        printing::cost(self.coefficients.iter(), extra_bits)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cx = &mut Context::default();
        let text = self.render(text::render, cx).map_err(|_| fmt::Error)?;
        f.pad(&text)
    }
}
