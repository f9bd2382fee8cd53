//! The equation with memory and its local form, typeset.

use crate::key::key;
use crate::quantity::wavenumber;
use crate::typeset::{Forms, definition, line, note};
use pathmem_scenario::{Run, Scenario};

pub fn forms(scenario: &Scenario, run: &Run) -> Forms {
    let forced = [key!("fx"), key!("fy")].iter().any(|key| scenario.word(key) != "0");
    let left = ["_ ddot 𝐱 n + _ dot 𝐱 n =", if forced { " 𝐅 ; +" } else { " ;" }].concat();
    let push =
        " _ C 1 _ ∑ j _^ ∫ 0 t _ J 1 ( | 𝐝 | ) frac 𝐝 { | 𝐝 | } ^ e { − _ C 2 ( t − s ) } ~ d s";
    let mut memory = line(&[&left, push].concat(), &[]);
    memory += &line("𝐝 = _ 𝐱 n ( t ) − _ 𝐱 j ( s )", &[]);
    if forced {
        memory += &definition(scenario, "_ F x", key!("fx"));
        memory += &definition(scenario, "_ F y", key!("fy"));
    }
    let direction = if wavenumber(run) == "k" { "𝐤" } else { "𝛋" };
    let spectral = |notation: &str| line(&notation.replace('𝐤', direction), &[]);
    let mean = " _ C 1 ⟨ 𝐤 ~ Im ( H ^ e { i 𝐤 · _ 𝐱 n } ) ⟩";
    let mut local = spectral(&[&left, mean].concat());
    local += &spectral("dot H = − _ C 2 H + _ ∑ j ^ e { − i 𝐤 · _ 𝐱 j }");
    Forms {
        memory: memory + &note("Each droplet feels the whole path of every droplet."),
        local: local
            + &note(
                "All droplets share one mode H for each direction. The brackets average over \
                 directions. The plots of H take the droplets’ centre as origin.",
            ),
    }
}
