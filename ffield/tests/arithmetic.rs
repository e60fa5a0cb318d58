//! Scalars against the notes' examples, and every kernel against plain 128-bit arithmetic.

use ffield::*;
use quickcheck::{Gen, QuickCheck};

fn fields() -> Vec<Zp> {
    let mut sampler = Sampler::new(7);
    let mut fields: Vec<Zp> = [2, 3, 7, 65537].map(|p| Zp::new(p).unwrap()).into();
    for bits in [31, 49, 50, 51, 63] {
        fields.extend([sampler.smooth_prime(bits), primes_below(1 << bits).next().unwrap()]);
    }
    fields.iter().flat_map(|zp| Kernel::available().map(|k| zp.with_kernel(k).unwrap())).collect()
}

/// Random elements, many of them at the edges where a lazy reduction would overflow.
fn elements(zp: &Zp, sampler: &mut Sampler, count: usize) -> Vec<u64> {
    let p = zp.modulus();
    let edges = [0, 1, p - 1, p / 2, (p / 2 + 1) % p];
    let mut element =
        |_| edges.get(sampler.below(10) as usize).copied().unwrap_or(sampler.below(p));
    (0..count).map(&mut element).collect()
}

fn mul_add(zp: &Zp, a: u64, b: u64, c: u64) -> u64 {
    ((a as u128 * b as u128 + c as u128) % zp.modulus() as u128) as u64
}

#[test]
fn euclid_tables_of_the_notes() {
    let table = EuclidTable::new(240, 46);
    assert_eq!(table.quotients, [5, 4, 1, 1, 2]);
    assert_eq!(table.remainders, [240, 46, 10, 6, 4, 2, 0]);
    assert_eq!(table.s, [1, 0, 1, -4, 5, -9, 23]);
    assert_eq!(table.t, [0, 1, -5, 21, -26, 47, -120]);
    assert_eq!(EuclidTable::new(15, 25).s, [1, 0, 1, -1, 2, -5]);
    assert_eq!(EuclidTable::new(15, 26).t, [0, 1, 0, 1, -1, 3, -4, 15]);
    assert_eq!(EuclidTable::new(34, 101).s, [1, 0, 1, -2, 3, -101]);
    assert_eq!(EuclidTable::new(69, 103).quotients, [0, 1, 2, 34]);
    assert_eq!(EuclidTable::new(36, 107).t, [0, 1, 0, 1, -1, 36]);
    assert_eq!(ex_gcd(46, 240), (2, 47, -9));
    assert_eq!(ex_gcd(11, 10), (1, 1, -1));
    let gcds = [(7, 13), (7, 14), (15, 25), (-15, 20), (-299, -13)].map(|(a, b)| ex_gcd(a, b).0);
    assert_eq!(gcds, [1, 7, 5, 5, 13]);
}

#[test]
fn bezout_identity_holds() {
    fn property(a: i32, b: i32) -> bool {
        let (a, b) = (i64::from(a), i64::from(b));
        let (g, s, t) = ex_gcd(a, b);
        g >= 0 && a * s + b * t == g && (g == 0 || (a % g == 0 && b % g == 0))
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).quickcheck(property as fn(_, _) -> _);
}

#[test]
fn inverses_modulo_eleven_and_none_for_zero() {
    let zp = Zp::new(11).unwrap();
    let inverses: Vec<u64> = (1..11).map(|a| zp.inv(a).unwrap()).collect();
    assert_eq!(inverses, [1, 6, 4, 3, 9, 2, 8, 7, 5, 10]);
    assert_eq!(zp.inv(0), None);
    assert_eq!(zp.rational(&Q.fraction(3, 7)), Some(2));
    assert_eq!(zp.rational(&Q.fraction(3, 22)), None);
    let thirds: Vec<_> =
        primes_from(100).take(3).map(|zp| zp.rational(&Q.fraction(1, 3))).collect();
    assert_eq!(thirds, [Some(34), Some(69), Some(36)]);
}

#[test]
fn only_primes_below_two_to_the_63_make_a_field() {
    for n in [0, 1, 4, 561, 3_215_031_751, (1 << 63) + 29] {
        assert_eq!(Zp::new(n).unwrap_err().modulus, n);
    }
    assert_eq!(primes_below(u64::MAX).next().unwrap().modulus(), (1 << 63) - 25);
}

#[test]
fn big_integers_reduce() {
    let n: BigInt = -BigInt::from(3).pow(500);
    for zp in fields() {
        assert_eq!(zp.big_integer(&n), zp.neg(zp.pow(zp.reduce(3), 500)));
        assert_eq!(zp.reduce(u64::MAX), u64::MAX % zp.modulus());
    }
}

#[test]
fn slice_operations_match_plain_arithmetic() {
    let sampler = &mut Sampler::new(1);
    for zp in fields() {
        for count in [0, 1, 3, 8, 33, 67, 500] {
            let (a, b) = (elements(&zp, sampler, count), elements(&zp, sampler, count));
            let (c, minus) = (sampler.below(zp.modulus()), zp.modulus() - 1);
            let check = |vector: &dyn Fn(&mut [u64]), scalar: &dyn Fn(u64, u64) -> u64| {
                let mut found = a.clone();
                vector(&mut found);
                let expected: Vec<u64> = a.iter().zip(&b).map(|(&a, &b)| scalar(a, b)).collect();
                assert_eq!(found, expected, "{zp:?} on {:?}", zp.kernel());
            };
            check(&|x| zp.add_assign(x, &b), &|a, b| mul_add(&zp, 1, b, a));
            check(&|x| zp.sub_assign(x, &b), &|a, b| mul_add(&zp, minus, b, a));
            check(&|x| zp.mul_assign(x, &b), &|a, b| mul_add(&zp, a, b, 0));
            check(&|x| zp.scale(x, &c), &|a, _| mul_add(&zp, a, c, 0));
            check(&|x| zp.add_scaled(x, &c, &b), &|a, b| mul_add(&zp, c, b, a));
            check(&|x| zp.invert_all(x), &|a, _| if a == 0 { 0 } else { zp.pow(a, minus - 1) });
            check(&|x| x.copy_from_slice(&zp.horner(&b, &a)), &|x, _| {
                b.iter().rev().fold(0, |sum, &c| mul_add(&zp, sum, x, c))
            });
            let dot = a.iter().zip(&b).fold(0, |sum, (&a, &b)| mul_add(&zp, a, b, sum));
            assert_eq!(zp.dot(&a, &b), dot);
        }
    }
}

#[test]
fn convolutions_match_the_schoolbook() {
    let sampler = &mut Sampler::new(2);
    for zp in fields() {
        for (m, n) in [(0, 5), (1, 1), (7, 90), (129, 129), (257, 300), (1030, 3), (700, 1500)] {
            let (a, b) = (elements(&zp, sampler, m), elements(&zp, sampler, n));
            let mut product = vec![0; m + n + 3];
            for (i, &a) in a.iter().enumerate() {
                for (j, &b) in b.iter().enumerate() {
                    product[i + j] = mul_add(&zp, a, b, product[i + j]);
                }
            }
            for range in [0..m + n + 3, 0..n, m.min(n)..m.max(n), m + n - 1..m + n + 2] {
                assert_eq!(zp.convolve(&a, &b, range.clone()), product[range], "{zp:?} {m} {n}");
            }
        }
    }
}

#[test]
fn long_sums_of_products_have_the_right_values() {
    let sampler = &mut Sampler::new(3);
    for zp in fields() {
        let [a, b] = [9000, 7390].map(|count| elements(&zp, sampler, count));
        let worst = vec![zp.modulus() - 1; 8000];
        let sum = zp.convolve_sums(&[&a, &b, &worst], &[&[(0, 1), (2, 2)]], 0..16389);
        let x = [sampler.below(zp.modulus())];
        let [a, b, worst, sum] = [&a, &b, &worst, &sum[0]].map(|c| zp.horner(c, &x)[0]);
        assert_eq!(sum, mul_add(&zp, a, b, zp.mul(worst, worst)));
    }
}

#[test]
fn programs_run_on_every_kernel_and_mark_poles() {
    use Step::*;
    let program = Program::new(vec![
        Input(0, 0),
        Constant(1, 0),
        Add(2, 0, 1),
        Mul(2, 2, 0),
        Sub(2, 2, 1),
        AddProduct(2, 2, 0, 0),
        SubProduct(2, 2, 0, 1),
        AddScaled(2, 2, 0, 0),
        Invert(0, 0),
        Scale(0, 0, 0),
        Output(1, 0),
        Output(0, 2),
    ]);
    let sampler = &mut Sampler::new(4);
    for zp in fields() {
        let (points, k) = (elements(&zp, sampler, 301), sampler.unit(&zp));
        let values = program.run(&[k], &Probes::from_columns(zp, 301, vec![points.clone()]));
        for (i, &x) in points.iter().enumerate() {
            let first = mul_add(&zp, zp.add(zp.add(x, x), k), x, zp.neg(k));
            assert_eq!(values.point(i), zp.div(k, x).map(|second| vec![first, second]));
        }
    }
}
