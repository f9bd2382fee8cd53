//! Each model's equation with memory, beside the local form that is really solved.

use super::dom::Dom;
use super::typeset::line;
use pathmem::Method;
use pathmem_scenario::{Model, Run, Scenario, Ui, format_number};

/// The two forms, as markup.
struct Forms {
    memory: String,
    local: String,
}

/// Writes the equations of the run, with the user's formulas in place.
pub fn show(dom: &Dom, scenario: &Scenario, run: &Run) {
    let listed = run.view.panels.iter().flatten().any(|id| id == "equation");
    if run.view.ui != Ui::Full && !listed {
        return dom.part("equation").html("");
    }
    let Forms { memory, local } = match run.model {
        Model::Walker => walker(scenario),
        Model::Stefan => stefan(scenario, run),
        Model::Plane => plane(scenario),
        Model::Custom => custom(scenario),
    };
    let (stored, flat) = match run.method {
        Method::Direct { .. } => (" (solved now)", ""),
        _ => ("", " (solved now)"),
    };
    dom.part("equation").html(&format!(
        "<div class=form><h3>With memory{stored}</h3>{memory}</div>\
         <div class=form><h3>Local form{flat}</h3>{local}</div>"
    ));
}

fn note(text: &str) -> String {
    ["<p class=quiet>", text, "</p>"].concat()
}

/// `name = formula`, or nothing if `key` holds no formula.
fn definition(scenario: &Scenario, name: &str, key: &str) -> String {
    let define = |mathml: String| line(&[name, " = $"].concat(), &[&mathml]);
    scenario.formula(key).map(|formula| define(formula.mathml())).unwrap_or_default()
}

fn walker(scenario: &Scenario) -> Forms {
    let bessel = scenario.effective("wave") == "j0(x)";
    let forced = scenario.effective("force") != "0";
    let left = if forced { "ddot x + dot x = F" } else { "ddot x + dot x =" };
    let plus = if forced { "+" } else { "" };
    let (sign, slope) = if bessel { (plus, "_ J 1") } else { ("−", "^ W ′") };
    let integral = format!(
        "{left} ; {sign} _ C 1 _^ ∫ 0 t {slope} ( x ( t ) − x ( s ) ) ; ~ ^ e {{ − _ C 2 ( t − s ) }} ~ d s"
    );
    let mut memory = line(&integral, &[]);
    if !bessel {
        memory += &definition(scenario, "W ( x )", "wave");
    }
    if forced {
        memory += &definition(scenario, "F", "force");
    }
    let sum = if bessel {
        "_^ ∫ { − 1 } 1 frac { H ( k , t ) } sqrt { 1 − ^ k 2 } ~ d k"
    } else {
        "∫ H ( k , t ) ~ w ( k ) ~ d k"
    };
    let mut local = line(&format!("{left} ; {plus} _ C 1 {sum}"), &[]);
    local += &line("dot H = ( i k dot x − _ C 2 ) H − i k / π", &[]);
    if !bessel {
        local += &line("W ( x ) = frac 1 π ∫ ^ e { i k x } ~ w ( k ) ~ d k", &[]);
    }
    Forms {
        memory: memory + &note("Every step needs the whole path so far."),
        local: local + &note("The modes H remember, so no path is stored."),
    }
}

fn stefan(scenario: &Scenario, run: &Run) -> Forms {
    let (wall, drive, sign, term) = if scenario.effective("boundary") == "flux" {
        ("_ θ x ( 0 , t ) = − f", "f", "+", "− frac { 2 i k } π f")
    } else {
        ("θ ( 0 , t ) = f", "dot f", "−", "+ frac 2 π dot f")
    };
    let mut memory =
        line(&format!("_ θ t = _ θ {{ x x }} , ; {wall} , ; dot l = − _ θ x ( l , t )"), &[]);
    let integral = format!("_^ ∫ _ t 0 t ( dot l ( s ) _ N 1 + {drive} ( s ) _ N 2 ) ~ d s");
    memory += &line(&["dot l = g + ; ", &integral].concat(), &[]);
    memory += &note(
        "The heat kernels N₁ and N₂ depend on every past position of the front. The starting \
         temperature gives g.",
    );
    let (front, remark) = match run.method {
        Method::Auto { .. } => (
            "( 1 − 2 a / π ) ~ dot l = _ ∫ Γ H ( k , t ) ~ d k",
            "The contour Γ rises from the real axis at the angle a, which turns oscillation into \
             decay. H starts from the starting temperature, in place of g.",
        ),
        _ => (
            "dot l = g + _^ ∫ { − ∞ } ∞ H ( k , t ) ~ d k",
            "The modes H lie on the real axis. Cutting it off at kmax sets the error.",
        ),
    };
    let modes = format!(
        "dot H = ( i k dot l − ^ k 2 ) H ; + frac {{ i k }} π ( 1 {sign} ^ e {{ 2 i k l }} ) ~ dot l \
         ; {term} ^ e {{ i k l }}"
    );
    Forms { memory, local: line(front, &[]) + &line(&modes, &[]) + &note(remark) }
}

fn plane(scenario: &Scenario) -> Forms {
    let forced = ["fx", "fy"].iter().any(|key| scenario.effective(key) != "0");
    let left = ["_ ddot 𝐱 n + _ dot 𝐱 n =", if forced { " 𝐅 ; +" } else { " ;" }].concat();
    let push =
        " _ C 1 _ ∑ j _^ ∫ 0 t _ J 1 ( | 𝐝 | ) frac 𝐝 { | 𝐝 | } ^ e { − _ C 2 ( t − s ) } ~ d s";
    let mut memory = line(&[&left, push].concat(), &[]);
    memory += &line("𝐝 = _ 𝐱 n ( t ) − _ 𝐱 j ( s )", &[]);
    if forced {
        memory += &definition(scenario, "_ F x", "fx");
        memory += &definition(scenario, "_ F y", "fy");
    }
    let mean = " _ C 1 ⟨ 𝐤 ~ Im ( H ^ e { i 𝐤 · _ 𝐱 n } ) ⟩";
    let mut local = line(&[&left, mean].concat(), &[]);
    local += &line("dot H = − _ C 2 H + _ ∑ j ^ e { − i 𝐤 · _ 𝐱 j }", &[]);
    Forms {
        memory: memory + &note("Each droplet feels the whole path of every droplet."),
        local: local
            + &note(
                "All droplets share one mode H for each direction k. The brackets average over \
                 directions. The plots of H take the droplets’ centre as origin.",
            ),
    }
}

fn custom(scenario: &Scenario) -> Forms {
    let left = match scenario.effective("order").as_str() {
        "0" => "y",
        "1" => "dot y",
        _ => "ddot y",
    };
    let equation = definition(scenario, left, "rhs");
    let mut integrand = String::from("m = _^ ∫ 0 t");
    let mut definitions = String::new();
    let mut constants = Vec::new();
    let has_kernel = scenario.effective("kernel") != "1";
    if has_kernel {
        integrand += " K ( y ( t ) − y ( s ) ) ;";
        definitions += &definition(scenario, "K ( d )", "kernel");
    }
    let factors = [
        ("power", "p", "^ { ( t − s ) } { − p }"),
        ("decay", "γ", "^ e { − γ ( t − s ) }"),
        ("frequency", "ω", "cos ~ ω ( t − s )"),
    ];
    for (key, symbol, factor) in factors {
        if let Some(value) = scenario.number(key).filter(|value| *value != 0.0) {
            integrand += &format!(" {factor} ;");
            // The cosine is even, and the other two are never negative.
            constants.push(format!("{symbol} = {}", format_number(value.abs())));
        }
    }
    definitions += &definition(scenario, "S", "source");
    if !constants.is_empty() {
        definitions += &line(&constants.join(" , ; "), &[]);
    }
    let rate = if has_kernel { "( i _ k j dot y − _ λ j )" } else { "− _ λ j" };
    Forms {
        memory: [equation.clone(), line(&(integrand + " S ( s ) ~ d s"), &[]), definitions]
            .concat(),
        local: [
            equation,
            line("m = Re ~ _ ∑ j _ w j _ H j", &[]),
            line(&format!("_ dot H j = {rate} _ H j + S"), &[]),
            note("The memory is split into exponentials, and each becomes one mode H."),
        ]
        .concat(),
    }
}
