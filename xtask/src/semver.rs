//! Compares the public API with that of the release.

use std::path::{Path, PathBuf};

use crate::{Result, cargo, check_out, root, run, target_folder};

/// The commit whose API must keep working.
const RELEASED: &str = "a636f0e";
/// Its libraries. Later ones cannot break anything.
const LIBRARIES: &str =
    "ratrec ffield crt univariate thiele factor multivariate sparse engine expr linsolve";
/// What cargo-semver-checks reads.
const AS_JSON: &str = "-Z unstable-options --output-format json --document-private-items \
    --document-hidden-items --cap-lints allow";

pub(crate) fn check() -> Result {
    let folder = target_folder()?.join("semver");
    let clone = folder.join("release");
    check_out(RELEASED, &clone)?;
    let released = describe(&clone, &folder.join("released"))?;
    let current = describe(root(), &folder.join("current"))?;
    for library in LIBRARIES.split(' ') {
        let file = format!("{library}.json");
        let mut command = cargo("semver-checks --release-type minor");
        command.arg("--baseline-rustdoc").arg(released.join(&file));
        run(command.arg("--current-rustdoc").arg(current.join(&file)))?;
    }
    Ok(())
}

/// Writes the API of a tree's libraries, and gives the folder. Left to itself, cargo-semver-checks would
/// build all dependencies again for each library.
fn describe(tree: &Path, target: &Path) -> Result<PathBuf> {
    let mut command = cargo("doc --quiet --lib --no-deps");
    for library in LIBRARIES.split(' ') {
        let package =
            if library == "ratrec" { library.into() } else { format!("ratrec-{library}") };
        command.arg("--package").arg(package);
    }
    command.current_dir(tree).arg("--target-dir").arg(target);
    run(command.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", AS_JSON))?;
    Ok(target.join("doc"))
}
