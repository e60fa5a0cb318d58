//! The facade, as a Rust program uses it.

use std::sync::{Arc, Mutex};

use ratrec::{
    BigRational, Closure, ErrorKind, Format, Fp, Function, Job, Options, Results, Solving, State,
    Stream, Zp, reconstruct, reconstruct_all,
};

fn job(options: &[(&str, &str)]) -> Job {
    let mut job = Job::default();
    options.iter().for_each(|(name, value)| job.set(name, value).unwrap());
    job
}

fn solving(unknowns: &str) -> Solving {
    let mut solving = Solving::default();
    solving.unknowns = Some(ratrec::parse_names(unknowns).unwrap());
    solving
}

#[test]
fn every_kind_of_result_is_stored_and_read_back() {
    let text = "f = (x+y)/((x-1)^2*(x+2*y)*e); g = M[1]^2*M[2]/(3*x) + e; 0";
    let all = [
        job(&[]).simplify(text),
        job(&[("factored", "true")]).simplify(text),
        job(&[("apart", "x")]).simplify(text),
        job(&[("apart", "x"), ("collect", "M")]).simplify(text),
        job(&[("series", "e:1"), ("series", "y:1")]).simplify(text),
        job(&[("modulus", "2147483647")]).simplify(text),
        job(&[("nested", "true")]).simplify("m = {{x, {}}, {1/x}}"),
        job(&[]).solve("a*x + y = z; x - y = 1", &solving("x,y,z")),
        job(&[]).roots("x^3-2*x", 5),
        job(&[]).guess("1 1 2 3 5 8 13", &Default::default()),
    ];
    for results in all.map(Result::unwrap) {
        let stored = results.format(Format::Json).unwrap();
        let read = Results::from_json(&stored).unwrap();
        assert_eq!(read.to_string(), results.to_string());
        assert_eq!(read.format(Format::Json).unwrap(), stored);
    }
}

#[test]
fn a_stream_gets_the_bytes_that_results_print() {
    let text: String = (0..600).rev().map(|k| format!("(x+y)^{}/{};", k % 30, k % 7 + 1)).collect();
    let kept = Job::default().simplify(&text).unwrap();
    for &format in Format::ALL {
        let written = Arc::new(Mutex::new(Vec::new()));
        let mut job = Job::default();
        job.stream = Some(Stream::new(format, written.clone()));
        let streamed = job.simplify(&text).unwrap();
        assert!(streamed.is_empty() && streamed.statistics().is_some());
        assert_eq!(*written.lock().unwrap(), kept.format(format).unwrap().into_bytes());
    }
}

#[test]
fn results_come_apart_into_terms() {
    let rules = job(&[]).solve("a*x = 2*y", &solving("x,y")).unwrap();
    let terms = rules.get("x").unwrap().terms();
    assert_eq!(terms[0].symbols(), [("y", 1)]);
    let half = BigRational::new(1.into(), 2.into());
    assert_eq!(terms[0].eval(&[BigRational::from_integer(4.into())]), Some(half));
    assert_eq!(rules.get("x").unwrap().function(), None);
    assert!(rules.remarks()[0].to_string().contains("masters"));

    let factors = job(&[]).factor("x^2/2 - 1/8").unwrap();
    assert_eq!(factors.item(0).unwrap().function(), Some("(4*x^2-1)/8".parse().unwrap()));
}

#[test]
fn errors_have_kinds() {
    let kind = |outcome: Result<Results, ratrec::Error>| outcome.unwrap_err().kind();
    assert_eq!(kind(job(&[]).simplify("(x")), ErrorKind::Input);
    assert_eq!(kind(job(&[("max-degree", "5")]).simplify("x^9+x")), ErrorKind::Limit);
    assert_eq!(kind(job(&[]).solve("x = 1; x = a", &solving("x"))), ErrorKind::Singular);
    assert_eq!(kind(job(&[]).guess("1 2 7", &Default::default())), ErrorKind::NoResult);
    let nowhere = Closure::new(1, 1, |_, x| vec![x[0] / 0]);
    assert_eq!(kind(job(&[]).reconstruct(&nowhere)), ErrorKind::Undefined);
}

#[test]
fn a_run_is_cancelled_from_another_thread() {
    let job = Job::default();
    let mut running = job.spawn(|job| job.simplify("(1+a+b+c+d+e+f+g)^60+a")).unwrap();
    while running.progress().is_none() {
        assert!(matches!(running.wait(Some(std::time::Duration::from_millis(5))), State::Working));
    }
    job.options.cancel.cancel();
    assert!(matches!(running.wait(None), State::Ended));
    assert_eq!(running.finish().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_checkpoint_tells_black_boxes_apart_by_their_values() {
    let folder = tempfile::tempdir().unwrap();
    let job = job(&[("checkpoint", folder.path().to_str().unwrap())]);
    let power = |k: i64| Closure::new(1, 1, move |_, x: &[Fp]| vec![x[0].pow(k)]);
    assert!(job.reconstruct(&power(2)).unwrap().remarks().is_empty());
    assert!(job.reconstruct(&power(2)).unwrap().remarks()[0].to_string().contains("resuming"));
    assert!(job.reconstruct(&power(3)).unwrap_err().to_string().contains("another problem"));
}

#[test]
fn a_name_must_print_as_one_factor() {
    let black_box = Closure::new(1, 1, |_, x| vec![x[0]]);
    let named = |name: &str| reconstruct_all(&[name], &black_box, &Options::default());
    for name in ["a+b", "2", "", "a b", "f(x"] {
        assert_eq!(named(name).unwrap_err().kind(), ErrorKind::Input, "{name}");
    }
    for name in ["x'", "\\mu", "s[1,2]", "f(a+b)"] {
        assert_eq!(named(name).unwrap()[0].to_string(), name);
    }
}

#[test]
fn empty_sums_and_products_are_zero_and_one() {
    // Σ_k Π_{j<k} (x+j) / (k+1), whose first product is empty.
    let rising = |x: Fp, k: i64| (0..k).map(|j| x + j).product::<Fp>();
    let f = reconstruct(["x"], |[x]| (0..3).map(|k| rising(x, k) / (k + 1)).sum()).unwrap();
    assert_eq!(f, "1 + x/2 + x*(x+1)/3".parse::<Function>().unwrap());

    let none: [Fp; 0] = [];
    let constant = reconstruct(["x"], |_| (none.iter().product::<Fp>() - 4).pow(-1)).unwrap();
    assert_eq!(constant.to_string(), "(-1)/(3)");
    let undefined = 1 / none.iter().sum::<Fp>();
    assert_eq!((Fp::new(Zp::new(7).unwrap(), 1) / undefined).value(), None);
}

#[test]
fn json_that_is_no_result_is_refused() {
    let head = r#"{"format":"ratrec-result","version":1,"variables":["x"],"#;
    for (rest, words) in [
        (r#""results":[{"numerator":[{"coefficient":"1","exponents":[]}]}]}"#, "one exponent"),
        (r#""results":[{"numerator":[{"coefficient":"1/0","exponents":[0]}]}]}"#, "not a fraction"),
        (r#""results":[{"denominator":[]}]}"#, "zero"),
        (r#""results":[{"power":1}]}"#, "without a series"),
        (r#""nesting":["{"],"results":[]}"#, "nesting"),
    ] {
        let error = Results::from_json(&format!("{head}{rest}")).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

/// The fixture is never regenerated.
#[test]
fn json_version_2() {
    let stored = Results::from_json(include_str!("fixtures/result-2.json")).unwrap();
    let expected = "m = {M[1]^2*Log[s]*e^(-1) + M[1]^2*Log[s]*e^(-1)*y + M[1]^2*Log[s]*(x) + M[1]^2*Log[s]*y*(x), {((1)/(x) + (-1)/(1+x))}};\n";
    assert_eq!(stored.to_string(), expected);
}

#[test]
fn the_option_series_takes_the_flags_list() {
    let expected = [("s[1,2]".to_string(), 1), ("eps".to_string(), -2)];
    assert_eq!(job(&[("series", "s[1,2]:1,eps:-2")]).symbolic.series, expected);
    assert!(Job::default().set("series", "eps:1,x").is_err());
}
