//! The rows that lattice reduction works on, in two forms that give the same results.

/// An entry has at most this many bits, so that a multiple of it cannot overflow.
const MOST_BITS: u32 = 80;
/// A greater multiple is taken for a rounding error.
const LARGEST_MULTIPLE: f64 = 1e12;
/// Below this, sums and products of integers are exact in floating point, with a bit to spare.
const EXACT: f64 = (1u64 << 52) as f64;

pub(crate) trait Row {
    /// Appends the entries.
    fn to_floats(&self, floats: &mut Vec<f64>);
    /// Subtracts a whole multiple of another row, unless an entry might overflow.
    fn subtract(&mut self, multiple: f64, other: &mut Self) -> Option<()>;
}

impl Row for Vec<i128> {
    fn to_floats(&self, floats: &mut Vec<f64>) {
        floats.extend(self.iter().map(|&x| to_float(x)));
    }

    fn subtract(&mut self, multiple: f64, other: &mut Self) -> Option<()> {
        let whole = whole_if_safe(multiple, self.iter().chain(&*other))?;
        self.iter_mut().zip(other).for_each(|(x, y)| *x -= whole * *y);
        Some(())
    }
}

/// A row with only its last entry long, as in a reduced basis that has gained a column. The others
/// are exact in floating point, where they take a fraction of the time.
pub(crate) struct ShortRow {
    short: Vec<f64>,
    /// A bound on those.
    height: f64,
    last: i128,
}

impl ShortRow {
    pub(crate) fn new(row: &[i128]) -> Option<Self> {
        let (&last, short) = row.split_last()?;
        let mut row =
            Self { short: short.iter().map(|&x| to_float(x)).collect(), height: 0.0, last };
        row.measure();
        (row.height < EXACT).then_some(row)
    }

    pub(crate) fn write_to(&self, row: &mut Vec<i128>) {
        row.clear();
        row.extend(self.short.iter().map(|&x| i128::from(x as i64)).chain([self.last]));
    }

    fn measure(&mut self) {
        // Floats that are not negative are in the order of their bits.
        self.height =
            f64::from_bits(self.short.iter().map(|x| x.abs().to_bits()).fold(0, u64::max));
    }
}

impl Row for ShortRow {
    fn to_floats(&self, floats: &mut Vec<f64>) {
        floats.extend_from_slice(&self.short);
        floats.push(to_float(self.last));
    }

    #[inline]
    fn subtract(&mut self, multiple: f64, other: &mut Self) -> Option<()> {
        let whole = whole_if_safe(multiple, [&self.last, &other.last])?;
        let height = |own: &Self, other: &Self| own.height + multiple.abs() * other.height;
        if height(self, other) >= EXACT {
            self.measure();
            other.measure();
        }
        self.height = Some(height(self, other)).filter(|&height| height < EXACT)?;
        self.short.iter_mut().zip(&other.short).for_each(|(x, y)| *x -= multiple * y);
        self.last -= whole * other.last;
        Some(())
    }
}

#[inline]
fn whole_if_safe<'a>(multiple: f64, entries: impl IntoIterator<Item = &'a i128>) -> Option<i128> {
    let is_unsafe =
        multiple.abs() > LARGEST_MULTIPLE || entries.into_iter().any(|x| x.abs() >> MOST_BITS > 0);
    (!is_unsafe).then(|| i128::from(multiple as i64))
}

#[inline]
fn to_float(x: i128) -> f64 {
    i64::try_from(x).map_or_else(|_| ((x >> 32) as i64) as f64 * 4_294_967_296.0, |x| x as f64)
}
