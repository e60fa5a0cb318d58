//! Generated workloads, as file names and texts. They use only `+ - * / ^ ( )`, so peers read them too.

use ffield::{BigInt, Sampler};

type File = (&'static str, String);

pub(crate) fn standard() -> Vec<File> {
    let random = &mut Random(Sampler::new(1));
    let [bubble, bubble_targets] = bubble(9);
    vec![
        ("dense-box.txt", random.dense_box(4, 10)),
        (
            "dense-simplex.txt",
            format!(
                "({}^14+{}^13)/({}^9+x1);",
                random.linear(4),
                random.linear(4),
                random.linear(4)
            ),
        ),
        ("sparse-polynomial.txt", format!("{};", random.sparse(12, 12, 1500, 20))),
        (
            "sparse-quotient.txt",
            format!("{}/{};", random.sparse(8, 8, 150, 20), random.sparse(8, 8, 100, 20)),
        ),
        ("partial-fractions.txt", random.partial_fractions(4, 10, 40, 1)),
        ("many-outputs.txt", random.partial_fractions(3, 12, 5, 300)),
        (
            "large-coefficients.txt",
            format!("{}/{};", random.sparse(3, 7, 200, 2000), random.sparse(3, 5, 40, 2000)),
        ),
        ("bubble.kira", bubble),
        ("bubble.targets", bubble_targets),
        // Two of the formulas of Klappert, Klein and Lange, arXiv:2004.01463.
        ("degree300.txt", "(x1^100+x2^200+x3^300)/(x1*x2*x3*x4*x5+(x1*x2*x3*x4*x5)^4);".into()),
        ("ratio20.txt", "((1+x1+x2+x3+x4)^20-1)/((1+x1+x2+x3+x4)^20-1+x1^20);".into()),
    ]
}

pub(crate) fn scaling() -> Vec<File> {
    let random = || Random(Sampler::new(2));
    let large = random().dense_box(4, 11);
    let small = joined(10_000, "", |k| format!("({}+x1)/(x2+{});\n", k + 7, k % 50 + 1));
    vec![
        ("mixed-both.txt", format!("{large}\n{small}")),
        ("mixed-large.txt", large),
        ("mixed-small.txt", small),
        ("terms-100000.txt", random().dense_box(4, 18)),
        ("terms-1000000.txt", random().dense_box(4, 32)),
        ("outputs-1000.txt", random().partial_fractions(3, 12, 4, 1000)),
        ("outputs-10000.txt", random().partial_fractions(3, 12, 4, 10_000)),
    ]
}

fn joined(count: usize, between: &str, part: impl FnMut(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<String>>().join(between)
}

struct Random(Sampler);

impl Random {
    fn up_to(&mut self, most: usize) -> usize {
        1 + self.0.below(most as u64) as usize
    }

    /// `first`, plus or minus `count` further terms.
    fn sum(
        &mut self,
        first: &str,
        count: usize,
        mut term: impl FnMut(&mut Self, usize) -> String,
    ) -> String {
        let signed =
            |index: usize| format!("{}{}", ["+", "-"][self.up_to(2) - 1], term(self, index));
        format!("({first}{})", joined(count, "", signed))
    }

    fn linear(&mut self, variables: usize) -> String {
        self.sum("1", variables, |random, v| format!("{}*x{}", random.up_to(3), v + 1))
    }

    /// A numerator with every monomial whose exponents are below `side`, and no factor.
    fn dense_box(&mut self, variables: usize, side: usize) -> String {
        let mut axis = |v: usize| {
            self.sum("1", side - 1, |random, e| {
                format!("{}*x{}^{}", random.up_to(30), v + 1, e + 1)
            })
        };
        let [first, second] = [(); 2].map(|()| joined(variables, "*", &mut axis));
        format!("({first}+3*{second})/(5+x1*x2^2-7*x3^3*x{variables});")
    }

    fn sparse(&mut self, variables: usize, degree: usize, terms: usize, bits: usize) -> String {
        self.sum("1", terms - 1, |random, _| {
            let digits =
                (0..bits / 20).fold(BigInt::ZERO, |high, _| (high << 20) + random.up_to(1 << 20));
            let power = |v: usize| match random.up_to(degree + 1) - 1 {
                0 => String::new(),
                exponent => format!("*x{}^{exponent}", v + 1),
            };
            format!("{digits}{}", joined(variables, "", power))
        })
    }

    /// Sums of fractions over one pool of linear denominators, as amplitudes are.
    fn partial_fractions(
        &mut self,
        variables: usize,
        pool: usize,
        terms: usize,
        outputs: usize,
    ) -> String {
        let pool: Vec<String> = (0..pool).map(|_| self.linear(variables)).collect();
        let fraction = |random: &mut Self, _| {
            let [a, b] = [(); 2].map(|()| &pool[random.up_to(pool.len()) - 1]);
            format!(
                "{}*x{}/({a}^{}*{b})",
                random.up_to(99),
                random.up_to(variables),
                random.up_to(2)
            )
        };
        joined(outputs, "", |_| self.sum("1", terms, fraction) + ";\n")
    }
}

/// The integration-by-parts identities of a one-loop bubble with two masses, and the integrals with
/// powers up to `most`.
fn bubble(most: i64) -> [String; 2] {
    let (mut system, mut targets) = (String::new(), String::new());
    for (a, b) in (-1..=most).flat_map(|a| (-1..=most).map(move |b| (a, b))) {
        for (own, other, mass, is_mirrored) in [(a, b, "ma", false), (b, a, "mb", true)] {
            let terms = [
                (own, other, format!("d-({})", 2 * own + other)),
                (own + 1, other, format!("({})*{mass}", -2 * own)),
                (own - 1, other + 1, format!("{}", -other)),
                (own, other + 1, format!("({other})*(1-ma-mb)")),
            ];
            let is_present = |(i, j, coefficient): &&(i64, i64, String)| {
                (*i > 0 || *j > 0) && coefficient != "0" && !coefficient.starts_with("(0)")
            };
            for &(i, j, ref coefficient) in terms.iter().filter(is_present) {
                let (i, j) = if is_mirrored { (j, i) } else { (i, j) };
                system += &format!("bubble[{i},{j}]*({coefficient})\n");
            }
            system.push('\n');
        }
        targets.extend(
            (a > 0 && b > 0 && (3..=most).contains(&(a + b))).then(|| format!("bubble[{a},{b}]\n")),
        );
    }
    [system, targets]
}
