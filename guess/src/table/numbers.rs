//! Exact numbers as people and spreadsheets write them.

use ffield::{BigInt, BigRational};
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::exact::fraction;

/// The largest power of ten in scientific notation.
const LARGEST_SCALE: u32 = 10_000;
/// With fewer decimal places, exact numbers too often lie next to a simple fraction.
const FEWEST_SUSPECT_PLACES: i32 = 4;
/// No rounded fraction with a longer denominator is looked for.
const LONGEST_DENOMINATOR_BITS: u64 = 128;
const GROUP_MARKS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];
const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];

/// The mark between a number's whole part and its decimal places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// The parts of a decimal number. Finding them is cheap, however long the number is.
struct Numeral<'a> {
    is_negative: bool,
    /// The digits before the decimal mark, and their group marks.
    whole: &'a str,
    decimals: &'a str,
    /// The power of ten of scientific notation.
    power: Option<i32>,
    is_percentage: bool,
}

/// A number, and how precisely it was written.
pub(super) struct Written {
    pub(super) value: BigRational,
    pub(super) precision: Precision,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Precision {
    /// The decimal places, less the power of ten.
    pub(super) places: i32,
    /// The digits from the first that is not zero.
    pub(super) digits: usize,
    /// Whether digits seem to have been cut off.
    pub(super) looks_rounded: bool,
}

fn numerals(cell: &str, decimal: Decimal) -> Option<(Numeral<'_>, Option<Numeral<'_>>)> {
    match cell.split_once('/').or_else(|| cell.split_once('⁄')) {
        Some((above, below)) => {
            Some((Numeral::new(above, decimal)?, Some(Numeral::new(below, decimal)?)))
        }
        None => Some((Numeral::new(cell, decimal)?, None)),
    }
}

/// Whether a cell is a number under this mark.
pub(super) fn fits(cell: &str, decimal: Decimal) -> bool {
    numerals(cell, decimal).is_some()
}

/// Whether a cell is a number under either mark.
pub(super) fn is_number(cell: &str) -> bool {
    fits(cell, Decimal::Point) || fits(cell, Decimal::Comma)
}

/// Reads an integer, a decimal, a percentage or a quotient of those, with thousands grouped in
/// threes or not at all.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<Written> {
    let (above, below) = numerals(cell, decimal)?;
    let above = above.read()?;
    let Some(below) = below else { return Some(above) };
    let below = below.read()?.value;
    let value = fraction(above.value.numer() * below.denom(), above.value.denom() * below.numer())?;
    Some(Written { value, precision: Precision::default() })
}

/// The exact value of a text such as `-3/4`, `0.125`, `2e6` or `5%`.
pub fn number(text: &str) -> Option<BigRational> {
    parse(text, Decimal::Point).map(|written| written.value)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Numeral<'a> {
    fn new(text: &'a str, decimal: Decimal) -> Option<Self> {
        let text = text.trim();
        let bare = text.strip_suffix('%');
        let is_percentage = bare.is_some();
        let text = bare.unwrap_or(text).trim_matches(CURRENCIES).trim();
        let unsigned = text.strip_prefix(['-', '−', '–']);
        let is_negative = unsigned.is_some();
        let text = unsigned.or(text.strip_prefix('+')).unwrap_or(text);
        let text = text.trim_start_matches(CURRENCIES);
        if is_digits(text) {
            let integer =
                Self { is_negative, whole: text, decimals: "", power: None, is_percentage };
            return (!text.is_empty()).then_some(integer);
        }

        let (digits, power) = match text.split_once(['e', 'E']) {
            Some((digits, power)) => (digits, Some(power.replace('−', "-").parse::<i32>().ok()?)),
            None => (text, None),
        };
        let [mark, grouping] = if decimal == Decimal::Point { ['.', ','] } else { [',', '.'] };
        let (whole, decimals) = digits.split_once(mark).unwrap_or((digits, ""));
        let mut groups = whole.split(|c| c == grouping || GROUP_MARKS.contains(&c));
        let first = groups.next()?;
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3 && is_digits(group));
        let is_valid = is_digits(first)
            && (first.len() == whole.len() || is_grouped)
            && is_digits(decimals)
            && whole.len() + decimals.len() > 0
            && power.is_none_or(|power| power.unsigned_abs() <= LARGEST_SCALE);
        is_valid.then_some(Self { is_negative, whole, decimals, power, is_percentage })
    }

    fn read(&self) -> Option<Written> {
        let all = self.whole.bytes().chain(self.decimals.bytes());
        let all: Vec<u8> = all.filter(u8::is_ascii_digit).collect();
        let magnitude = BigInt::parse_bytes(&all, 10)?;
        let places = i32::try_from(self.decimals.len()).ok()? - self.power.unwrap_or(0)
            + if self.is_percentage { 2 } else { 0 };
        let leading_zeros = all.iter().take_while(|&&digit| digit == b'0').count();
        let trailing_zeros = all.iter().rev().take_while(|&&digit| digit == b'0').count();
        let digits = all.len() - leading_zeros;

        let unit = BigInt::from(10).pow(places.unsigned_abs());
        let (size, looks_rounded) = if places <= 0 {
            // 1.23457E+15 has lost digits, and 2E+15 need not have.
            ((magnitude * unit).into(), places < 0 && digits >= 3 + trailing_zeros)
        } else {
            let size = fraction(magnitude, unit.clone())?;
            // A double prints with 15 to 17 digits, which exact data rarely has.
            let is_double = (15..=17).contains(&digits) && places >= 10;
            let looks_rounded = places >= FEWEST_SUSPECT_PLACES
                && size.denom() * 100 > unit
                && (is_double || is_near_simple_fraction(&size, &unit));
            (size, looks_rounded)
        };
        let value = if self.is_negative { -size } else { size };
        Some(Written { value, precision: Precision { places, digits, looks_rounded } })
    }
}

/// Whether `size` is within 1/`unit` of a fraction far simpler than chance would give, as 0.3333333
/// is. Such a fraction is a convergent of the continued fraction.
fn is_near_simple_fraction(size: &BigRational, unit: &BigInt) -> bool {
    let mut remainders = [size.denom().clone(), size.numer() % size.denom()];
    let mut denominators = [BigInt::zero(), BigInt::one()];
    while !remainders[1].is_zero()
        && denominators[1].bits() <= LONGEST_DENOMINATOR_BITS
        && denominators[1].pow(2) * 100 <= *unit
    {
        // The convergent is off by the remainder over both denominators.
        let is_near = &remainders[1] * unit < &denominators[1] * size.denom();
        if is_near && denominators[1] > BigInt::from(2) {
            return true;
        }
        let (quotient, remainder) = remainders[0].div_rem(&remainders[1]);
        remainders = [std::mem::take(&mut remainders[1]), remainder];
        denominators = [denominators[1].clone(), quotient * &denominators[1] + &denominators[0]];
    }
    false
}

/// The index of the first number of a column that looks rounded.
///
/// Rounding cuts all numbers at one length. So one is excused if it belongs to a run whose places
/// and digits grow steadily, as the exact powers of 1.1 do.
pub(super) fn first_rounded(column: &[Precision]) -> Option<usize> {
    const RUN: usize = 4;
    let grows_steadily = |run: &[Precision]| {
        let gain = run[1].places - run[0].places;
        gain > 0
            && run.windows(2).all(|pair| {
                pair[1].places - pair[0].places == gain && pair[1].digits > pair[0].digits
            })
    };
    (0..column.len()).find(|&index| {
        let near = &column[index.saturating_sub(RUN - 1)..column.len().min(index + RUN)];
        column[index].looks_rounded && !near.windows(RUN).any(grows_steadily)
    })
}
