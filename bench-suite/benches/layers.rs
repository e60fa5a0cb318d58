//! The main operations of each crate.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use ffield::{BigInt, BlackBox, Field, Kernel, Probes, Q, Sampler, Zp};
use multivariate::Prober;
use univariate::{Nodes, Poly};

const EXPRESSION: &str = "((1+x+2*y+3*z)^15-1)/((x-y)^2*(5+y*z+x^3))";

fn field(bits: u32) -> Zp {
    Sampler::new(1).smooth_prime(bits)
}

fn units(zp: Zp, count: usize, seed: u64) -> Vec<u64> {
    Sampler::new(seed).units(&zp, count)
}

fn tape() -> expr::Tape {
    let mut graph = expr::Graph::default();
    let node = graph.parse_one(EXPRESSION).unwrap();
    graph.compile(&[node], &graph.variables()).unwrap()
}

fn time<T>(criterion: &mut Criterion, name: &str, mut work: impl FnMut() -> T) {
    criterion.bench_function(name, |bencher| bencher.iter(&mut work));
}

fn numbers(criterion: &mut Criterion) {
    for zp in Kernel::available().filter_map(|kernel| field(50).with_kernel(kernel)) {
        let (mut a, b, kernel) = (units(zp, 1024, 1), units(zp, 1024, 2), zp.kernel().name());
        time(criterion, &format!("ffield/{kernel}/1024 products"), || {
            zp.mul_assign(black_box(&mut a), &b)
        });
        time(criterion, &format!("ffield/{kernel}/1024 inverses"), || {
            zp.invert_all(black_box(&mut a))
        });
    }
    for bits in [100, 10_000] {
        let modulus = BigInt::from(3).pow(bits * 2 / 3);
        let residue = crt::Residue::new(BigInt::from(7).pow(bits), modulus).unwrap();
        time(criterion, &format!("crt/fraction/{bits} bits"), || residue.max_quotient(0));
    }
}

fn one_variable(criterion: &mut Criterion) {
    // A prime with no roots of unity for a direct transform is the harder case.
    let zp = Zp::new((1 << 50) - 27).unwrap();
    for degree in [1000, 100_000] {
        let [a, b] = [1, 2].map(|seed| Poly::new(zp, units(zp, degree + 1, seed)));
        time(criterion, &format!("univariate/product/{degree}"), || &a * &b);
        time(criterion, &format!("univariate/gcd/{degree}"), || a.gcd(&b));
        time(criterion, &format!("univariate/evaluation/{degree}"), || {
            Nodes::new(zp, b.coefficients()).evaluate(&a)
        });
    }
    let points: Vec<(u64, u64)> = units(zp, 1000, 1).into_iter().zip(units(zp, 1000, 2)).collect();
    time(criterion, "thiele/fit/1000", || thiele::fit(zp, &points, 0));

    let random = Poly::new(field(60), units(field(60), 1001, 1));
    time(criterion, "factor/60-bit prime/1000", || factor::modular::factor(&random));
    let split = Poly::from_roots(zp, &units(zp, 10_000, 1));
    time(criterion, "factor/roots/10000", || factor::modular::roots(&split));
    let cyclotomic = &Poly::monomial(Q, 105) - &Poly::monomial(Q, 0);
    time(criterion, "factor/x^105-1", || factor::rational::factor(&cyclotomic));
}

fn several_variables(criterion: &mut Criterion) {
    let (zp, tape) = (field(50), tape());
    let terms = units(zp, 10_000, 1);
    time(criterion, "sparse/berlekamp-massey/10000", || sparse::Recurrence::new(zp).extend(&terms));
    time(criterion, "sparse/vandermonde/10000", || {
        sparse::Vandermonde::new(zp, &terms).map(|system| system.solve(&terms))
    });
    let mut oracle = |probes: &Probes| tape.evaluate(probes);
    time(criterion, "multivariate/auxiliary t", || {
        multivariate::auxiliary_t(&mut Prober::new(&mut oracle, zp, 3, 1))
    });
    time(criterion, "sparse/zippel", || sparse::zippel(&mut Prober::new(&mut oracle, zp, 3, 1)));
    let mut options = engine::Options::default();
    (options.seed, options.threads) = (Some(1), Some(1));
    time(criterion, "engine/reconstruct", || engine::reconstruct(&tape, &options));
}

fn black_boxes(criterion: &mut Criterion) {
    let sum: String = (1..=10_000).map(|n| format!("+{n}*x^{}*y^{}", n % 100, n / 100)).collect();
    time(criterion, "expr/parse/10000 terms", || expr::Graph::default().parse_one(&sum));
    let (zp, tape) = (field(50), tape());
    let probes = Probes::from_columns(zp, 1024, (0..3).map(|seed| units(zp, 1024, seed)).collect());
    time(criterion, "expr/1024 probes", || tape.evaluate(&probes));

    let chain: String = (2..2000)
        .map(|n| format!("T[{n}]*({n}*m)\nT[{}]*(d-{n})\nT[{}]\n\n", n - 1, n - 2))
        .collect();
    time(criterion, "linsolve/2000 equations", || {
        let (mut graph, mut system) = (expr::Graph::default(), linsolve::System::default());
        system
            .read_kira(&mut graph, "chain", &chain)
            .and_then(|()| system.reduce(&mut graph, None, &[]))
    });
}

fn main() {
    let second = Duration::from_secs(1);
    let criterion =
        Criterion::default().sample_size(10).warm_up_time(second / 4).measurement_time(second);
    let mut criterion = criterion.configure_from_args();
    for layer in [numbers, one_variable, several_variables, black_boxes] {
        layer(&mut criterion);
    }
    criterion.final_summary();
}
