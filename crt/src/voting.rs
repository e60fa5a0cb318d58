//! Fractions from several residues that are not simply trusted.

use num_rational::BigRational;

use crate::{Error, Residue};

/// The first fraction that three residues in a row give by Wang's bound, each on its own.
///
/// The moduli are not combined, so each must exceed twice the square of the fraction's terms.
pub fn three_agree(residues: impl IntoIterator<Item = Residue>) -> Option<BigRational> {
    let mut guess = None;
    let mut streak = 0;
    for residue in residues {
        let next = residue.wang();
        streak = if next.is_some() && next == guess { streak + 1 } else { 1 };
        guess = next;
        if streak == 3 {
            return guess;
        }
    }
    None
}

/// The fraction that most of the residues have, and the positions of those that are wrong.
///
/// If the wrong residues' moduli multiply to W, Euclid's algorithm meets the pair (W·r, W·s). So
/// the right moduli must multiply to more than W·|r|·s, by the margin that `confidence` asks for in
/// [`Residue::max_quotient`].
///
/// ```
/// use crt::{Field, Residue, Zp};
///
/// let fraction = "22/7".parse()?;
/// let mut residues = Vec::new();
/// for prime in [1_000_003, 1_000_033, 1_000_037, 1_000_039] {
///     residues.push(Residue::new(Zp::new(prime)?.rational(&fraction).unwrap(), prime)?);
/// }
/// residues[2] = Residue::new(5, 1_000_037)?;
/// assert_eq!(crt::outvote(&residues, 10)?, Some((fraction, vec![2])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn outvote(
    residues: &[Residue],
    confidence: u32,
) -> Result<Option<(BigRational, Vec<usize>)>, Error> {
    let all = residues.iter().try_fold(Residue::new(0, 1)?, |all, next| all.combine(next))?;
    // Zero has no quotient of its own: it ends the algorithm, with the pair (0, W).
    let right = crate::gcd(all.value(), all.modulus());
    let wrong = all.modulus() / &right;
    let zero = (right > (&wrong * &wrong) << confidence).then(|| (0.into(), 1.into()));
    Ok(all.before_largest_quotient(confidence).or(zero).map(|(r, s)| {
        let fraction = BigRational::new(r, s);
        let wrong = (0..residues.len()).filter(|&i| !residues[i].matches(&fraction)).collect();
        (fraction, wrong)
    }))
}
