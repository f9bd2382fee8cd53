//! Steps and samples allocate nothing.

use crate::support::{Form, check, typed};
use allocation_counter::measure;
use pathmem::{Checks, Simulation};
use pathmem_scenario::Scenario;

const CUSTOM: [&str; 2] = [
    "model=custom&order=1&rhs=1-m&source=y&power=0.5",
    "model=custom&order=1&rhs=1-m&source=y&power=0.5&method=direct",
];

fn linked(link: &str) -> Scenario {
    let (scenario, problems) = Scenario::from_link(link);
    assert_eq!(problems, []);
    scenario
}

#[track_caller]
fn assert_no_allocation(mut run: Box<dyn Simulation>, what: &str) {
    let (mut values, mut counted) = ([0.0; 8], 0);
    for _ in 0..200 {
        let (modes, from) = (run.stats().modes, run.time());
        let stepping = measure(|| run.step().unwrap());
        if run.stats().modes <= modes && run.time() > from && run.stats().steps > 1 {
            let sampling = measure(|| run.sample(0.5 * (from + run.time()), &mut values).unwrap());
            assert_eq!(stepping.count_total + sampling.count_total, 0, "{what} at {from}");
            counted += 1;
        }
    }
    assert!(counted >= 10, "{what}");
}

#[check(unsupported = test)]
fn steps_allocate_only_when_the_mode_count_rises() {
    let built_in = [
        "c1=1.5&c2=0.01&force=0.1*sin(t)*step(t-3)",
        "method=paper",
        "method=direct&wave=cos(x)",
        "model=stefan&t0=0&f=1+0.5*sin(t)&t_end=50",
        "model=stefan&boundary=flux&f=cos(t/5)^2&t_end=50",
        "model=stefan&method=paper",
        "model=stefan&method=direct",
        "model=walker2d&x0=-2&x0=2",
        "model=walker2d&method=direct",
    ];
    for link in built_in.into_iter().chain(CUSTOM) {
        assert_no_allocation(linked(link).check().unwrap().start().unwrap(), link);
    }
}

#[check(unsupported = test)]
fn typed_equations_allocate_no_more() {
    for link in CUSTOM {
        let run = Form::Typed.of(linked(link)).check().unwrap();
        assert_no_allocation(run.start().unwrap(), link);
    }
    for text in [
        "x'' + x' = 0.1*int(j1(x(t)-x(s))*exp(-0.1*(t-s))); x(0) = 1; x'(0) = 1",
        "x' = y - int(exp(s-t)*x(s)); y' = -x + step(t-3); x(0) = 1; y(0) = 0",
        "y'' = -y - 0.02*sign(y'); y(0) = 1; y'(0) = 0",
        "y' = -1e4*(y - cos(t)) - int(exp(s-t)*y(s)); y(0) = 0",
    ] {
        assert_no_allocation(typed(text, "t_end=50").start().unwrap(), text);
    }
    // This solution grows, which would give the checks work to do.
    let complex = typed("y' = 3i*y - int(y(s)/(1+t-s)^1.5); y(0) = 1", "t_end=50");
    assert_no_allocation(complex.start_checked(Checks::Off).unwrap(), "complex");
}
