//! Turns text pasted from a paper, LaTeX, NumPy, MATLAB or Mathematica into plain spelling.
//!
//! Only the spelling changes. What is not understood is copied, for a parser to complain about.

use super::mathml::greek;
use crate::limits::MAX_NESTING;
use pathmem_text::{is_blank, narrow};
use std::ops::Range;

/// Text in plain spelling, which remembers where each byte came from.
pub(crate) struct Plain {
    pub text: String,
    origins: Vec<Range<usize>>,
}

impl Plain {
    pub fn new(source: &str) -> Self {
        let out = Self { text: String::new(), origins: Vec::with_capacity(source.len()) };
        let mut speller = Speller { source, at: 0, mark: 0, depth: 0, out };
        while speller.at < source.len() {
            speller.item();
        }
        speller.out
    }

    /// The bytes of the source that gave these bytes of the plain text.
    pub fn source_of(&self, span: Range<usize>) -> Range<usize> {
        let origins = &self.origins[span];
        let start = origins.iter().map(|origin| origin.start).min().unwrap_or(0);
        start..origins.iter().map(|origin| origin.end).max().unwrap_or(start)
    }
}

const RAISED: [&str; 2] =
    ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟᵃᵇᶜᵈᵉⁱᵏᵐⁿᵖʳˢᵗᵘˣʸᶻᵀᵅᵝᵞ", "0123456789+-()/abcdeikmnprstuxyzTαβγ"];
const LOWERED: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑᵢⱼₖₘₙₚᵣₛₜₓ", "0123456789+-()aeijkmnprstx"];
const ONE_DOT: [&str; 2] =
    ["ȧḃċḋėḟġḣṁṅȯṗṙṡṫẇẋẏżȦḂĊḊĖḞĠḢİṀṄṖṘṠṪẆẊẎŻ", "abcdefghmnoprstwxyzABCDEFGHIMNPRSTWXYZ"];
const TWO_DOTS: [&str; 2] = ["äëḧöüẅẍÿẌŸ", "aehouwxyXY"];
/// The combining marks for one, two and three dots above a letter.
const DOTS: [char; 3] = ['\u{307}', '\u{308}', '\u{20db}'];

/// Prefixes that name a library and can be dropped.
const LIBRARIES: [&str; 12] = [
    "np.", "numpy.", "jnp.", "math.", "cmath.", "Math.", "scipy.", "special.", "sp.", "sympy.",
    "mpmath.", "mp.",
];

/// Functions that are spelt otherwise here, in any letter case.
const SYNONYMS: [(&str, &str); 11] = [
    ("unitstep", "step"),
    ("heavisidetheta", "step"),
    ("ceiling", "ceil"),
    ("fabs", "abs"),
    ("arcsinh", "asinh"),
    ("arccosh", "acosh"),
    ("arctanh", "atanh"),
    ("arctan2", "atan2"),
    ("conjugate", "conj"),
    ("besselj0", "j0"),
    ("besselj1", "j1"),
];

/// The same, for names that are common enough to need a library's prefix.
const LIBRARY_SYNONYMS: [(&str, &str); 5] = [
    ("power", "pow"),
    ("maximum", "max"),
    ("minimum", "min"),
    ("absolute", "abs"),
    ("where", "if"),
];

fn look_up(table: [&str; 2], c: char) -> Option<char> {
    if c.is_ascii() {
        return None;
    }
    table[0].chars().zip(table[1].chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

/// The plain form of a character that stands by itself.
fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '·' | '×' | '⋅' | '∗' | '∙' => "*",
        '÷' | '∕' | '⁄' => "/",
        '′' | '’' | '´' | 'ʹ' => "'",
        '″' | '"' | '”' => "''",
        '‴' => "'''",
        '⁗' => "''''",
        '½' => "{1/2}",
        '¼' => "{1/4}",
        '¾' => "{3/4}",
        '⅓' => "{1/3}",
        '⌊' => " floor(",
        '⌈' => " ceil(",
        '⌋' | '⌉' => ")",
        '∣' => "|",
        '∂' | 'ⅆ' => " d",
        'ⅇ' | 'ℯ' => " e",
        'ⅈ' => " i",
        '≔' | '≡' => "=",
        '⩽' => "≤",
        '⩾' => "≥",
        'ϕ' => "φ",
        'ϵ' => "ε",
        'ϑ' => "θ",
        'µ' => "μ",
        '$' | '&' | '~' | '\u{2061}'..='\u{2063}' => " ",
        _ => return None,
    })
}

/// The plain letter for one of Unicode's mathematical italics, as copied from a PDF.
fn upright(c: char) -> char {
    let shifted = |first: char, plain: char| {
        char::from_u32(u32::from(c) - u32::from(first) + u32::from(plain)).unwrap_or(c)
    };
    match c {
        '𝐴'..='𝑍' => shifted('𝐴', 'A'),
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        '𝛼'..='𝜔' => shifted('𝛼', 'α'),
        'ℎ' => 'h',
        _ => narrow(c),
    }
}

/// The plain form of a LaTeX command that takes no argument.
fn command_symbol(name: &str) -> Option<&'static str> {
    Some(match name {
        "cdot" | "times" | "ast" => "*",
        "div" => "/",
        "infty" => "∞",
        "le" | "leq" | "leqslant" => "≤",
        "ge" | "geq" | "geqslant" => "≥",
        "lt" => "<",
        "gt" => ">",
        "in" => "∈",
        "equiv" | "coloneqq" => "=",
        "prime" => "'",
        "partial" => " d",
        "pi" => " pi ",
        "lvert" | "rvert" | "vert" | "mid" => "|",
        "lfloor" => " floor(",
        "lceil" => " ceil(",
        "rfloor" | "rceil" => ")",
        "{" | "lbrace" => "(",
        "}" | "rbrace" => ")",
        "\\" | "cr" => "\n",
        "," | ";" | ":" | "!" | " " | "(" | ")" | "[" | "]" | "quad" | "qquad" | "limits"
        | "rm" | "displaystyle" | "textstyle" | "nonumber" | "notag" | "big" | "Big" | "bigg"
        | "Bigg" | "bigl" | "bigr" | "Bigl" | "Bigr" | "biggl" | "biggr" | "left" | "right" => " ",
        _ => return None,
    })
}

struct Speller<'a> {
    source: &'a str,
    at: usize,
    /// Where the source of the next output starts.
    mark: usize,
    depth: usize,
    out: Plain,
}

impl<'a> Speller<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let run = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += run.len();
        run
    }

    /// Writes `text` for the source from the mark to here.
    fn put(&mut self, text: &str) {
        self.out.text.push_str(text);
        self.out.origins.resize(self.out.text.len(), self.mark..self.at);
    }

    /// Writes source text that was just taken, so that each character keeps its own place.
    fn copy(&mut self, text: &str) {
        let start = self.at - text.len();
        self.out.text.push_str(text);
        for (offset, c) in text.char_indices() {
            let origin = start + offset..start + offset + c.len_utf8();
            self.out.origins.extend(std::iter::repeat_n(origin, c.len_utf8()));
        }
    }

    fn put_char(&mut self, c: char) {
        self.put(c.encode_utf8(&mut [0; 4]));
    }

    /// Spells one word, number, command or symbol.
    fn item(&mut self) {
        self.mark = self.at;
        let Some(c) = self.peek() else { return };
        let is_dotted = |after: &str| after.starts_with(DOTS);
        if c.is_ascii_alphabetic() && !is_dotted(&self.rest()[1..]) {
            return self.word();
        }
        if c.is_ascii_digit() || " ()+-'\n".contains(c) {
            self.at += 1;
            return self.put_char(c);
        }
        if c == '#' {
            let comment = self.take_while(|c| c != '\n' && c != '\r');
            return self.copy(comment);
        }
        if look_up(RAISED, c).is_some() {
            return self.raised();
        }
        if self.subscript() {
            return;
        }
        for (pasted, plain) in [
            (".*", "*"),
            ("./", "/"),
            (".^", "^"),
            ("**", "^"),
            ("==", "="),
            (":=", "="),
            ("<=", "≤"),
            (">=", "≥"),
            ("/;", " for "),
            ("^\\prime", "'"),
            ("^{\\prime}", "'"),
            ("^{\\prime\\prime}", "''"),
        ] {
            if self.take(pasted) {
                return self.put(plain);
            }
        }
        self.at += c.len_utf8();
        let c = upright(c);
        if c == '\\' && self.depth < MAX_NESTING {
            self.depth += 1;
            self.command();
            self.depth -= 1;
        } else if let Some(dots) = DOTS.iter().position(|dot| self.peek() == Some(*dot)) {
            self.at += DOTS[dots].len_utf8();
            self.dotted(c, dots + 1);
        } else if let Some(letter) = look_up(ONE_DOT, c) {
            self.dotted(letter, 1);
        } else if let Some(letter) = look_up(TWO_DOTS, c) {
            self.dotted(letter, 2);
        } else if let Some(plain) = symbol(c) {
            self.put(plain);
        } else {
            self.put_char(c);
        }
    }

    fn dotted(&mut self, letter: char, dots: usize) {
        self.put(" ");
        self.put_char(letter);
        let digits = self.take_while(|c| c.is_ascii_digit());
        self.copy(digits);
        self.primes(dots);
    }

    /// Writes primes, which follow any subscript.
    fn primes(&mut self, count: usize) {
        if !self.subscript() && self.peek() == Some('_') {
            let subscript = self.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
            self.copy(subscript);
        }
        self.put(&"'".repeat(count));
    }

    fn raised(&mut self) {
        let mut power = String::new();
        while let Some(c) = self.peek() {
            let next = self.rest()[c.len_utf8()..].chars().next().and_then(|c| look_up(RAISED, c));
            let is_point = matches!(c, '·' | '˙' | '.' | '⋅') && next.is_some_and(char::is_numeric);
            let plain = if is_point { Some('.') } else { look_up(RAISED, c) };
            let Some(plain) = plain else { break };
            power.push(plain);
            self.at += c.len_utf8();
        }
        self.put(&format!("^{{{power}}}"));
    }

    /// Spells a subscript in lowered letters, or a plain one in braces, if one comes next.
    fn subscript(&mut self) -> bool {
        let is_limit = self.out.text.trim_end().ends_with(['∫', '}']);
        let is_plain = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric());
        let subscript: String = if self.peek().is_some_and(|c| look_up(LOWERED, c).is_some()) {
            let run = self.take_while(|c| look_up(LOWERED, c).is_some() || c == '∞');
            run.chars().map(|c| look_up(LOWERED, c).unwrap_or(c)).collect()
        } else {
            let Some(inner) = self.rest().strip_prefix("_{") else { return false };
            let inner = inner.trim_start_matches("\\mathrm{").trim_start_matches("\\text{");
            let is_wrapped = inner.len() + 2 < self.rest().len();
            let name = &inner[..inner.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(0)];
            let closers = if is_wrapped { "}}" } else { "}" };
            if name.is_empty() || !inner[name.len()..].starts_with(closers) {
                return false;
            }
            self.at = self.source.len() - inner.len() + name.len() + closers.len();
            name.into()
        };
        if is_plain(&subscript) && !is_limit {
            self.put(&format!("_{subscript} "));
        } else {
            self.put(&format!("_{{{subscript}}}"));
        }
        true
    }

    fn word(&mut self) {
        let start = self.at;
        let is_word = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_alphabetic());
        while let Some(rest) =
            LIBRARIES.iter().find_map(|prefix| self.rest().strip_prefix(prefix).filter(is_word))
        {
            self.at = self.source.len() - rest.len();
        }
        let has_prefix = self.at > start;
        if self.take("int_") {
            self.at -= 1;
            return self.put("∫");
        }
        let mut word = self.take_while(|c| c.is_ascii_alphanumeric());
        // A dot belongs to the last letter alone.
        if self.rest().starts_with(DOTS) && word.len() > 1 {
            (word, self.at) = (&word[..word.len() - 1], self.at - 1);
        }
        let is_one_of = |table: &[(&str, &'static str)]| {
            table.iter().find(|pair| pair.0.eq_ignore_ascii_case(word)).map(|pair| pair.1)
        };
        let open = self.peek().filter(|c| matches!(c, '(' | '['));
        let synonym = is_one_of(&SYNONYMS).or(is_one_of(&LIBRARY_SYNONYMS).filter(|_| has_prefix));
        match (open, synonym) {
            (Some(_), Some(synonym)) => self.put(synonym),
            (Some(open), _) if self.depth < MAX_NESTING => {
                self.depth += 1;
                self.call(word, open, has_prefix);
                self.depth -= 1;
            }
            _ => self.copy(word),
        }
    }

    /// Spells the name of a function, and its arguments too if they differ from ours.
    fn call(&mut self, word: &str, open: char, has_prefix: bool) {
        let is = |name: &str| name.eq_ignore_ascii_case(word);
        let arguments = self.rest()[1..].trim_start();
        let after_order = arguments.get(1..).and_then(|rest| rest.trim_start().strip_prefix(','));
        match after_order {
            Some(rest)
                if (is("besselj") || is("jv") || is("jn")) && arguments.starts_with(['0', '1']) =>
            {
                self.at = self.source.len() - rest.len();
                self.put(&format!("j{}{open}", &arguments[..1]));
            }
            // NumPy's sinc has a factor π.
            _ if has_prefix
                && word == "sinc"
                && self.source[self.mark..].starts_with(['n', 'j']) =>
            {
                self.put("sinc(pi*");
                self.bracket();
                self.put(")");
            }
            // Its second argument is the value at 0.
            _ if has_prefix && is("heaviside") => {
                self.copy(word);
                let start = self.out.text.len();
                self.bracket();
                let is_number =
                    |text: &str| text.trim_end_matches(')').trim().parse::<f64>().is_ok();
                let comma = self.out.text[start..].rfind(',').map(|comma| start + comma);
                if let Some(comma) = comma.filter(|comma| is_number(&self.out.text[comma + 1..])) {
                    self.out.text.truncate(comma);
                    self.out.origins.truncate(comma);
                    self.put(")");
                }
            }
            _ => self.copy(word),
        }
    }

    /// Spells from an opening bracket to the one that closes it.
    fn bracket(&mut self) {
        let mut open = 0;
        while let Some(c) = self.peek() {
            let before = self.out.text.len();
            self.item();
            let written = &self.out.text[before..];
            open += written.matches(['(', '[', '{']).count() as isize;
            open -= written.matches([')', ']', '}']).count() as isize;
            if open <= 0 || c == '=' {
                break;
            }
        }
    }

    /// Spells the argument of a LaTeX command in braces: a group, a command or one character.
    fn argument(&mut self) {
        self.take_while(is_blank);
        self.mark = self.at;
        match self.peek() {
            Some('{') => self.bracket(),
            Some(c) => {
                self.put("{");
                if c.is_ascii_alphanumeric() {
                    self.at += 1;
                    self.put_char(c);
                } else {
                    self.item();
                }
                self.put("}");
            }
            None => {}
        }
    }

    /// Spells an argument without its braces.
    fn bare_argument(&mut self) {
        let start = self.out.text.len();
        self.argument();
        self.unbrace(start..self.out.text.len());
        let end = self.out.text.trim_end_matches(' ').len().max(start);
        self.out.text.truncate(end);
        self.out.origins.truncate(end);
    }

    /// Blanks the braces at the ends of a piece of the output.
    fn unbrace(&mut self, piece: Range<usize>) {
        let text = &mut self.out.text;
        if text[piece.clone()].starts_with('{') && text[piece.clone()].ends_with('}') {
            text.replace_range(piece.start..=piece.start, " ");
            text.replace_range(piece.end - 1..piece.end, " ");
        }
    }

    fn fraction(&mut self) {
        let start = self.out.text.len();
        self.put("{");
        self.argument();
        let bar = self.out.text.len();
        self.put("/");
        self.argument();
        self.put("}");
        // A derivative is known by its form, which must stand free of braces.
        let end = self.out.text.len();
        let inside = |piece: Range<usize>| self.out.text[piece].replace(['{', '}', ' '], "");
        let (above, below) = (inside(start..bar), inside(bar + 1..end));
        let variable = below.strip_prefix('d').and_then(|rest| rest.split('^').next());
        let is_variable = |name: &str| {
            name.chars().count() == 1 && !name.starts_with(char::is_numeric)
                || greek(name).is_some()
        };
        if above.starts_with('d') && variable.is_some_and(is_variable) {
            for piece in [start..end, start + 1..bar, bar + 1..end - 1] {
                self.unbrace(piece);
            }
        }
    }

    fn integral(&mut self) {
        self.put("∫");
        self.take("\\limits");
        for _ in 0..2 {
            let rest = self.rest().trim_start_matches(' ');
            if !rest.starts_with(['_', '^']) {
                return;
            }
            self.at = self.source.len() - rest.len() + 1;
            self.copy(&rest[..1]);
            // People write \int_0^10, though LaTeX would raise the 1 alone.
            let number = self.take_while(|c| c.is_ascii_digit() || c == '.');
            if number.is_empty() {
                self.argument();
            } else {
                self.copy(number);
                self.put(" ");
            }
        }
    }

    /// Spells what follows a backslash.
    fn command(&mut self) {
        let mut name = self.take_while(|c| c.is_ascii_alphabetic());
        if let Some(c) = self.peek().filter(|_| name.is_empty()) {
            name = &self.rest()[..c.len_utf8()];
            self.at += name.len();
        }
        if matches!(name, "left" | "right") {
            self.take(".");
        }
        if let Some(plain) = command_symbol(name) {
            return self.put(plain);
        }
        let letter = name.strip_prefix("var").unwrap_or(name);
        match name {
            "frac" | "dfrac" | "tfrac" | "cfrac" => self.fraction(),
            "int" => self.integral(),
            "sqrt" => {
                let root = if self.take("[3]") { " cbrt" } else { " sqrt" };
                if self.peek() == Some('[') {
                    return self.put("\\sqrt");
                }
                self.put(root);
                self.argument();
            }
            "dot" | "ddot" | "dddot" => {
                self.bare_argument();
                self.primes(name.len() - 2);
            }
            "mathrm" | "mathit" | "mathcal" | "text" | "textrm" | "mbox" | "operatorname" => {
                self.bare_argument();
                self.end_name();
            }
            "begin" | "end" | "label" | "tag" => {
                self.take_while(|c| c != '}' && c != '\n');
                self.take("}");
            }
            // The letter γ is never the gamma function.
            "gamma" if self.rest().trim_start().trim_start_matches("\\left").starts_with('(') => {
                self.put(" γ");
            }
            _ if greek(letter).is_some() || is_function_command(name) => {
                self.put(&format!(" {letter}"));
                self.end_name();
            }
            _ => self.put(&format!("\\{name}")),
        }
    }

    /// Parts a name from what follows, unless that is its subscript.
    fn end_name(&mut self) {
        if self.peek() != Some('_') {
            self.put(" ");
        }
    }
}

fn is_function_command(name: &str) -> bool {
    let others = ["cot", "sec", "csc", "coth", "arg", "Re", "Im"];
    crate::syntax::functions::function(name).is_some() || others.contains(&name)
}
