//! Lists of targets and masters as they are written, and what is remarked on.

use ffield::Sampler;
use linsolve::{Graph, Method, Reduction, Remark, Request, System};

const CHAIN: &str = "F[2,1]*(s)\nF[1,1]*(d-3)\n\nF[3,1]*(2*s)\nF[2,1]*(d-4)\nF[1,0]*(1)\n";

fn read(text: &str) -> (Graph, System) {
    let mut graph = Graph::default();
    let mut system = System::default();
    if text.contains(['=', '>']) {
        system.read_equations(&mut graph, "in", text, &["F"]).unwrap();
    } else {
        system.read_kira(&mut graph, "in", text).unwrap();
    }
    (graph, system)
}

fn names(system: &str, list: &str) -> Result<String, String> {
    let (graph, system) = read(system);
    let listed = system.read_list(&graph, "list", list).map_err(|error| error.to_string())?;
    let name = |listed: linsolve::Listed| listed.name.replace(char::is_whitespace, "");
    Ok(listed.into_iter().map(name).collect::<Vec<_>>().join(" "))
}

#[test]
fn every_form_of_a_list_is_read() {
    let lists = [
        "F[2,1]\r\nF[1,0]",
        "F[2, 1], F[1, 0];",
        "F[2,1]  # 3\n# none\nF[1,0]#1 line\n",
        "\u{feff}(* saved (* twice *) F[9,9] *)\n{F[2,\n  1], \\\n F[1,0]}",
        "targets = {F[2,1], // first\n F[1,0]};",
        "[\"F[2,1]\", 'F[1,0]']",
        "[F[2,1], F[1,0]]",
        "integrals:\n  - F[2,1]\n  - [F, 1, 0]",
        "[2,1]\n-[1,0]",
        "[[2,1],[1,0]]",
    ];
    for list in lists {
        assert_eq!(names(CHAIN, list).as_deref(), Ok("F[2,1] F[1,0]"), "{list}");
    }
    assert_eq!(names("7\n12*(a)", "[7, 12] Tuserweight[7]").as_deref(), Ok("7 12 Tuserweight[7]"));
    assert_eq!(names("a#7\nb@1", "a#7 #7\nb@1").as_deref(), Ok("a#7 b@1"));
}

#[test]
fn a_bad_list_is_refused_with_its_place() {
    let cases = [
        ("F[2,1]\n (* open", "list:2:2: this comment is never closed"),
        ("F[2,1]\nF[1,\n", "list:2:1: expected an unknown"),
        ("F[2,1]*(s)", "list:1:1: this list takes single unknowns"),
        ("\"F[2,1]", "list:1:1: this quote"),
    ];
    for (list, start) in cases {
        let message = names(CHAIN, list).unwrap_err();
        assert!(message.starts_with(start), "{message}");
    }
    assert!(names("F[1]\nG[1]", "[1]").unwrap_err().contains("family"));
}

fn reduce(system: &str, target: &str, masters: &str) -> Result<(Graph, Reduction), String> {
    let (mut graph, mut system) = read(system);
    let listed = system.read_masters(&mut graph, "list", masters).map_err(|e| e.to_string())?;
    let mut request = Request::default();
    request.targets = Some(vec![target.into()]);
    request.masters = listed.into_iter().map(|master| master.name).collect();
    request.allow_unmentioned = true;
    let reduction = system.reduce_with(&mut graph, &request).map_err(|e| e.to_string())?;
    Ok((graph, reduction))
}

#[test]
fn masters_may_be_combinations() {
    let cases = [
        ("N[1] = (d-3)*F[1,1]", "N[1]/(d-3)"),
        ("{N -> s*F[2,1], F[1,0]}", "-N/(d-3)"),
        ("N[1] = s*F[1,1]\n  + F[1,0]\nF[1,0]", "(N[1]-F[1,0])/s"),
        ("a = F[1,0]; b = a + 2*F[1,1] + 1;", "(b-a-1)/2"),
        ("F[1,0]\n\nF[1,1]*(s)\nF[1,0] (-1) # second term\n", "(BASISLC[1]+F[1,0])/s"),
        ("F[1,0]*2\n# the next\nF[1,1]*s\nF[1,0]*2", "(BASISLC[2]-BASISLC[1])/s"),
    ];
    for (masters, expected) in cases {
        let (mut graph, reduction) = reduce(CHAIN, "F[1,1]", masters).unwrap();
        let mut rest = graph.parse_one(expected).unwrap();
        for (master, coefficient) in &reduction.rules[0].terms {
            let master = graph.parse_one(master.as_deref().unwrap_or("1")).unwrap();
            let term = graph.mul(master, *coefficient);
            rest = graph.sub(rest, term);
        }
        assert!(graph.is_zero(rest) && reduction.remarks.is_empty(), "{masters}");
    }
}

#[test]
fn a_bad_combination_is_refused_with_its_place() {
    let cases = [
        ("F[1,1] = F[1,0]", "list:1:1: F[1,1] is an unknown already"),
        ("N = F[1,1]\nN = F[1,0]", "list:2:1: N is an unknown already"),
        ("N = s", "list:1:1: the combination N holds no unknown"),
        ("N = F[1,1]^2", "list:1:4: a term is not linear"),
        ("s = F[1,1]", "in:1:8: a term is not linear"),
        ("F[1,1]*(s)\nF[1,0]", "list:2:1: a term of a combination needs a coefficient"),
        ("F[1,1]*s+1", "list:1:9: this `+` stands outside"),
        ("s*F[1,1]", "list:1:1: `s` is no unknown"),
    ];
    for (masters, start) in cases {
        let message = reduce(CHAIN, "F[1,1]", masters).unwrap_err();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn what_may_be_unexpected_is_remarked_on() {
    let remarks = |system, target, masters| reduce(system, target, masters).unwrap().1.remarks;
    let one = |name: &str| vec![name.to_string()];
    assert_eq!(remarks(CHAIN, "F[9, 9]", ""), [Remark::UnmentionedTargets(one("F[9,9]"))]);
    assert_eq!(remarks(CHAIN, "F[3,1]", "F[9,9]"), [Remark::UnmentionedMasters(one("F[9,9]"))]);
    assert_eq!(
        remarks(CHAIN, "F[3,1]", "F[1,1] F[2,1]"),
        [Remark::DependentMasters(one("F[2,1]"))]
    );
    assert_eq!(remarks("F[2]\nF[1]\n\nF[2]\nF[1]*2", "F[2]", ""), [Remark::AllVanish]);

    let tables =
        ["{F[1] -> s*F[2]}", "F[1] = s*F[2]; F[2] = F[2];", "F[1]*(-1)\nF[2]*s\n\nF[3]*(-1)\nF[2]"];
    for table in tables {
        let found = remarks(table, "F[2]", "");
        assert!(matches!(&found[..], [Remark::ReversedRule(_, name)] if name == "F[1]"), "{table}");
        assert_eq!(remarks(table, "F[1]", "F[2]"), []);
    }
    assert_eq!(remarks("{F[2] -> s*F[1], F[1] -> F[1]}", "F[2]", ""), []);
    assert_eq!(remarks("F[1] == s*F[2]", "F[2]", ""), []);
}

#[test]
fn only_a_comment_between_terms_is_remarked_on() {
    assert_eq!(read("# a\nF[2]\nF[1]\n# b\n\n# c\nF[3]\nF[1]\n# d").1.take_remarks(), []);
    let remarks = read("F[2]\nF[1]\n# next\n# one\nF[3]\nF[1]").1.take_remarks();
    assert!(matches!(&remarks[..], [Remark::CommentBetweenTerms(origin)] if origin.line == 3));
}

#[test]
fn a_coefficient_before_its_unknown_is_remarked_on() {
    let remarks = read("2*F[2]\n3*F[1]").1.take_remarks();
    assert!(matches!(&remarks[..], [Remark::CoefficientFirst(origin)] if origin.column == 3));
    assert_eq!(read("2*(m[1])\nF[3]*m[2]").1.take_remarks(), []);
}

#[test]
fn kiras_name_for_a_weight_is_that_weight() {
    let (_, reduction) = reduce("7\n3*(a)", "Tuserweight[7]", "N = 2*Tuserweight[3]").unwrap();
    assert_eq!(reduction.rules[0].target, "unknown[7]");
    assert_eq!(reduction.masters, ["N"]);
}

/// No text panics a reader, and whatever is read has the same rules by both methods.
#[test]
fn jumbled_texts_are_read_or_refused() {
    let words = "F[1,1] F[2,1] F[1,0] F[1,1]*(s)\n F[2,1]*(2)\n \n \n \r N = -> * · + - − ( ) (* *) [ ] \
                 { } , ; : # // \" ' \\ 1 7 s é j[a,{1}] @ \t \u{feff}";
    let words: Vec<&str> = words.split(' ').chain([" "]).collect();
    let mut sampler = Sampler::new(1);
    let mut jumble = || -> String {
        let length = sampler.below(9);
        (0..length).map(|_| words[sampler.below(words.len() as u64) as usize]).collect()
    };
    let (graph, system) = read(CHAIN);
    let cases = std::env::var("RANDOM_TEXTS").map_or(500, |count| count.parse().unwrap());
    for _ in 0..cases {
        let mut graph = graph.clone();
        let mut system = system.clone();
        let _ = system.read_kira(&mut graph, "in", &jumble());
        let _ = system.read_equations(&mut graph, "in", &jumble(), &["F"]);
        let names =
            |listed: Vec<linsolve::Listed>| listed.into_iter().map(|own| own.name).collect();
        let mut request = Request::default();
        request.allow_unmentioned = true;
        request.masters = system.read_masters(&mut graph, "in", &jumble()).map_or(vec![], names);
        request.targets = system.read_list(&graph, "in", &jumble()).ok().map(names);
        let [planned, plain] = [Method::Planned, Method::Plain].map(|method| {
            request.method = method;
            let rules = system.reduce_with(&mut graph, &request).map(|found| found.rules);
            let terms = rules.into_iter().flatten().flat_map(|rule| rule.terms);
            Vec::from_iter(terms.map(|(master, node)| (master, graph.sample(node))))
        });
        assert_eq!(planned, plain);
    }
}
