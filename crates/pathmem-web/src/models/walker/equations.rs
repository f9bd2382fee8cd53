//! The equation with memory and its local form, typeset.

use crate::key::key;
use crate::quantity::wavenumber;
use crate::typeset::{Forms, definition, line, note};
use pathmem_scenario::{Run, Scenario};

pub fn forms(scenario: &Scenario, run: &Run) -> Forms {
    let bessel = scenario.word(key!("wave")).eq_ignore_ascii_case("j0(x)");
    let forced = scenario.word(key!("force")) != "0";
    let left = if forced { "ddot x + dot x = F" } else { "ddot x + dot x =" };
    let plus = if forced { "+" } else { "" };
    let (sign, slope) = if bessel { (plus, "_ J 1") } else { ("−", "^ W ′") };
    let integral = format!(
        "{left} ; {sign} _ C 1 _^ ∫ 0 t {slope} ( x ( t ) − x ( s ) ) ; ~ ^ e {{ − _ C 2 ( t − s ) }} ~ d s"
    );
    let mut memory = line(&integral, &[]);
    if !bessel {
        memory += &definition(scenario, "W ( x )", key!("wave"));
    }
    if forced {
        memory += &definition(scenario, "F", key!("force"));
    }
    let sum = if bessel {
        "_^ ∫ { − 1 } 1 frac { H ( k , t ) } sqrt { 1 − ^ k 2 } ~ d k"
    } else {
        "∫ H ( k , t ) ~ Ŵ ( k ) ~ d k"
    };
    let spectral = |notation: &str| line(&notation.replace('k', wavenumber(run)), &[]);
    let mut local = spectral(&format!("{left} ; {plus} _ C 1 {sum}"));
    local += &spectral("dot H = ( i k dot x − _ C 2 ) H − i k / π");
    if !bessel {
        local += &spectral("W ( x ) = frac 1 π ∫ ^ e { i k x } ~ Ŵ ( k ) ~ d k");
    }
    Forms {
        memory: memory + &note("Every step needs the whole path so far."),
        local: local + &note("The modes H remember, so no path is stored."),
    }
}
