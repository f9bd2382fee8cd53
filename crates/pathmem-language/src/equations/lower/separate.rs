//! Expands an integrand into products: present factor × K(t − s) × W(x(t) − x(s)) × past factor.

use super::builder::{Builder, SOLVED, Sample, UNDER_INTEGRAL, place_in};
use crate::fault::Result;
use crate::limits::MAX_PRODUCTS;
use core::f64::consts::FRAC_PI_2;
use pathmem_graph::{Bank, Binary, Id, Interval, Node, Sum, Unary, cancel};

/// What a factor may read.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Present,
    Age,
    Wave,
    Past,
}

const CLASSES: [(Class, &[Bank]); 4] = [
    (Class::Present, &[Bank::Time, Bank::State, Bank::Memory]),
    (Class::Age, &[Bank::Age]),
    (Class::Wave, &[Bank::Distance]),
    (Class::Past, &[Bank::Dummy, Bank::Past]),
];

/// One term of an expanded integrand.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub coefficient: f64,
    pub present: Id,
    pub kernel: Id,
    pub wave: Id,
    pub past: Id,
    /// The A(t) of a further factor exp(A(t) − A(s)), whose halves could overflow. Else 0.
    pub tilt: Id,
}

/// A product whose exponentials are still gathered in one exponent, as `exp(-t) exp(s)` must be.
#[derive(Clone)]
struct Draft {
    coefficient: f64,
    /// One for each class.
    factors: [Id; 4],
    exponent: Sum,
}

/// Whether differences x(t) − x(s) become inputs of their own, as t − s always does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Distances {
    Find,
    Leave,
}

impl Builder {
    fn class(&self, id: Id) -> Option<Class> {
        CLASSES.iter().find(|class| self.graph.reads(id).only(class.1)).map(|class| class.0)
    }

    /// Rewrites each t − s in an integrand as the age.
    pub fn find_differences(&mut self, root: Id, distances: Distances) -> Result<Id> {
        Ok(match self.graph.node(root) {
            _ if self.class(root).is_some() => root,
            Node::Binary(Binary::Add | Binary::Sub, ..) => {
                let (written, mut sum) = (self.graph.sum_of(root), Sum::default());
                sum.constant = written.constant;
                for (coefficient, part) in written.terms {
                    sum.add(coefficient, self.find_differences(part, distances)?);
                }
                self.pair_terms(&mut sum, distances);
                self.graph.total(&sum)
            }
            Node::Binary(op, a, b) => {
                let (a, b) =
                    (self.find_differences(a, distances)?, self.find_differences(b, distances)?);
                self.graph.binary(op, a, b)
            }
            Node::Unary(op, a) => {
                let a = self.find_differences(a, distances)?;
                self.graph.unary(op, a)
            }
            Node::Input(bank, index) => {
                let Sample { signal, time } = self.samples[index];
                let time = self.find_differences(time, Distances::Leave)?;
                self.graph.input(bank, place_in(&mut self.samples, Sample { signal, time }))
            }
            Node::Constant(_) => root,
        })
    }

    /// Replaces each present term and its opposite in the past by their difference.
    fn pair_terms(&mut self, sum: &mut Sum, distances: Distances) {
        let mut path = Sum::default();
        for (coefficient, present) in sum.terms.clone() {
            let reads = self.graph.reads(present);
            let is_path =
                distances == Distances::Find && reads.any(&SOLVED) && !reads.any(&UNDER_INTEGRAL);
            if present != self.t && !is_path {
                continue;
            }
            let opposite = sum.terms.clone().into_iter().find(|&(other, past)| {
                cancel(coefficient, other)
                    && self.class(past) == Some(Class::Past)
                    && self.in_present(past).ok() == Some(present)
            });
            if let Some((_, past)) = opposite {
                sum.take(present);
                sum.take(past);
                if is_path {
                    path.add(coefficient, present)
                } else {
                    sum.add(coefficient, self.age)
                }
            }
        }
        path.terms.sort_by_key(|term| term.1);
        if let Some(&(lead, _)) = path.terms.first() {
            path.terms.iter_mut().for_each(|term| term.0 /= lead);
            let path = self.graph.total(&path);
            sum.add(lead, self.graph.input(Bank::Distance, place_in(&mut self.paths, path)));
        }
    }

    /// The integrand as a sum of products, if it is one of a bounded length. A finite `earliest`
    /// promises that s lies between that time and the present.
    pub fn separate(&mut self, integrand: Id, earliest: f64) -> Option<Vec<Product>> {
        self.earliest = earliest;
        self.expand(integrand)?.into_iter().map(|draft| self.finish(draft)).collect()
    }

    fn factor(&mut self, class: Class, id: Id) -> Draft {
        let mut draft =
            Draft { coefficient: 1.0, factors: [self.graph.one(); 4], exponent: Sum::default() };
        match self.graph.value(id) {
            Some(value) => draft.coefficient = value,
            None => draft.factors[class as usize] = id,
        }
        draft
    }

    /// Multiplies out two sums, or divides the first by the second.
    fn combine(&mut self, op: Binary, left: &[Draft], right: &[Draft]) -> Option<Vec<Draft>> {
        let divides = op == Binary::Div;
        if left.len() * right.len() > MAX_PRODUCTS || divides && right.len() != 1 {
            return None;
        }
        let mut products = Vec::new();
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let mut product =
                Draft { coefficient: op.value(a.coefficient, b.coefficient), ..a.clone() };
            for (mine, &theirs) in product.factors.iter_mut().zip(&b.factors) {
                *mine = if divides {
                    self.graph.div(*mine, theirs)
                } else {
                    self.graph.mul(*mine, theirs)
                };
            }
            product.exponent.add_all(if divides { -1.0 } else { 1.0 }, &b.exponent);
            products.push(product);
        }
        Some(products)
    }

    fn expand(&mut self, id: Id) -> Option<Vec<Draft>> {
        use {Binary::*, Unary::*};
        let (class, term) = (self.class(id), self.graph.node(id));
        match (term, class) {
            (Node::Unary(Neg, a), _) => self.expand_scaled(-1.0, a),
            (Node::Binary(Mul, a, b), _) | (Node::Binary(Gate, a, b), None) => {
                let (a, b) = (self.expand(a)?, self.expand(b)?);
                self.combine(Mul, &a, &b)
            }
            (Node::Binary(Div, a, b), _) | (Node::Binary(GatedDiv, a, b), None) => {
                let whole = self.class(b).filter(|class| *class == Class::Wave);
                let below = match whole {
                    Some(class) => vec![self.factor(class, b)],
                    None => self.expand(b)?,
                };
                let above = self.expand(a)?;
                self.combine(Div, &above, &below)
            }
            (Node::Unary(Exp, a), _) => self.exponential(1.0, a),
            (Node::Unary(op @ (Sin | Cos), a), None) => self.sinusoid(op, a),
            (_, Some(class)) => Some(vec![self.factor(class, id)]),
            (Node::Binary(op @ (Add | Sub), a, b), None) => {
                let mut sum = self.expand(a)?;
                sum.extend(self.expand_scaled(if op == Sub { -1.0 } else { 1.0 }, b)?);
                (sum.len() <= MAX_PRODUCTS).then_some(sum)
            }
            (Node::Binary(Pow, base, exponent), None) => self.exponential(
                libm::log(self.graph.value(base).filter(|base| *base > 0.0)?),
                exponent,
            ),
            (Node::Unary(op @ (Sinh | Cosh), a), None) => {
                let mut halves = [self.exponential(1.0, a)?, self.exponential(-1.0, a)?].concat();
                halves[0].coefficient *= 0.5;
                halves[1].coefficient *= if op == Sinh { -0.5 } else { 0.5 };
                Some(halves)
            }
            (Node::Unary(Power(power), a), None)
                if power.fract() == 0.0 && power.abs() <= MAX_PRODUCTS as f64 =>
            {
                let (base, one) = (self.expand(a)?, self.graph.one());
                let (op, one) =
                    (if power < 0.0 { Div } else { Mul }, vec![self.factor(Class::Present, one)]);
                (0..power.abs() as usize)
                    .try_fold(one, |so_far, _| self.combine(op, &so_far, &base))
            }
            (Node::Unary(Power(power), a), None) => self.root(power, a),
            (Node::Unary(Sqrt, a), None) => self.root(0.5, a),
            _ => None,
        }
    }

    /// A fractional power of a product whose factors are never negative, as in `sqrt(s (t - s))`.
    fn root(&mut self, power: f64, base: Id) -> Option<Vec<Draft>> {
        let [base] = &self.expand(base)?[..] else { return None };
        let range = |bank| match bank {
            Bank::Time => Interval { low: self.start_time, high: f64::INFINITY },
            Bank::Dummy => Interval { low: self.earliest, high: f64::INFINITY },
            Bank::Age if self.earliest.is_finite() => Interval { low: 0.0, high: f64::INFINITY },
            _ => Interval::ALL,
        };
        let is_positive = |factor: &Id| Interval::of(&self.graph, *factor, &range).low >= 0.0;
        if base.coefficient <= 0.0 || !base.factors.iter().all(is_positive) {
            return None;
        }
        let mut exponent = Sum::default();
        exponent.add_all(power, &base.exponent);
        let factors = base.factors.map(|factor| self.graph.power(factor, power));
        Some(vec![Draft { coefficient: libm::pow(base.coefficient, power), factors, exponent }])
    }

    fn expand_scaled(&mut self, factor: f64, id: Id) -> Option<Vec<Draft>> {
        let mut drafts = self.expand(id)?;
        drafts.iter_mut().for_each(|draft| draft.coefficient *= factor);
        Some(drafts)
    }

    /// `exp(factor × exponent)`.
    fn exponential(&mut self, factor: f64, exponent: Id) -> Option<Vec<Draft>> {
        let (sum, one) = (self.graph.sum_of(exponent), self.graph.one());
        let mut draft = self.factor(Class::Present, one);
        draft.exponent.add_all(factor, &sum);
        sum.terms.iter().all(|term| self.class(term.1).is_some()).then(|| vec![draft])
    }

    /// The terms of a sum, class by class, with the constant among those of the first class.
    fn by_class(&mut self, sum: &Sum) -> Option<Vec<(Class, Id)>> {
        let mut groups: [Sum; 4] = Default::default();
        for &(coefficient, part) in &sum.terms {
            groups[self.class(part)? as usize].add(coefficient, part);
        }
        let first = groups.iter().position(|group| !group.terms.is_empty()).unwrap_or(0);
        groups[first].constant = sum.constant;
        let filled = CLASSES
            .iter()
            .zip(&groups)
            .filter(|pair| !pair.1.terms.is_empty() || pair.1.constant != 0.0);
        Some(filled.map(|(class, group)| (class.0, self.graph.total(group))).collect())
    }

    /// Expands the sine or cosine of a sum by the addition formulas.
    fn sinusoid(&mut self, op: Unary, angle: Id) -> Option<Vec<Draft>> {
        let one = self.graph.one();
        // Each product so far, with the quarter turns that the rest of the angle is shifted by.
        let mut drafts =
            vec![(self.factor(Class::Present, one), usize::from(op == Unary::Sin) * 3)];
        for (class, part) in self.by_class(&self.graph.sum_of(angle))? {
            let [cosine, sine] = [Unary::Cos, Unary::Sin].map(|op| self.graph.unary(op, part));
            let mut next = Vec::new();
            for (draft, turns) in drafts {
                // cos(a + b) = cos a cos b + sin a cos(b + π/2).
                for (factor, more) in [(cosine, 0), (sine, 1)] {
                    let factor = self.factor(class, factor);
                    next.push((
                        self.combine(Binary::Mul, std::slice::from_ref(&draft), &[factor])?
                            .pop()?,
                        turns + more,
                    ));
                }
            }
            drafts = next;
        }
        let close = |(draft, turns): (Draft, usize)| {
            let cosine = libm::round(libm::cos(turns as f64 * FRAC_PI_2));
            (cosine != 0.0).then_some(Draft { coefficient: cosine * draft.coefficient, ..draft })
        };
        Some(drafts.into_iter().filter_map(close).collect())
    }

    /// Shares out the exponent. Of exp(a t + b s), the kernel takes what keeps the rest in range.
    fn finish(&mut self, mut draft: Draft) -> Option<Product> {
        let (a, b) = (draft.exponent.take(self.t), draft.exponent.take(self.s));
        let rate = if b > 0.0 { -b } else { a.min(-b).max(0.0) };
        for (coefficient, part) in
            [(a, self.t), (-rate, self.t), (b, self.s), (rate, self.s), (rate, self.age)]
        {
            draft.exponent.add(coefficient, part);
        }
        let tilt = self.take_tilt(&mut draft.exponent);
        for (class, exponent) in self.by_class(&draft.exponent)? {
            let exponential = self.graph.unary(Unary::Exp, exponent);
            let factor = self.factor(class, exponential);
            draft = self.combine(Binary::Mul, &[draft], &[factor])?.pop()?;
        }
        let [present, kernel, wave, past] = draft.factors;
        let has_one_path = self.graph.inputs(&[wave]).len() <= 1;
        has_one_path.then_some(Product {
            coefficient: draft.coefficient,
            present,
            kernel,
            wave,
            past,
            tilt,
        })
    }

    /// Removes from an exponent each unbounded A(t) that has its opposite in s, and returns their sum.
    fn take_tilt(&mut self, exponent: &mut Sum) -> Id {
        let (mut tilt, run) =
            (Sum::default(), Interval { low: self.start_time, high: f64::INFINITY });
        for (coefficient, part) in exponent.terms.clone() {
            if self.graph.reads(part).time_alone()
                && Interval::of(&self.graph, part, &|_| run).width().is_infinite()
            {
                let past = self.graph.substitute(part, &[(self.t, self.s)]);
                if exponent.terms.iter().any(|term| term.1 == past && cancel(coefficient, term.0)) {
                    exponent.take(past);
                    tilt.add(exponent.take(part), part);
                }
            }
        }
        self.graph.total(&tilt)
    }
}
