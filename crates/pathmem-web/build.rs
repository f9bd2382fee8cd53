//! Joins the component's style sheets, without comments or layout, for `ui::dom` to include.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let mut styles = String::new();
    for name in ["base", "layout", "controls"] {
        let path = format!("../../www/styles/{name}.css");
        println!("cargo::rerun-if-changed={path}");
        styles += &fs::read_to_string(path)?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("styles.css"), squeeze(&styles))?;
    Ok(())
}

/// Enough for these sheets, whose quoted text holds no punctuation.
fn squeeze(styles: &str) -> String {
    let code = styles.split("*/").filter_map(|piece| piece.split("/*").next());
    let mut styles = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    for loose in ["{ ", " {", "} ", " }", "; ", ", ", ": "] {
        styles = styles.replace(loose, loose.trim());
    }
    styles.replace(";}", "}")
}
