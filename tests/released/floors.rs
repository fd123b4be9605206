//! Floors, ceilings and remainders.

use powersum::{Options, Result, Term};

#[test]
fn a_term_may_be_rounded() -> Result<()> {
    let k = Term::index();
    let term = (10 / &k).floor() + (10 / &k).ceil() + k.mod_floor(-3);
    assert_eq!(term, "floor(10/k) + ceil(10/k) + k%-3".parse()?);
    assert_eq!(term.to_string(), "floor(10/k) + ceil(10/k) + mod(k, -3)");
    assert_eq!(term.sum(1..=4).compute(&Options::new())?.to_string(), "37");
    Ok(())
}
