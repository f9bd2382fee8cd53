//! Looks at a kernel K(u): whether it is in closed form, and whether it ends.

use num_complex::Complex64;
use pathmem_graph::{Binary, Graph, Id, Interval, Node, Unary};

/// The most terms in a closed form. A kernel with more is fitted.
const MAX_TERMS: usize = 64;
/// The highest power of a sum that is multiplied out. Past it, the terms may cancel badly.
const MAX_POWER_OF_SUM: f64 = 8.0;
/// How closely the weights of a sum must match those of a cascade. They carry only rounding errors.
const CASCADE_MATCH: f64 = 1e-12;

/// `weight u^power exp(rate u)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub weight: Complex64,
    pub power: f64,
    pub rate: Complex64,
}

impl Piece {
    fn exponential(weight: impl Into<Complex64>, rate: impl Into<Complex64>) -> Self {
        Self { weight: weight.into(), power: 0.0, rate: rate.into() }
    }

    /// The piece to any power, if that is a piece too.
    fn raised(self, power: f64) -> Option<Self> {
        let weight = libm::pow(self.weight.re, power);
        let is_real = self.weight.im == 0.0 && self.rate.im == 0.0 && weight.is_finite();
        is_real.then(|| Self {
            weight: weight.into(),
            power: self.power * power,
            rate: self.rate * power,
        })
    }
}

fn collect(pieces: impl IntoIterator<Item = Piece>) -> Option<Vec<Piece>> {
    // A rate that is a sum of others carries a rounding error from each.
    let rounding = MAX_TERMS as f64 * f64::EPSILON;
    let is_near = |a: Complex64, b: Complex64| (a - b).l1_norm() <= rounding * a.l1_norm();
    let mut sum: Vec<Piece> = Vec::new();
    for piece in pieces {
        match sum
            .iter_mut()
            .find(|like| like.power == piece.power && is_near(like.rate, piece.rate))
        {
            Some(like) => like.weight += piece.weight,
            None => sum.push(piece),
        }
        if sum.len() > MAX_TERMS || !(piece.weight.norm_sqr() + piece.rate.norm_sqr()).is_finite() {
            return None;
        }
    }
    sum.retain(|piece| piece.weight != Complex64::ZERO);
    Some(sum)
}

fn product(a: &[Piece], b: &[Piece]) -> Option<Vec<Piece>> {
    let times = |a: Piece, b: &Piece| Piece {
        weight: a.weight * b.weight,
        power: a.power + b.power,
        rate: a.rate + b.rate,
    };
    collect(a.iter().flat_map(|a| b.iter().map(move |b| times(*a, b))))
}

fn scaled(factor: f64, a: &[Piece]) -> Option<Vec<Piece>> {
    product(&[Piece::exponential(factor, 0.0)], a)
}

fn power(a: &[Piece], power: f64, highest: f64) -> Option<Vec<Piece>> {
    match a {
        [only] => collect([only.raised(power)?]),
        _ if power.fract() == 0.0 && (1.0..=highest).contains(&power) => {
            (1..power as usize).try_fold(a.to_vec(), |so_far, _| product(&so_far, a))
        }
        _ => None,
    }
}

/// `[c, m]`, if the sum is `c + m u`.
fn line(a: &[Piece]) -> Option<[f64; 2]> {
    let mut line = [0.0; 2];
    for piece in a {
        let is_plain = piece.rate == Complex64::ZERO && [0.0, 1.0].contains(&piece.power);
        line[is_plain.then_some(piece.power as usize)?] = piece.weight.re;
    }
    Some(line)
}

fn unary(op: Unary, a: &[Piece]) -> Option<Vec<Piece>> {
    use Unary::*;
    let sign = || match a {
        [only] => only.raised(1.0).map(|piece| piece.weight.re.signum()),
        _ => None,
    };
    match op {
        Neg => scaled(-1.0, a),
        Sqrt => power(a, 0.5, 1.0),
        Cbrt => power(a, 1.0 / 3.0, 1.0),
        // The age is never negative.
        Abs => scaled(sign()?, a),
        Sign | Step => collect([Piece::exponential(op.value(sign()?), 0.0)]),
        Exp => line(a).and_then(|[c, m]| collect([Piece::exponential(libm::exp(c), m)])),
        Sinh | Cosh => {
            let ([c, m], sign) = (line(a)?, if op == Sinh { -1.0 } else { 1.0 });
            let (rising, falling) = (0.5 * libm::exp(c), 0.5 * sign * libm::exp(-c));
            collect([Piece::exponential(rising, m), Piece::exponential(falling, -m)])
        }
        Sin | Cos => {
            let [c, m] = line(a)?;
            let (sine, cosine) = libm::sincos(c);
            let weight = if op == Cos {
                Complex64::new(cosine, sine)
            } else {
                Complex64::new(sine, -cosine)
            };
            let first = Piece::exponential(0.5 * weight, Complex64::new(0.0, m));
            collect([first, Piece::exponential(first.weight.conj(), first.rate.conj())])
        }
        _ => None,
    }
}

fn binary(op: Binary, a: &[Piece], b: &[Piece]) -> Option<Vec<Piece>> {
    match op {
        Binary::Add => collect([a, b].concat()),
        Binary::Sub => collect([a, &scaled(-1.0, b)?].concat()),
        Binary::Mul | Binary::Gate => product(a, b),
        Binary::Div | Binary::GatedDiv => product(a, &power(b, -1.0, 1.0)?),
        Binary::Pow => {
            let [base, 0.0] = line(a)? else { return None };
            unary(Unary::Exp, &scaled(libm::log(base), b)?)
        }
        // Two parts in a fixed ratio, as those of `i u` are, have a fixed angle.
        Binary::Atan2 => {
            let [shape] = (if a.is_empty() { b } else { a }) else { return None };
            let unit = [Piece { weight: Complex64::ONE, ..*shape }.raised(-1.0)?];
            let part = |side| line(&product(side, &unit)?).filter(|line| line[1] == 0.0);
            collect([Piece::exponential(libm::atan2(part(a)?[0], part(b)?[0]), 0.0)])
        }
        _ => None,
    }
}

/// The kernel as a sum of pieces, if it is one. Its one input is the age.
pub(super) fn closed_form(graph: &Graph, kernel: Id) -> Option<Vec<Piece>> {
    multiplied_out(graph, kernel, MAX_POWER_OF_SUM)
}

/// The same, with powers of sums up to `highest`.
fn multiplied_out(graph: &Graph, kernel: Id, highest: f64) -> Option<Vec<Piece>> {
    let (parts, mut forms) = (graph.parts(&[kernel]), Vec::<Vec<Piece>>::new());
    for &id in &parts {
        let of = |operand: Id| &forms[parts.partition_point(|part| *part < operand)];
        let products = match graph.node(id) {
            Node::Unary(Unary::Power(power), a) if of(a).len() > 1 => {
                (power.min(highest) as usize * of(a).len()).pow(2)
            }
            Node::Binary(Binary::Mul | Binary::Gate, a, b) => of(a).len() * of(b).len(),
            _ => 0,
        };
        graph.work.spend(products)?;
        forms.push(match graph.node(id) {
            Node::Constant(value) => collect([Piece::exponential(value, 0.0)])?,
            Node::Input(..) => vec![Piece { power: 1.0, ..Piece::exponential(1.0, 0.0) }],
            Node::Unary(Unary::Power(exponent), a) => power(of(a), exponent, highest)?,
            Node::Unary(op, a) => unary(op, of(a))?,
            Node::Binary(op, a, b) => binary(op, of(a), of(b))?,
        });
    }
    forms.pop()
}

/// Exponentials whose convolution is the kernel, each as its weight and its rate. That is so of
/// `(1 − exp(−u))ⁿ`, whose terms would cancel if they were summed.
pub(super) fn cascade(graph: &Graph, kernel: Id) -> Option<Vec<(f64, f64)>> {
    let pieces = multiplied_out(graph, kernel, MAX_TERMS as f64)?;
    let is_plain = |piece: &Piece| piece.power == 0.0 && piece.rate.im == 0.0;
    let (first, rest) = pieces.split_first().filter(|_| pieces.iter().all(is_plain))?;
    // By partial fractions, the weights are in inverse ratio to the products of the rates' gaps.
    let unit = first.rate.re - rest.first()?.rate.re;
    let strength = |piece: &Piece| {
        let gaps = pieces.iter().map(|other| (piece.rate.re - other.rate.re) / unit);
        piece.weight.re * gaps.filter(|gap| *gap != 0.0).product::<f64>()
    };
    let matches = |piece| (strength(piece) / strength(first) - 1.0).abs() <= CASCADE_MATCH;
    let stages = rest.iter().map(|piece| (first.rate.re - piece.rate.re, piece.rate.re));
    rest.iter().all(matches).then(|| stages.chain([(first.weight.re, first.rate.re)]).collect())
}

/// The kernel with 1 in place of each sinusoid that swings without end towards age 0, as the one in
/// a complex power does.
pub(super) fn envelope(graph: &mut Graph, kernel: Id, age: Id) -> Id {
    let (zero, one) = (graph.zero(), graph.one());
    graph.rewrite(&[kernel], &mut |graph, _, term| {
        let Node::Unary(Unary::Sin | Unary::Cos, angle) = term else { return None };
        let first = graph.substitute(angle, &[(age, zero)]);
        graph.value(first)?.is_infinite().then_some(one)
    })[0]
}

/// The age past which the kernel is 0, if a step or the like cuts it off.
pub(super) fn reach(graph: &Graph, kernel: Id) -> Option<f64> {
    const OLDEST: f64 = 1e100;
    let cuts = |id| {
        matches!(
            graph.node(id),
            Node::Unary(Unary::Step, _) | Node::Binary(Binary::Max | Binary::Min, ..)
        )
    };
    let is_zero_from = |age: f64| {
        let range = Interval::of(graph, kernel, &|_| Interval { low: age, high: OLDEST });
        range.low == 0.0 && range.high == 0.0
    };
    if !graph.parts(&[kernel]).into_iter().any(cuts) || !is_zero_from(OLDEST) {
        return None;
    }
    // Positive numbers are in the order of their bits.
    let (mut inside, mut outside) = (0, OLDEST.to_bits());
    while outside - inside > 1 {
        graph.work.spend(0)?;
        let middle = inside.midpoint(outside);
        *(if is_zero_from(f64::from_bits(middle)) { &mut outside } else { &mut inside }) = middle;
    }
    // Of the two, the end is the one with the rounder digits.
    Some(f64::from_bits(if outside.trailing_zeros() > inside.trailing_zeros() {
        outside
    } else {
        inside
    }))
}
