#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut graph, mut system) = (expr::Graph::default(), linsolve::System::default());
    let read = if text.contains('=') {
        system.read_equations(&mut graph, "fuzz", text, &["x", "y"])
    } else {
        system.read_kira(&mut graph, "fuzz", text)
    };
    if read.is_ok() {
        let _ = system.reduce(&mut graph, None, &[]);
    }
});
