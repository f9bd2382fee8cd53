//! A short notation for the page's own equations, turned into MathML.
//!
//! Tokens are separated by spaces, and an operator comes before its arguments:
//!
//! | Notation | Meaning |
//! |---|---|
//! | `{ … }` | a group |
//! | `_ a b`, `^ a b`, `_^ a b c` | subscript, superscript, both |
//! | `frac a b`, `sqrt a`, `dot a`, `ddot a` | as in TeX |
//! | `*x` | a vector |
//! | `$` | the next of the user's formulas |
//! | `;` | a place where the line may break |
//!
//! Browsers do not break lines inside `<math>`, so each stretch between `;` is its own element.

use std::fmt::Write;

/// One equation, as a line that wraps. `formulas` are MathML.
pub fn line(notation: &str, formulas: &[&str]) -> String {
    let mut writer = Writer {
        tokens: notation.split(' ').filter(|token| !token.is_empty()).rev().collect(),
        formulas: formulas.iter().rev().copied().collect(),
        out: String::from("<div class=line><math>"),
    };
    while writer.item() {}
    writer.out + "</math></div>"
}

/// What is left to read, last first, and what has been written.
struct Writer<'a> {
    tokens: Vec<&'a str>,
    formulas: Vec<&'a str>,
    out: String,
}

impl Writer<'_> {
    /// Writes one item. Returns `false` at the end of a group or of the text.
    fn item(&mut self) -> bool {
        let Some(token) = self.tokens.pop() else { return false };
        match token {
            "}" => return false,
            "{" => self.element("mrow", usize::MAX),
            "_" => self.element("msub", 2),
            "^" => self.element("msup", 2),
            "_^" => self.element("msubsup", 3),
            "frac" => self.element("mfrac", 2),
            "sqrt" => self.element("msqrt", 1),
            "dot" | "ddot" => {
                self.out += "<mover accent=true>";
                self.item();
                self.out += if token == "dot" { "<mo>˙</mo>" } else { "<mo>¨</mo>" };
                self.out += "</mover>";
            }
            "$" => self.out += self.formulas.pop().unwrap_or_default(),
            ";" => self.out += "</math><math>",
            "," => self.out += "<mo>,</mo>",
            "~" => self.out += "<mspace width=.2em></mspace>",
            "(" | ")" | "|" | "⟨" | "⟩" | "/" | "′" => {
                self.leaf("mo", " stretchy=false lspace=0 rspace=0", token);
            }
            "*x" => self.leaf("mi", "", "𝐱"),
            "*k" => self.leaf("mi", "", "𝐤"),
            "*d" => self.leaf("mi", "", "𝐝"),
            "*F" => self.leaf("mi", "", "𝐅"),
            _ if token.starts_with(|c: char| c.is_ascii_digit()) => self.leaf("mn", "", token),
            _ if token.starts_with(char::is_alphabetic) => self.leaf("mi", "", token),
            _ => self.leaf("mo", "", token),
        }
        true
    }

    fn element(&mut self, tag: &str, items: usize) {
        let _ = write!(self.out, "<{tag}>");
        let _ = (0..items).all(|_| self.item());
        let _ = write!(self.out, "</{tag}>");
    }

    fn leaf(&mut self, tag: &str, attributes: &str, text: &str) {
        let _ = write!(self.out, "<{tag}{attributes}>{text}</{tag}>");
    }
}

#[cfg(test)]
mod tests {
    use super::line;

    #[test]
    fn operators_take_their_arguments_and_formulas_fill_in() {
        assert_eq!(
            line("_ C 1 ; ^ e { − t } $", &["<mi>y</mi>"]),
            "<div class=line><math><msub><mi>C</mi><mn>1</mn></msub></math><math><msup><mi>e</mi>\
             <mrow><mo>−</mo><mi>t</mi></mrow></msup><mi>y</mi></math></div>"
        );
    }
}
