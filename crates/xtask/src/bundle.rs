//! Links the site's few ES modules into one file, so that a build needs no Node.
//!
//! Each imported module becomes a function that runs once and returns its exports. Statements
//! must start a line, and these forms are understood:
//!
//! ```js
//! import { a, b as c } from "./file.js";
//! import * as all from "#bindings"; // wasm-bindgen's output
//! export function a() {}            // also async function, class and const
//! export { a, b as c };
//! ```

use crate::paths;
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};

/// The text of `entry` and of everything that it imports, as one module without comment lines.
pub fn link(entry: &Path) -> Result<String> {
    link_with(entry, &|path| Ok(fs::read_to_string(path)?))
}

type Read<'a> = &'a dyn Fn(&Path) -> Result<String>;

fn link_with(entry: &Path, read: Read) -> Result<String> {
    let mut linker = Linker { read, linked: Vec::new(), open: Vec::new(), text: String::new() };
    let module = linker.translate(entry)?;
    let exports = list(&module.exports, |(local, public)| format!("{local} as {public}"));
    let notice = "/*! Path Memory. Licensed under MIT OR Apache-2.0. */";
    Ok(format!("{notice}\n{}{}export {{ {exports} }};\n", linker.text, module.body))
}

#[derive(Default)]
struct Module {
    body: String,
    /// Each name inside the module, with its name outside.
    exports: Vec<(String, String)>,
}

struct Linker<'a> {
    read: Read<'a>,
    /// The modules in `text`. The one at index `i` is the constant `$i`.
    linked: Vec<PathBuf>,
    /// The chain of imports being followed.
    open: Vec<PathBuf>,
    text: String,
}

impl Linker<'_> {
    /// Adds a module unless it is there, and returns the constant that holds its exports.
    fn include(&mut self, path: &Path) -> Result<String> {
        if let Some(index) = self.linked.iter().position(|linked| linked == path) {
            return Ok(format!("${index}"));
        }
        let Module { body, exports } = self.translate(path)?;
        let name = format!("${}", self.linked.len());
        let exports = list(&exports, |(local, public)| format!("{public}: {local}"));
        self.text += &format!("const {name} = (() => {{\n{body}return {{ {exports} }};\n}})();\n");
        self.linked.push(path.to_owned());
        Ok(name)
    }

    fn translate(&mut self, path: &Path) -> Result<Module> {
        ensure!(!self.open.iter().any(|open| open == path), "{} imports itself", path.display());
        self.open.push(path.to_owned());
        let module = (self.read)(path).and_then(|source| self.translate_source(path, &source));
        self.open.pop();
        module.with_context(|| format!("cannot link {}", path.display()))
    }

    fn translate_source(&mut self, path: &Path, source: &str) -> Result<Module> {
        let mut module = Module::default();
        let mut lines = code_lines(source).into_iter();
        while let Some(line) = lines.next() {
            if line.starts_with("import ") || line.starts_with("export {") {
                let mut statement = line.trim_end().to_owned();
                while !statement.ends_with(';') {
                    statement += " ";
                    statement += lines.next().context("a statement lacks its semicolon")?.trim();
                }
                let unknown = || format!("cannot read `{statement}`");
                match statement.strip_prefix("export ") {
                    Some(names) => module.exports.extend(renames(names).with_context(unknown)?),
                    None => module.body += &self.import(path, &statement).with_context(unknown)?,
                }
            } else if let Some(declaration) = line.strip_prefix("export ") {
                let name =
                    declared(declaration).with_context(|| format!("cannot read `{line}`"))?;
                module.exports.push((name.into(), name.into()));
                module.body += declaration;
            } else {
                module.body += line;
            }
            module.body.push('\n');
        }
        Ok(module)
    }

    fn import(&mut self, importer: &Path, statement: &str) -> Result<String> {
        let (names, source) =
            statement["import ".len()..].split_once(" from ").context("no from")?;
        let path = match source.trim_matches(['"', '\'', ';']) {
            "#bindings" => paths::bindings().join("bindings.js"),
            file => match file.strip_prefix("./") {
                Some(file) => importer.with_file_name(file),
                None => bail!("only ./ paths and #bindings can be imported"),
            },
        };
        let pattern = match names.strip_prefix("* as ") {
            Some(name) => name.to_owned(),
            None => {
                let names = renames(names).context("default imports are not supported")?;
                format!("{{ {} }}", list(&names, |(public, local)| format!("{public}: {local}")))
            }
        };
        Ok(format!("const {pattern} = {};", self.include(&path)?))
    }
}

/// The lines that are neither blank nor wholly comment. Those in a template literal all stay.
fn code_lines(source: &str) -> Vec<&str> {
    let (mut in_comment, mut in_template) = (false, false);
    let mut lines = Vec::new();
    for line in source.lines() {
        let mut code = line.trim();
        if !in_template {
            if in_comment || code.starts_with("/*") {
                let after = code.split_once("*/").map(|(_, after)| after.trim());
                in_comment = after.is_none();
                code = after.unwrap_or_default();
            }
            if code.is_empty() || code.starts_with("//") {
                continue;
            }
        }
        lines.push(if in_template { line } else { code });
        in_template ^= code.matches('`').count() % 2 == 1;
    }
    lines
}

/// Reads `{ a, b as c }` as the pairs (a, a) and (b, c).
fn renames(braced: &str) -> Option<Vec<(String, String)>> {
    let names = braced.trim_end_matches(';').strip_prefix('{')?.strip_suffix('}')?;
    let names = names.split(',').map(str::trim).filter(|name| !name.is_empty());
    let pairs = names.map(|name| name.split_once(" as ").unwrap_or((name, name)));
    Some(pairs.map(|(from, to)| (from.into(), to.into())).collect())
}

/// The name that a declaration introduces.
fn declared(declaration: &str) -> Option<&str> {
    let keywords = ["function ", "async function ", "class ", "const "];
    let rest = keywords.iter().find_map(|keyword| declaration.strip_prefix(keyword))?;
    rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().filter(|name| !name.is_empty())
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linked(files: &[(&str, &str)]) -> Result<String> {
        link_with(Path::new(files[0].0), &|path| {
            let file = files.iter().find(|(name, _)| Path::new(name) == path);
            Ok(file.context("no such file")?.1.to_owned())
        })
    }

    #[test]
    fn a_module_imported_twice_runs_once_and_first() {
        let text = linked(&[
            ("main.js", "import {\n  one as x,\n} from './a.js';\nimport * as b from \"./b.js\";"),
            ("a.js", "export const one = 1;"),
            ("b.js", "import { one } from './a.js';\nconst c = one;\nexport { c as default };"),
        ]);
        let expected = "const $0 = (() => {\nconst one = 1;\nreturn { one: one };\n})();\n\
            const $1 = (() => {\nconst { one: one } = $0;\nconst c = one;\n\n\
            return { default: c };\n})();\nconst { one: x } = $0;\nconst b = $1;\nexport {  };\n";
        assert_eq!(text.unwrap().split_once('\n').unwrap().1, expected);
    }

    #[test]
    fn comments_go_and_templates_stay() {
        let source = "/**\n * a `b\n */\n  /** @type {T} */ (x).y();\n// z\nf(`\n  // kept\n\n`);";
        assert_eq!(code_lines(source), ["(x).y();", "f(`", "  // kept", "", "`);"]);
    }

    #[test]
    fn what_cannot_be_linked_is_refused() {
        for (source, reason) in [
            ("import { a } from './main.js';", "imports itself"),
            ("import { a } from 'package';", "only ./ paths"),
            ("import a from './main.js';", "default imports"),
            ("export let a = 1;", "cannot read `export let"),
            ("export { a } from './b.js';", "cannot read `export {"),
        ] {
            let error = format!("{:#}", linked(&[("main.js", source)]).unwrap_err());
            assert!(error.contains(reason), "{error}");
        }
    }
}
