#![no_main]

use expr::{BlackBox, Graph, Node, Probes, Zp};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut graph = Graph::default();
    let _ = Graph::name_of(text);
    let Ok(statements) = graph.parse(text) else { return };
    let (nodes, variables): (Vec<Node>, Vec<String>) =
        (statements.iter().map(|statement| statement.node).collect(), graph.variables());
    let mut probes = Probes::new(Zp::new(1_000_000_007).unwrap(), variables.len());
    probes.push(&Vec::from_iter(2..2 + variables.len() as u64));
    graph.compile(&nodes, &variables).unwrap().evaluate(&probes).unwrap();
    if let Some(first) = variables.first() {
        let _ = graph.series(&nodes, first, 1);
    }
});
