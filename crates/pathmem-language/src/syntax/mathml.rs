//! Builds MathML from pieces. Names hold only letters, digits, `_` and `′`, so nothing needs
//! escaping.

use crate::syntax::functions::{Callable, FUNCTIONS};
use pathmem_graph::{Binary, Unary};
use pathmem_text::format_number;

const GREEK_NAMES: [&str; 28] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "kappa", "lambda", "mu",
    "nu", "xi", "rho", "sigma", "tau", "phi", "chi", "psi", "omega", "Gamma", "Delta", "Theta",
    "Lambda", "Sigma", "Phi", "Psi", "Omega",
];
const GREEK_LETTERS: &str = "αβγδεζηθκλμνξρστφχψωΓΔΘΛΣΦΨΩ";

/// The Greek letter that `name` spells.
pub(crate) fn greek(name: &str) -> Option<char> {
    GREEK_LETTERS.chars().nth(GREEK_NAMES.iter().position(|known| *known == name)?)
}

/// How tightly a piece of typeset text holds together.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Signed,
    Product,
    Power,
    #[default]
    Atom,
}

/// A piece of typeset mathematics.
#[derive(Clone, Default)]
pub(crate) struct Math {
    xml: String,
    binding: Binding,
    /// Whether it holds a fraction or an integral.
    is_tall: bool,
    /// Whether it would run into a factor before it without a dot between them.
    needs_dot: bool,
}

impl Math {
    fn atom(xml: String) -> Self {
        Self { xml, ..Self::default() }
    }

    pub fn number(value: f64) -> Self {
        let text = format_number(value).replace('-', "−");
        let (xml, binding) = match text.split_once('e') {
            Some(("1", power)) => {
                (format!("<msup><mn>10</mn><mn>{power}</mn></msup>"), Binding::Product)
            }
            Some((digits, power)) => (
                format!("<mn>{digits}</mn><mo>×</mo><msup><mn>10</mn><mn>{power}</mn></msup>"),
                Binding::Product,
            ),
            None => (format!("<mn>{}</mn>", text.replace("inf", "∞")), Binding::Atom),
        };
        let binding = if value < 0.0 { Binding::Signed } else { binding };
        Self { xml, binding, is_tall: false, needs_dot: true }
    }

    pub fn name(name: &str) -> Self {
        let split = match name {
            "vx" | "vy" => 1,
            _ => name.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(name.len()),
        };
        let (stem, index) = (&name[..split], name[split..].trim_start_matches('_'));
        let stem = greek(stem).map_or_else(|| stem.into(), String::from);
        let tag = if index.starts_with(|c: char| c.is_ascii_digit()) { "mn" } else { "mi" };
        Self::atom(match index {
            "" => format!("<mi>{stem}</mi>"),
            _ => format!("<msub><mi>{stem}</mi><{tag}>{index}</{tag}></msub>"),
        })
    }

    /// A letter that is no variable, such as e, i or the d of a differential.
    pub fn upright(letter: &str) -> Self {
        Self::atom(format!("<mi mathvariant=\"normal\">{letter}</mi>"))
    }

    /// The piece as one element.
    pub fn row(self) -> String {
        format!("<mrow>{}</mrow>", self.xml)
    }

    /// The piece, in brackets if it binds less tightly than `least`.
    fn operand(self, least: Binding) -> Self {
        if self.binding < least { Self::fenced("(", vec![self], ")") } else { self }
    }

    fn then(mut self, between: &str, next: Self, binding: Binding) -> Self {
        self.xml.extend([between, &next.xml]);
        let needs_dot = self.needs_dot && binding != Binding::Sum;
        Self { binding, is_tall: self.is_tall || next.is_tall, needs_dot, ..self }
    }

    pub fn fenced(open: &str, items: Vec<Self>, close: &str) -> Self {
        // Browsers pad a bracket that may stretch, so only tall contents get one.
        let is_tall = items.iter().any(|item| item.is_tall);
        let tag = if is_tall { "<mo>" } else { "<mo stretchy=\"false\">" };
        let items = items.into_iter().map(Self::row).collect::<Vec<_>>().join("<mo>,</mo>");
        let xml = format!("<mrow>{tag}{open}</mo>{items}{tag}{close}</mo></mrow>");
        Self { is_tall, ..Self::atom(xml) }
    }

    /// The function `self` of some arguments.
    pub fn applied(self, arguments: Vec<Self>) -> Self {
        let invisible = "<mo lspace=\"0\" rspace=\"0\">\u{2061}</mo>";
        self.then(invisible, Self::fenced("(", arguments, ")"), Binding::Atom)
    }

    pub fn call(callable: Callable, arguments: Vec<Self>) -> Self {
        let name = FUNCTIONS.iter().find(|entry| entry.1 == callable).map(|entry| entry.0);
        let name = match name.unwrap_or("atan2") {
            "j0" => "J0",
            "j1" => "J1",
            "gamma" => "Gamma",
            name => name,
        };
        Self::name(name).applied(arguments)
    }

    pub fn unary(op: Unary, a: Self) -> Self {
        match op {
            Unary::Neg => {
                let minus = Self::atom("<mo form=\"prefix\">−</mo>".into());
                minus.then("", a.operand(Binding::Product), Binding::Signed)
            }
            Unary::Sqrt => {
                Self { is_tall: a.is_tall, ..Self::atom(format!("<msqrt>{}</msqrt>", a.xml)) }
            }
            Unary::Abs => Self::fenced("|", vec![a], "|"),
            Unary::Floor => Self::fenced("⌊", vec![a], "⌋"),
            Unary::Ceil => Self::fenced("⌈", vec![a], "⌉"),
            Unary::Power(power) => Self::binary(Binary::Pow, a, Self::number(power)),
            _ => Self::call(Callable::One(op), vec![a]),
        }
    }

    pub fn binary(op: Binary, a: Self, b: Self) -> Self {
        let is_tall = a.is_tall || b.is_tall;
        match op {
            Binary::Add => a.then("<mo>+</mo>", b.operand(Binding::Product), Binding::Sum),
            Binary::Sub => a.then("<mo>−</mo>", b.operand(Binding::Product), Binding::Sum),
            Binary::Mul | Binary::Gate => {
                let has_dot = b.needs_dot;
                a.times(b, has_dot)
            }
            Binary::Div | Binary::GatedDiv => {
                let xml = format!("<mfrac>{}{}</mfrac>", a.row(), b.row());
                Self { xml, binding: Binding::Product, is_tall: true, needs_dot: true }
            }
            Binary::Pow => {
                let needs_dot = a.needs_dot;
                let xml = format!("<msup>{}{}</msup>", a.operand(Binding::Atom).row(), b.row());
                Self { xml, binding: Binding::Power, is_tall, needs_dot }
            }
            _ => Self::call(Callable::Two(op), vec![a, b]),
        }
    }

    pub fn times(self, factor: Self, has_dot: bool) -> Self {
        let thin = "<mo lspace=\"0\" rspace=\"0.14em\">\u{2062}</mo>";
        let left = self.operand(Binding::Signed);
        let binding = if left.binding == Binding::Signed { left.binding } else { Binding::Product };
        let between = if has_dot { "<mo>·</mo>" } else { thin };
        left.then(between, factor.operand(Binding::Product), binding)
    }

    /// Two sides with a sign such as `=` between them.
    pub fn related(self, sign: &str, other: Self) -> Self {
        self.then(&format!("<mo>{sign}</mo>"), other, Binding::Sum)
    }

    /// Two statements on one line.
    pub fn beside(self, other: Self) -> Self {
        self.then("<mo>,</mo><mspace width=\"1.2em\"></mspace>", other, Binding::Sum)
    }

    pub fn subscripted(self, index: Self) -> Self {
        Self::atom(format!("<msub>{}{}</msub>", self.row(), index.row()))
    }

    pub fn primed(self, primes: usize) -> Self {
        let marks = match primes {
            0 => return self,
            1..=3 => format!("<mo lspace=\"0\" rspace=\"0\">{}</mo>", ["′", "″", "‴"][primes - 1]),
            _ => Self::fenced("(", vec![Self::number(primes as f64)], ")").xml,
        };
        let is_tall = self.is_tall;
        let xml = format!("<msup>{}{marks}</msup>", self.operand(Binding::Atom).row());
        Self { is_tall, ..Self::atom(xml) }
    }

    /// An operator such as d/dt, acting on `operand`.
    pub fn acting_on(self, operand: Self) -> Self {
        let least = if operand.needs_dot { Binding::Atom } else { Binding::Power };
        Self { needs_dot: false, ..self.times(operand.operand(least), false) }
    }

    /// A sum over `index`.
    pub fn sum_over(index: Self, term: Self) -> Self {
        let sign = Self::atom(format!("<munder><mo>∑</mo>{}</munder>", index.row()));
        sign.then("", term.operand(Binding::Product), Binding::Product)
    }

    pub fn integral([from, to]: [Self; 2], integrand: Self, variable: Self) -> Self {
        let sign = format!("<msubsup><mo>∫</mo>{}{}</msubsup>", from.row(), to.row());
        let sign = Self { is_tall: true, ..Self::atom(sign) };
        let differential = Self::upright("d").then("", variable, Binding::Atom);
        sign.then("", integrand.operand(Binding::Product), Binding::Product).then(
            "<mspace width=\"0.17em\"></mspace>",
            differential,
            Binding::Product,
        )
    }
}
