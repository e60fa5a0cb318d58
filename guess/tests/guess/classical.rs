use guess::{BigInt, BigRational, Field, Q};

use crate::of_terms;

const GIVEN: usize = 40;
const CONTINUED: usize = 10;

fn int(n: i64) -> BigRational {
    Q.integer(n)
}

fn factorial(n: i64) -> BigRational {
    (1..=n).map(BigInt::from).product::<BigInt>().into()
}

fn choose(n: i64, k: i64) -> BigRational {
    if k < 0 || k > n { int(0) } else { num_integer::binomial(BigInt::from(n), k.into()).into() }
}

fn power(base: i64, exponent: i64) -> BigRational {
    int(base).pow(exponent as i32)
}

fn catalan(n: i64) -> BigRational {
    choose(2 * n, n) / int(n + 1)
}

fn sum(last: i64, term: impl Fn(i64) -> BigRational) -> BigRational {
    (0..=last).map(term).sum()
}

fn product(count: i64, factor: impl Fn(i64) -> i64) -> BigRational {
    (0..count).map(|k| int(factor(k))).product()
}

/// The ways to make `n` of these parts, in any order of theirs.
fn partitions(n: i64, parts: &[usize]) -> BigRational {
    let mut ways = vec![0; n as usize + 1];
    ways[0] = 1;
    for &part in parts {
        (part..ways.len()).for_each(|total| ways[total] += ways[total - part]);
    }
    int(ways[n as usize])
}

type Definition = fn(i64) -> BigRational;

const SEQUENCES: &[(&str, Definition)] = &[
    ("factorials", factorial),
    ("Catalan", catalan),
    ("harmonic", |n| sum(n, |k| int(k + 1).recip())),
    ("harmonic from 0", |n| sum(n - 1, |k| int(k + 1).recip())),
    ("alternating harmonic", |n| sum(n, |k| power(-1, k) / int(k + 1))),
    ("inverse squares", |n| sum(n, |k| power(k + 1, -2))),
    ("Leibniz", |n| sum(n, |k| power(-1, k) / int(2 * k + 1))),
    ("series of e", |n| sum(n, |k| factorial(k).recip())),
    ("central binomials", |n| choose(2 * n, n)),
    ("middle binomials", |n| choose(n, n / 2)),
    ("far binomials", |n| choose(2 * n, n - 6)),
    ("odd double factorials", |n| product(n, |k| 2 * k + 1)),
    ("double factorials", |n| product((n + 1) / 2, |k| n - 2 * k)),
    ("triple factorials", |n| product(n, |k| 3 * k + 1)),
    ("derangements", |n| sum(n, |k| power(-1, k) * factorial(n) / factorial(k))),
    ("arrangements", |n| sum(n, |k| factorial(n) / factorial(k))),
    ("left factorials", |n| sum(n - 1, factorial)),
    ("involutions", |n| sum(n / 2, |k| choose(n, 2 * k) * product(k, |j| 2 * j + 1))),
    ("Motzkin", |n| sum(n / 2, |k| choose(n, 2 * k) * catalan(k))),
    ("Riordan", |n| sum(n, |k| power(-1, n - k) * choose(n, k) * catalan(k))),
    ("Schröder", |n| sum(n, |k| choose(n + k, 2 * k) * catalan(k))),
    ("little Schröder", |n| {
        (sum(n, |k| choose(n + k, 2 * k) * catalan(k)) + int((n == 0).into())) / int(2)
    }),
    ("Delannoy", |n| sum(n, |k| choose(n, k) * choose(n + k, k))),
    ("central trinomials", |n| sum(n / 2, |k| choose(n, 2 * k) * choose(2 * k, k))),
    ("Apéry for ζ(3)", |n| sum(n, |k| (choose(n, k) * choose(n + k, k)).pow(2))),
    ("Apéry for ζ(2)", |n| sum(n, |k| choose(n, k).pow(2) * choose(n + k, k))),
    ("Franel", |n| sum(n, |k| choose(n, k).pow(3))),
    ("fourth powers of binomials", |n| sum(n, |k| choose(n, k).pow(4))),
    ("fifth powers of binomials", |n| sum(n, |k| choose(n, k).pow(5))),
    ("Domb", |n| sum(n, |k| choose(n, k).pow(2) * choose(2 * k, k) * choose(2 * (n - k), n - k))),
    ("Baxter", |n| {
        let triple = |k| choose(n + 2, k) * choose(n + 2, k + 1) * choose(n + 2, k + 2);
        sum(n, triple) / choose(n + 2, 1) / choose(n + 2, 2)
    }),
    ("ménage", |n| match n {
        0 => int(1),
        _ => sum(n, |k| {
            power(-1, k) * Q.fraction(2 * n, 2 * n - k) * choose(2 * n - k, k) * factorial(n - k)
        }),
    }),
    ("ternary trees", |n| choose(3 * n, n) / int(2 * n + 1)),
    ("planar maps", |n| int(2) * power(3, n) * catalan(n) / int(n + 2)),
    ("de Bruijn", |n| factorial(3 * n) / factorial(n).pow(3)),
    ("aerated Catalan", |n| if n % 2 == 0 { catalan(n / 2) } else { int(0) }),
    ("sums of Catalan", |n| sum(n, catalan)),
    ("partial permutations", |n| sum(n, |k| choose(n, k).pow(2) * factorial(k))),
    ("sets of lists", |n| sum(n, |k| choose(n, k) * factorial(n + 1) / factorial(k + 1))),
    ("Bessel", |n| sum(n, |k| factorial(n + k) / factorial(n - k) / factorial(k) / power(2, k))),
    ("Stirling cycles", |n| factorial(n) * sum(n - 1, |k| int(k + 1).recip())),
    ("n times n!", |n| int(n) * factorial(n)),
    ("n! + 2^n", |n| factorial(n) + power(2, n)),
    ("Fibonacci", |n| sum(n, |k| choose(n - k, k))),
    ("Pell", |n| sum(n, |k| choose(n, 2 * k + 1) * power(2, k))),
    ("Padovan", |n| sum(n, |k| choose(k, n - 2 * k))),
    ("Cullen", |n| int(n) * power(2, n) + int(1)),
    ("quarter squares", |n| int(n * n / 4)),
    ("partitions into four parts", |n| partitions(n, &[1, 2, 3, 4])),
    ("sums of fifth powers", |n| sum(n, |k| power(k, 5))),
];

#[test]
fn classical_sequences_are_continued() {
    for (name, term) in SEQUENCES {
        let terms: Vec<BigRational> = (0..(GIVEN + CONTINUED) as i64).map(term).collect();
        let found = of_terms(&terms[..GIVEN]).unwrap_or_else(|error| panic!("{name}: {error}"));
        let next = found.next(CONTINUED).unwrap().into_iter().filter_map(|(_, term)| term);
        assert_eq!(next.collect::<Vec<_>>(), terms[GIVEN..], "{name}");
    }
}

#[test]
fn primes_and_partitions_get_no_formula() {
    let primes: Vec<BigRational> =
        (2..).filter(|n| (2..*n).all(|d| n % d != 0)).take(60).map(int).collect();
    let parts: Vec<usize> = (1..60).collect();
    let partitions: Vec<BigRational> = (0..60).map(|n| partitions(n, &parts)).collect();
    for (name, terms) in [("primes", primes), ("partitions", partitions)] {
        // Shorter starts are those of other sequences too: 1, 1, 2, 3, 5 is Fibonacci's.
        let lengths = (10..=terms.len()).filter(|&length| of_terms(&terms[..length]).is_ok());
        assert_eq!(lengths.collect::<Vec<_>>(), [], "{name}");
    }
}

#[test]
fn the_pattern_of_two_values_is_no_formula() {
    for length in [24, 40, 64] {
        let thue_morse = (0..length).map(|n: i64| int((n.count_ones() % 2).into()));
        assert!(of_terms(&thue_morse.collect::<Vec<_>>()).is_err(), "{length}");
    }
}

#[test]
fn random_sequences_get_no_formula() {
    let mut sampler = ffield::Sampler::new(1);
    for round in 0..1000 {
        let length = 12 + sampler.below(29);
        let bound = [10, 100, 1000, 1_000_000][round % 4];
        let mut terms: Vec<BigRational> =
            (0..length).map(|_| int(sampler.below(bound) as i64)).collect();
        // Regular terms between random ones must not vouch for them.
        if round % 10 == 3 {
            terms.iter_mut().step_by(2).for_each(|term| *term = int(round as i64 % 3));
        }
        let terms_text: Vec<String> = terms.iter().map(ToString::to_string).collect();
        assert!(of_terms(&terms).is_err_and(|error| error.is_no_formula()), "{terms_text:?}");
    }
}
