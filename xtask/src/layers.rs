//! Which crate may depend on which.

use serde_json::Value;

/// Each crate may use those in its row, and what they may use.
const LAYERS: &[(&str, &[&str])] = &[
    ("ffield", &[]),
    ("crt", &["ffield"]),
    ("univariate", &["ffield"]),
    ("thiele", &["univariate"]),
    ("multivariate", &["thiele"]),
    ("factor", &["multivariate", "crt"]),
    ("sparse", &["factor"]),
    ("apart", &["sparse"]),
    ("engine", &["apart"]),
    ("guess", &["engine"]),
    ("external", &["engine"]),
    ("expr", &["ffield"]),
    ("linsolve", &["expr"]),
    ("ratrec", &["guess", "external", "linsolve"]),
    ("bench-suite", &["ratrec"]),
    ("command", &["ratrec"]),
    ("python", &["command"]),
    ("c", &["ratrec"]),
    ("xtask", &[]),
];

fn may_use(user: &str, used: &str) -> bool {
    let mut below = LAYERS.iter().filter(|(name, _)| *name == user).flat_map(|(_, below)| *below);
    below.any(|&lower| lower == used || may_use(lower, used))
}

fn name_of(package: &Value) -> &str {
    package["name"].as_str().unwrap_or_default().trim_start_matches("ratrec-")
}

/// Checks what `cargo metadata` says. Tests and examples may use any crate.
pub(crate) fn check(metadata: &Value) -> Result<(), String> {
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let dependencies = package["dependencies"].as_array().into_iter().flatten();
        let mut own = dependencies
            .filter(|dependency| dependency["path"].is_string() && dependency["kind"] != "dev")
            .map(name_of);
        if let Some(used) = own.find(|used| !may_use(name_of(package), used)) {
            return Err(format!("{} may not depend on {used}", name_of(package)));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_lower_layers_may_be_used() {
        let thiele_using = |name: &str| {
            let dependencies = serde_json::json!([{"name": name, "path": "."}, {"name": "rayon"}]);
            super::check(
                &serde_json::json!({"packages": [{"name": "ratrec-thiele", "dependencies": dependencies}]}),
            )
        };
        assert_eq!(thiele_using("ratrec-ffield"), Ok(()));
        assert_eq!(thiele_using("ratrec-crt"), Err("thiele may not depend on crt".into()));
    }
}
