//! Exact numbers as people and spreadsheets write them.

use ffield::{BigInt, BigRational};
use num_traits::{Signed, Zero};

/// The largest power of ten in scientific notation.
const LARGEST_SCALE: i32 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// A number, and how many decimal places it was written with, less its power of ten.
pub(crate) struct Written {
    pub(crate) value: BigRational,
    places: i32,
    /// How many digits stand before a power of ten.
    mantissa: Option<usize>,
}

/// Reads an integer, a decimal or a quotient of those, with thousands grouped in threes or not at all.
pub(crate) fn parse(cell: &str, decimal: Decimal) -> Option<Written> {
    let Some((above, below)) = cell.split_once(['/', '⁄']) else {
        return parse_decimal(cell.trim(), decimal);
    };
    let (above, below) =
        (parse_decimal(above.trim(), decimal)?.value, parse_decimal(below.trim(), decimal)?.value);
    (!below.is_zero()).then(|| Written { value: above / below, places: 0, mantissa: None })
}

fn parse_decimal(text: &str, decimal: Decimal) -> Option<Written> {
    let [mark, grouping] = if decimal == Decimal::Point { ['.', ','] } else { [',', '.'] };
    let unsigned = text.strip_prefix(['-', '−', '–']);
    let (is_negative, text) =
        (unsigned.is_some(), unsigned.or(text.strip_prefix('+')).unwrap_or(text));
    let (digits, power) =
        text.split_once(['e', 'E']).map_or((text, None), |(digits, power)| (digits, Some(power)));
    let scale = power.map_or(Some(0), |power| {
        power
            .replace('−', "-")
            .parse::<i32>()
            .ok()
            .filter(|scale| scale.unsigned_abs() <= LARGEST_SCALE as u32)
    })?;
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<&str> =
        whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let all = groups.concat() + fraction;
    if groups.len() > 1 && !is_grouped || !all.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (integer, places) =
        (all.parse::<BigInt>().ok()?, i32::try_from(fraction.len()).ok()? - scale);
    let (integer, ten) =
        (if is_negative { -integer } else { integer }, BigInt::from(10).pow(places.unsigned_abs()));
    let value = if places > 0 { BigRational::new(integer, ten) } else { (integer * ten).into() };
    Some(Written { value, places, mantissa: power.map(|_| all.trim_matches('0').len()) })
}

impl Written {
    /// Whether digits seem to have been cut off: 1.23457E+15, or 0.3333333, which is within its last
    /// place of a fraction far simpler than chance would give.
    pub(crate) fn looks_rounded(&self) -> bool {
        if self.places < 0 {
            return self.mantissa.is_some_and(|digits| digits >= 3);
        }
        let unit = BigInt::from(10).pow(self.places as u32);
        if self.places < 4 || self.value.denom() * 100 <= unit {
            return false;
        }
        // A double prints with 15 to 17 digits, which exact data rarely has.
        let digits =
            (self.value.numer() * &unit / self.value.denom()).magnitude().to_string().len();
        let (mut rest, mut denominators) =
            (self.value.fract().abs(), [BigInt::zero(), BigInt::from(1)]);
        while !rest.is_zero() && denominators[1].pow(2) * 100 <= unit {
            let scaled = &self.value * &denominators[1];
            if denominators[1] > BigInt::from(2)
                && (&scaled - scaled.round()).abs() * &unit < denominators[1].clone().into()
            {
                return true;
            }
            let inverse = rest.recip();
            denominators = [
                denominators[1].clone(),
                inverse.to_integer() * &denominators[1] + &denominators[0],
            ];
            rest = inverse.fract();
        }
        (15..=17).contains(&digits) && self.places >= 10
    }
}
