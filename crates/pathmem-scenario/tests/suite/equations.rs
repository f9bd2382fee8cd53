//! What the key `equations` tells an editor. Its numbers are checked by the validation suite.

use crate::{assert_close, assert_says, linked, typed};
use pathmem_scenario::Scenario;
use pathmem_scenario::equations::{EXAMPLES, Equations, Fault};
use pathmem_scenario::limits::{MAX_EQUATIONS, MAX_UNKNOWNS};

fn scenario(text: &str) -> Scenario {
    typed(&[("equations", text)])
}

fn read(text: &str) -> Equations {
    scenario(text).read_equations().result.unwrap_or_else(|fault| panic!("{text}: {fault:?}"))
}

fn fault(text: &str) -> Fault {
    scenario(text).read_equations().result.err().unwrap_or_else(|| panic!("{text} was accepted"))
}

/// MathML without its tags.
fn shown(mathml: &str) -> String {
    let text = mathml.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
    text.collect::<String>().replace(['\u{2061}', '\u{2062}'], "")
}

#[test]
fn a_fault_has_its_place_its_reason_and_its_fixes() {
    let cases: &[(&str, &str, &str, &[&str])] = &[
        ("y' = -int(y)", "y", "ambiguous", &["y' = -int(y(s))", "y' = -int(y(t))"]),
        ("y'' = -y", "y''", "y(0) and y'(0)", &["y'' = -y\ny(0) = 0\ny'(0) = 0"]),
        ("y' = -y; y0 = 2", "y'", "missing", &["y' = -y; y0 = 2\ny(0) = y0"]),
        ("D^1.5 y = 1; y(0) = 0", "y", "y'(0)", &["D^1.5 y = 1; y(0) = 0\ny'(0) = 0"]),
        ("y' = y(t+1)", "y(t+1)", "future", &[]),
        ("y' = y(2t)", "y(2t)", "future", &[]),
        ("y' = y(1-t)", "y(1-t)", "ambiguous", &["y' = y*(1-t)"]),
        ("y = 1 + int(t*y(s), 0, 1)", "int(t*y(s), 0, 1)", "Fredholm", &[]),
        ("y = int(y(s)/(t-s))", "int(y(s)/(t-s))", "diverges", &[]),
        ("y' = int(K(t-s)*y(s))", "K", "not a known function", &[]),
        ("y' = H(t-1)", "H", "step", &["y' = step(t-1)"]),
        ("y' = a(t); a = 2", "a(t)", "constant", &["y' = a; a = 2", "y' = a*(t); a = 2"]),
        ("y' = exp(s)*int(y(s))", "s", "outside", &[]),
        ("y' = x*y", "x", "time", &["y' = t*y"]),
        ("y' = 2ky^2", "ky", "k*y", &["y' = 2k*y^2"]),
        ("y'' = -ky'", "ky", "k*y", &["y'' = -k*y'"]),
        ("s' = sint; n' = 1", "sint", "sin(t)", &["s' = sin(t); n' = 1"]),
        ("y = int((t-s)^(i-1))", "int((t-s)^(i-1))", "diverges", &[]),
        (
            "y = int(x'(s)^2, -1, t); x' = 0; x(t<0) = step(t)",
            "int(x'(s)^2, -1, t)",
            "across a jump",
            &[],
        ),
        ("y' = x'; x = step(t-1)", "y' = x'", "impulse", &[]),
        ("y = D^0.5 x; x = floor(t)", "D^0.5 x", "again and again", &[]),
        ("y = w'(t-1); w = int(exp(s-t)*sin(s))", "w'(t-1)", "before the start", &[]),
        ("y' = 1/ky", "ky", "k*y", &["y' = 1/(k*y)"]),
        ("y' = 1/2y", "2y", "ambiguous", &["y' = 1/(2y)", "y' = 1/2*y"]),
        ("y' = e^-2(t-1)", "-2(t-1)", "ambiguous", &["y' = e^(-2(t-1))", "y' = e^-2*(t-1)"]),
        (r"\dot y = \frac{1}{2}(y", "(", "not closed", &[r"\dot y = \frac{1}{2}(y)"]),
        (r"y' = \foo", r"\foo", "LaTeX", &[]),
        ("y' = -y; y = 1", "y", "already", &["y' = -y; y(0) = 1", "y' = -y; y(t<0) = 1"]),
        ("y'' = -y; y(0) = 1; y(1) = 2", "y(1)", "boundary", &[]),
        ("y' = -y; y(0) = 1; y'(0) = 5", "y'(0) = 5", "y'(0) = -1", &[]),
        ("int(y(s)) = 1 + t", "int(y(s)) = 1 + t", "no solution", &[]),
        ("D^0.5 y = -D*y", "D", "operator", &[]),
        ("y' = step(i*y)", "step(i*y)", "real", &[]),
        ("y' = d/dt step(t-1)", "d/dt step(t-1)", "impulse", &[]),
        ("y' = ∫_0^t-1 y(s) ds", "∫_0^t", "limit", &[]),
        ("f(u) = f(u-1); y' = f(t)", "f(u)", "itself", &[]),
    ];
    for (text, place, words, fixes) in cases {
        let fault = fault(text);
        assert_says(&fault.message, &[words]);
        assert_eq!(&text[fault.span.unwrap()], *place, "{text}");
        assert_eq!(fault.fixes.iter().map(|fix| &fix.text).collect::<Vec<_>>(), *fixes, "{text}");
    }
    assert_says(&fault("x' = 1; y(0) = 1").message, &["1 equation for 2 unknowns (x and y)"]);
    let problem = scenario("y' = -int(y)").check().err().unwrap();
    assert_eq!((&*problem.key, problem.span), ("equations", Some(10..11)));
    assert_eq!(problem.suggestion.as_deref(), Some("y' = -int(y(s))"));
}

#[test]
fn the_text_is_typeset_as_it_was_understood() {
    let cases = [
        ("y' = -int(y(s)); y(0) = 1", "y′=−∫0ty(s)ds"),
        ("y' = y(1-y); y(0) = 1", "y′=y·(1−y)"),
        ("y' = y(t-tau); y(0) = 1", "y′=y(t−τ)"),
        ("D^0.5 y = 3i; y(0) = 1", "D0.5y=3i"),
        ("y(x) = ∫_0^x y²(t) dt", "y(x)=∫0xy(t)2dt"),
        ("y(t<0) = 1; y' = (", "y(t&lt;0)=1"),
    ];
    for (text, first_line) in cases {
        assert_eq!(shown(&scenario(text).read_equations().lines[0]), first_line);
    }
}

#[test]
fn constants_become_sliders_and_keys_override_them() {
    let text = "y' = -a*b*k*y(t-tau); y(0) = 1; tau = 17; a = 1/4; b = 2a; c = 1 + i";
    let mut scenario = scenario(text);
    assert_says(&scenario.check().err().unwrap().message, &["param.k"]);
    assert_eq!(scenario.adopt_parameters(), ["param.k"]);
    scenario.set("param.a", "2").unwrap();
    let run = scenario.check().unwrap();
    let sliders: Vec<_> = run.parameters.iter().map(|own| (&*own.name, own.value)).collect();
    assert_eq!(sliders, [("a", 2.0), ("k", 1.0), ("tau", 17.0)]);
    let mut y = [0.0];
    run.start().unwrap().advance_to(1.0, &mut y).unwrap();
    assert_close(y[0], -7.0, 1e-9, "y");

    let kept = scenario.with_equations(&text.replace("17", "18")).unwrap();
    assert_eq!([kept.number("param.a"), kept.number("param.tau")], [Some(2.0), Some(18.0)]);
    let restated = scenario.with_equations(&text.replace("1/4", "3")).unwrap();
    assert_eq!(restated.number("param.a"), Some(3.0));
    assert!(linked(&format!("#{}", scenario.to_link())).same_run(&scenario));
}

#[test]
fn unknowns_have_their_columns() {
    let equations = read("z'' = i z; P = abs(z); D^1.5 w = P; z(t<0) = 1; w(t<0) = 0");
    let unknowns = equations.unknowns();
    let found: Vec<_> =
        unknowns.iter().map(|one| (one.is_complex, one.columns.join(" "))).collect();
    let expected = [(true, "re_z im_z re_z' im_z'"), (false, "P"), (false, "w w'")];
    assert_eq!(found, expected.map(|(is_complex, columns)| (is_complex, columns.into())));
    assert!(read("a = 0; c' = i*a*c; c(0) = 1").unknowns()[0].is_complex);
    assert_eq!(read("y(x) = 1 + ∫_0^x y(t) dt").time(), "x");
}

#[test]
fn each_memory_term_says_what_stands_in_for_it() {
    let text = "y' = int(exp(-2(t-s))*y(s)) + int(exp(-2(t-s))*y(s)) + y(t-1) + int(exp(s*t)*y(s)); y(0) = 1";
    let terms = read(text).terms();
    let places: Vec<_> = terms.iter().map(|term| &text[term.span.clone()]).collect();
    assert_eq!(places, ["int(exp(-2(t-s))*y(s))", "y(t-1)", "int(exp(s*t)*y(s))"]);
    assert_eq!(shown(&terms[0].local_form), "m1′=y−2m1");
    assert_eq!(shown(&terms[1].mathml), "y(t−1)");
    assert_close(terms[0].kernel.as_ref().unwrap().value(&[0.5]), (-1.0_f64).exp(), 1e-15, "K");
    assert_eq!(
        terms.iter().map(|term| term.why_stored.is_some()).collect::<Vec<_>>(),
        [false, false, true]
    );
    assert_eq!(scenario(text).check().unwrap().start().unwrap().memory_reports().len(), 3);
}

#[test]
fn the_text_may_set_the_span_and_says_so() {
    let run = scenario("y' = y, 1 < t < 3; y(1) = 1").check().unwrap();
    assert_eq!((run.t_start, run.t_end), (1.0, 3.0));
    assert_says(&run.notes()[0], &["t = 1"]);
    let clash = typed(&[("equations", "y' = y; y(0) = 1"), ("t0", "2")]).check().err().unwrap();
    assert_says(&clash.message, &["t = 0", "t0 = 2"]);
    let mixed = typed(&[("equations", "y' = y; y(0) = 1"), ("y0", "2")]).check().err().unwrap();
    assert_eq!(mixed.key, "y0");
}

#[test]
fn a_doubtful_reading_stands_and_has_a_note() {
    let cases = [
        ("y' = q(t-3); q = 2step(t)", "starting value", 2.0),
        ("y' = feed(t-4); feed = 2", "product", -7.0),
        ("y' = C_1; C_1 = 3; C1 = 2", "C1 is never used", 3.0),
    ];
    for (text, words, expected) in cases {
        let (run, mut row) = (scenario(&format!("{text}; y(0) = 0")).check().unwrap(), [0.0; 2]);
        assert_says(&run.notes().concat(), &[words]);
        let mut run = run.start().unwrap();
        run.advance_to(1.0, &mut row[..run.columns().len()]).unwrap();
        assert_close(row[0], expected, 1e-9, text);
    }
    let plain = [
        "y' = q(t-3); q = step(t-1)",
        "y' = q(t/2) + int(q(s)); q = sin(t)",
        "y' = q(t-3); q(t) = step(t)",
        "y' = exp(-a(t-1)) + int(a(t-s)*y(s)) + a(t-t0); a = 2; t0 = 0",
    ];
    for text in plain {
        assert_eq!(read(&format!("{text}; y(0) = 0")).remarks(), [], "{text}");
    }
}

#[test]
fn limits_are_stated() {
    let system = |count: usize| -> String {
        (0..count).map(|n| format!("x{n}' = -int(x{n}(s)); x{n}(0) = 1\n")).collect()
    };
    assert_eq!(read(&system(MAX_UNKNOWNS)).terms().len(), MAX_UNKNOWNS);
    let delays: String = (1..=200).map(|n| format!("+y(t-{n})")).collect();
    let doubling: String =
        (1..40).map(|n| format!("f{n}(u) = f{0}(u) + f{0}(2u);", n - 1)).collect();
    let cases = [
        (system(MAX_UNKNOWNS + 1), "unknowns"),
        (format!("y' = 1{}", " ".repeat(MAX_EQUATIONS)), "length"),
        (format!("y' = {}y", "(".repeat(5000)), "nesting"),
        (format!("y' = {}y", r"\frac{".repeat(2000)), "nesting"),
        (format!("y' = {}", "∫ds ".repeat(3000)), "integrals"),
        (format!("y{} = y", "'".repeat(13)), "order"),
        (format!("y(0) = 1; y' = {delays}"), "memory terms"),
        (format!("f0(u) = u; {doubling} y' = f39(t); y(0) = 1"), "limit on work"),
        (
            format!(
                "y' = int(y(s)*y'(s), -inf, t); y(t<0) = {}",
                delays.replace("y(t-", "step(t+")
            ),
            "limit on work",
        ),
    ];
    for (text, words) in cases {
        assert_says(&fault(&text).message, &[words]);
    }
    let product = "(t + s*y(s))*".repeat(30);
    let terms = read(&format!("y = int({product}y(s))")).terms();
    assert!(terms.len() == 1 && terms[0].why_stored.is_some());
}

#[test]
fn every_example_runs_at_a_flat_cost() {
    for example in EXAMPLES {
        let keys = [("equations", example.text), ("t_end", &example.t_end.to_string())];
        let mut run = typed(&keys).check().unwrap().start().unwrap();
        run.advance_to(example.t_end, &mut vec![0.0; run.columns().len()]).unwrap();
        assert!(run.warnings().is_empty() && run.stats().flat, "{}", example.title);
    }
}
