#![no_main]

use expr::{Dialect, Graph, Node, Tables};

// The input is a table. It is applied to the sum of its own left sides.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut graph = Graph::default();
    graph.set_dialect(Dialect::ALL[text.len() % Dialect::ALL.len()]);
    if text.len().is_multiple_of(3) {
        graph.set("d", "4 - 2*eps").unwrap();
    }
    let mut tables = Tables::default();
    if tables.read(&graph, "table", text.into()).is_err() {
        return;
    }
    let symbols: Vec<Node> = tables.symbols().map(|name| graph.variable(name)).collect();
    let amplitude = graph.sum(symbols);
    let Ok(inserted) = graph.insert(&tables, &[amplitude]) else { return };
    let mut masters = graph.variables_in(&inserted.nodes).unwrap();
    masters.retain(|name| inserted.heads.iter().any(|head| head == expr::head_of(name)));
    let Ok(collected) = graph.collect(&inserted.nodes, &masters) else { return };

    // The terms add up to what was collected.
    let mut rest = inserted.nodes[0];
    for term in &collected[0] {
        let mut product = term.coefficient;
        for (name, exponent) in &term.monomial {
            let symbol = graph.variable(name);
            let power = graph.power(symbol, (*exponent).into()).unwrap();
            product = graph.mul(product, power);
        }
        rest = graph.sub(rest, product);
    }
    assert!(graph.is_zero(rest));
});
