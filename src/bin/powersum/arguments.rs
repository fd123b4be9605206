//! The command line.
//!
//! Clap prints the doc comments of the derived types as the help, so an edit to one changes what
//! users see. Numbers are kept as text, because reading one depends on the limits and may be slow.

use std::ffi::OsStr;
use std::str::FromStr;

use clap::builder::{EnumValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use powersum::{Form, Method, Options};

/// Exact sums of powers: 1^M + 2^M + … + N^M.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  powersum sum 10000 10^18
  powersum sum 'k^3/2^k' inf
  powersum sum -0.99 10^18 --digits 20
  powersum formula 4 --form factored
  powersum coefficients 30 --form bernoulli
  powersum stirling 26 10
  powersum compare 100 10^6"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print 1^M + 2^M + … + N^M, or the sum of any term in k
    #[command(after_help = "\
Numbers may be written as 1_000_000, 1,000,000, 1e6, 10^100, 2^64-1, 20! or 0xff.
A term has an index such as k, + - * / % ^ !, binomial(a,b), floor, ceil, and n for N.
Put quotes around it.
M may be real, and a term may have sqrt, exp, log, pi and e. N may be inf.
A sum that is not known to be a fraction needs --digits.
Each - in place of M, N, A or Q is a column of a table on standard input.

Examples:
  powersum sum 9 107
  powersum sum 3 4 --from -7
  powersum sum 4 11 --step 2
  powersum sum -1 10
  powersum sum '(2k-1)^3' 10^30
  powersum sum 'binomial(n,k)*k^2' 10
  powersum sum 'k^5*4^k' 10^18 --mod 2^64
  powersum sum 'k^2/2^k' inf
  powersum sum -2 inf --digits 30
  powersum sum -1 10^18 --digits 20
  powersum sum 10000 10^18 --verify
  seq 10 | powersum sum 2 -
  powersum sum - - --mod - < table.csv")]
    Sum(SumArguments),
    /// Print the formula for 1^M + … + n^M, or for the sum of a term
    #[command(after_help = "\
Examples:
  powersum formula 4
  powersum formula 4 --form factored
  powersum formula 'k^2*2^k' --from 0
  powersum formula '1/(k*(k+1))'
  powersum formula 'k/2^k' --form factored
  powersum formula '1/(n+k)'
  powersum formula 10 --form eulerian --format latex")]
    Formula(FormulaArguments),
    /// Print a formula's coefficients, one to a line, by rising index
    #[command(after_help = "\
Bernoulli numbers have B_1 = -1/2.

Examples:
  powersum coefficients 4
  powersum coefficients 30 --form bernoulli
  powersum coefficients 1000 --form eulerian --mod 998244353
  powersum coefficients 10 --form stirling --format json")]
    Coefficients {
        #[command(flatten)]
        choice: FormulaChoice,
        /// How to print them
        #[arg(long, default_value = "text", value_parser = variant_of::<CoefficientsFormat>())]
        format: CoefficientsFormat,
    },
    /// Print the Bernoulli number B_N, or the polynomial B_N at X
    #[command(after_help = "\
B_1 = -1/2.
Each - in place of N, X or Q is a column of a table on standard input.

Examples:
  powersum bernoulli 60
  powersum bernoulli 4 1/2
  powersum bernoulli 1000 --digits 10
  powersum bernoulli 10^6 --mod 998244353
  seq 0 10 | powersum bernoulli -")]
    Bernoulli {
        /// The index, 0 or more
        #[arg(value_name = "N", allow_hyphen_values = true)]
        n: String,
        /// A whole number, a fraction or a decimal
        #[arg(value_name = "X", allow_hyphen_values = true)]
        x: Option<String>,
        #[command(flatten)]
        value: NumberOptions,
    },
    /// Print the Stirling number s(N,K), of the second kind
    #[command(after_help = "\
s(N,K) counts the ways to split N things into K sets, none of them empty.
Each - in place of N, K or Q is a column of a table on standard input.

Examples:
  powersum stirling 26 10
  powersum stirling 1000 300 --digits 10
  powersum stirling 10^6 1000 --mod 998244353
  powersum stirling - - < table.csv")]
    Stirling(TriangleArguments),
    /// Print the Eulerian number a(N,K)
    #[command(after_help = "\
a(N,K) counts the permutations of N things that have K ascents, so a(N,0) = 1.
Each - in place of N, K or Q is a column of a table on standard input.

Examples:
  powersum eulerian 20 7
  powersum eulerian 1000 300 --digits 10
  powersum eulerian 10^6 1000 --mod 998244353
  seq 0 4 | powersum eulerian 5 -")]
    Eulerian(TriangleArguments),
    /// Time every method on one sum, and check that they agree
    #[command(after_help = "\
A method that would take more than a few seconds is skipped, unless --no-limit is given.

Examples:
  powersum compare 100 10^6
  powersum compare 2000 10^6 --threads 1")]
    Compare(CompareArguments),
    /// Print a script that completes powersum's arguments in a shell
    #[command(after_help = "\
Examples:
  source <(powersum completions bash)
  powersum completions fish > ~/.config/fish/completions/powersum.fish")]
    Completions {
        /// The shell
        #[arg(value_parser = variant_of::<clap_complete::Shell>())]
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct CommonOptions {
    /// Use at most T threads [default: one for each core]
    #[arg(long, global = true, value_name = "T", allow_negative_numbers = true, value_parser = parse_threads)]
    pub threads: Option<usize>,
    /// Lift the limits on size (2^30 bits), memory (2 GiB) and work (about ten minutes)
    #[arg(long, global = true)]
    pub no_limit: bool,
    /// Show no progress bar and no notes
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

impl CommonOptions {
    /// The library's options for these flags. To the library, 0 threads means one for each core.
    pub fn options(&self) -> Options<'static> {
        let options = Options::new().threads(self.threads.unwrap_or(0));
        if self.no_limit {
            options.no_limit()
        } else {
            options
        }
    }
}

fn parse_threads(text: &str) -> Result<usize, &'static str> {
    match text.trim().parse() {
        Ok(threads) if threads > 0 => Ok(threads),
        _ => Err("expected a number of threads, 1 or more"),
    }
}

#[derive(Args)]
pub struct SumArguments {
    /// A power, or a term such as 'k^2*2^k'
    #[arg(value_name = "M|TERM", allow_hyphen_values = true)]
    pub power: String,
    /// The last k, or inf
    #[arg(value_name = "N", allow_hyphen_values = true)]
    pub to: String,
    /// The first k
    #[arg(
        long,
        value_name = "A",
        default_value = "1",
        allow_hyphen_values = true
    )]
    pub from: String,
    /// Take A, A+S, … as far as N; a negative S counts down
    #[arg(
        long,
        value_name = "S",
        default_value = "1",
        allow_hyphen_values = true
    )]
    pub step: String,
    /// Take running totals R times over
    #[arg(
        long,
        value_name = "R",
        default_value = "1",
        allow_hyphen_values = true
    )]
    pub fold: String,
    /// Give the sum modulo Q, from 0 to Q-1
    #[arg(long = "mod", value_name = "Q", allow_hyphen_values = true)]
    pub modulus: Option<String>,
    /// Round the sum to D significant decimal digits
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    pub digits: Option<String>,
    /// Print the sums for each power from 0 to M, one to a line
    #[arg(long, conflicts_with_all = ["step", "fold", "digits", "method", "verify"])]
    pub all_powers: bool,
    /// How to compute it
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    pub method: Method,
    /// Check the result by an independent route
    #[arg(long)]
    pub verify: bool,
    /// How to print it
    #[arg(long, default_value = "text", value_parser = variant_of::<ValueFormat>())]
    pub format: ValueFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ValueFormat {
    Text,
    Hex,
    Json,
}

#[derive(Args)]
pub struct TriangleArguments {
    /// The row, 0 or more
    #[arg(value_name = "N", allow_hyphen_values = true)]
    pub n: String,
    /// The place in the row, from 0; outside the row, the number is 0
    #[arg(value_name = "K", allow_hyphen_values = true)]
    pub k: String,
    #[command(flatten)]
    pub value: NumberOptions,
}

// The options that `bernoulli`, `stirling` and `eulerian` share.
#[derive(Args)]
pub struct NumberOptions {
    /// Give the number modulo Q, from 0 to Q-1; fastest for a prime above N+1
    #[arg(long = "mod", value_name = "Q", allow_hyphen_values = true)]
    pub modulus: Option<String>,
    /// Round the number to D significant decimal digits
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    pub digits: Option<String>,
    /// How to print it
    #[arg(long, default_value = "text", value_parser = variant_of::<ValueFormat>())]
    pub format: ValueFormat,
}

#[derive(Args)]
#[command(mut_arg("power", |power| power.value_name("M|TERM").help("A power, or a term such as 'k^2*2^k'")))]
pub struct FormulaArguments {
    #[command(flatten)]
    pub choice: FormulaChoice,
    /// The first k
    #[arg(
        long,
        value_name = "A",
        default_value = "1",
        allow_hyphen_values = true
    )]
    pub from: String,
    /// Take running totals R times over
    #[arg(
        long,
        value_name = "R",
        default_value = "1",
        allow_hyphen_values = true
    )]
    pub fold: String,
    /// How to print it
    #[arg(long, default_value = "text", value_parser = variant_of::<FormulaFormat>())]
    pub format: FormulaFormat,
}

// The arguments that `formula` and `coefficients` share.
#[derive(Args)]
pub struct FormulaChoice {
    /// The power, 0 or more
    #[arg(value_name = "M", allow_hyphen_values = true)]
    pub power: String,
    /// Which formula
    #[arg(long, value_name = "NAME", default_value = "expanded", value_parser = one_of(Form::ALL, Form::name))]
    pub form: Form,
    /// Give each coefficient modulo P; fastest for a prime above M+1
    #[arg(long = "mod", value_name = "P", allow_hyphen_values = true)]
    pub modulus: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormulaFormat {
    Text,
    Latex,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CoefficientsFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct CompareArguments {
    /// The power, 0 or more
    #[arg(value_name = "M", allow_hyphen_values = true)]
    pub power: String,
    /// The last base
    #[arg(value_name = "N", allow_hyphen_values = true)]
    pub to: String,
}

/// Reads the name of one of the library's methods or forms.
fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = powersum::Error> + Copy + Send + Sync + 'static,
{
    let names = PossibleValuesParser::new(all.iter().copied().map(name));
    LooseNameParser(names.try_map(|text| text.parse::<T>()))
}

/// Reads a variant of an enum that clap knows the names of.
fn variant_of<T: ValueEnum + Send + Sync + 'static>() -> impl TypedValueParser<Value = T> {
    LooseNameParser(EnumValueParser::<T>::new())
}

/// Reads a name in any case, and with `_` for `-`.
#[derive(Clone)]
struct LooseNameParser<P>(P);

impl<P: TypedValueParser> TypedValueParser for LooseNameParser<P> {
    type Value = P::Value;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        name: &OsStr,
    ) -> Result<P::Value, clap::Error> {
        let name = name.to_string_lossy().to_lowercase().replace('_', "-");
        self.0.parse_ref(command, flag, name.as_ref())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}
