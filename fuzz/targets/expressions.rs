#![no_main]

use expr::{BlackBox, Dialect, Graph, Node, Probes, Zp};

// The length picks the dialect and the settings, so that any file is a good first input.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut graph = Graph::default();
    graph.set_dialect(Dialect::ALL[text.len() % Dialect::ALL.len()]);
    if text.len().is_multiple_of(3) {
        graph.set_imaginary("I").unwrap();
        graph.set("s", "1 - t").unwrap();
    }
    let _ = graph.symbol(text);
    let _ = graph.clone().parse_either(text);
    let Ok(document) = graph.read("input", text) else { return };
    let nodes: Vec<Node> = document.statements.iter().map(|statement| statement.node).collect();
    let variables = graph.variables();
    for name in &variables {
        assert!(Graph::name_of(name).is_some(), "{name} cannot be read back");
        expr::arguments_of(name);
    }
    let mut probes = Probes::new(Zp::new(1_000_000_007).unwrap(), variables.len());
    probes.push(&Vec::from_iter(2..2 + variables.len() as u64));
    graph.compile(&nodes, &variables).unwrap().evaluate(&probes).unwrap();
    graph.worth_collecting(&nodes).unwrap();
    graph.split_imaginary(&nodes).unwrap();
    if let Some(first) = variables.first() {
        let _ = graph.series(&nodes, first, 1);
    }
});
