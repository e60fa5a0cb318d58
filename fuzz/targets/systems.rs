#![no_main]

use linsolve::{Graph, Method, Request, System};

// A system, and after a `|` each its masters and its targets. Both methods must give the same rules.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut graph = Graph::default();
    let mut system = System::default();
    let mut parts = text.split('|');
    let equations = parts.next().unwrap_or_default();
    let read = if equations.contains(['=', '>']) {
        system.read_equations(&mut graph, "fuzz", equations, &["x", "y"])
    } else {
        system.read_kira(&mut graph, "fuzz", equations)
    };
    assert!(read.is_ok() || system.equations() == 0);

    let names = |listed: Vec<linsolve::Listed>| listed.into_iter().map(|own| own.name).collect();
    let mut request = Request::default();
    request.allow_unmentioned = true;
    let masters = system.read_masters(&mut graph, "masters", parts.next().unwrap_or_default());
    request.masters = masters.map(names).unwrap_or_default();
    let targets = parts.next().and_then(|list| system.read_list(&graph, "targets", list).ok());
    request.targets = targets.map(names);

    let [planned, plain] = [Method::Planned, Method::Plain].map(|method| {
        request.method = method;
        let rules = system.reduce_with(&mut graph, &request).map(|reduction| reduction.rules);
        let terms = rules.into_iter().flatten().flat_map(|rule| rule.terms);
        Vec::from_iter(terms.map(|(master, node)| (master, graph.sample(node))))
    });
    assert_eq!(planned, plain);
});
