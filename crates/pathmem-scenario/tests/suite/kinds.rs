//! Every refusal, failure and notice tells its kind.

use crate::{linked, typed};
use pathmem_scenario::ErrorKind::{self, *};
use pathmem_scenario::{Problem, Scenario, Table, limits};

/// What stops a scenario, whether in its check, at its start or on its way.
fn failure(scenario: &Scenario) -> Problem {
    let run = || -> Result<(), Problem> {
        let run = scenario.check_finite(None)?;
        Ok(run.start()?.advance_to(run.t_end, &mut [0.0])?)
    };
    run().expect_err("it runs")
}

#[test]
fn refusals_and_failures() {
    let (long, deep) = ("x+".repeat(1500) + "x", "(".repeat(200) + "x" + &")".repeat(200));
    let unknowns: String = (0..=limits::MAX_UNKNOWNS).map(|n| format!("x{n}' = 1;")).collect();
    let delays: String = (1..=200).map(|n| format!("+y(t-{n})")).collect();
    let cases: &[(&[(&str, &str)], ErrorKind)] = &[
        (&[("c1", "fast")], Invalid),
        (&[("force", "sin(")], Invalid),
        (&[("equations", "y' = -int(y)")], Invalid),
        (&[("l0", "1")], UnknownKey),
        (&[("force", &long)], Limit),
        (&[("force", &deep)], Limit),
        (&[("overlay", &deep.replace('x', "t"))], Limit),
        (&[("equations", &format!("x' = {deep}"))], Limit),
        (&[("equations", &format!("y' = 1{}", " ".repeat(limits::MAX_EQUATIONS)))], Limit),
        (&[("equations", &format!("y{} = y", "'".repeat(13)))], Limit),
        (&[("equations", &format!("y(0) = 1; y' = {delays}"))], Limit),
        (&[("equations", &unknowns)], Limit),
        (&[("method", "direct"), ("t_end", "1e6")], Limit),
        (&[("equations", "y' = -1-sqrt(y); y(0) = 1")], Undefined),
        (&[("model", "stefan"), ("f", "1-t")], Unphysical),
        (&[("equations", "y' = y^2; y(0) = 1")], Singular),
    ];
    for (keys, kind) in cases {
        let problem = failure(&typed(keys));
        assert_eq!(problem.kind, *kind, "{problem}");
    }
    let rows: String = (0..=limits::MAX_TABLE_ROWS).map(|row| format!("{row},1\n")).collect();
    assert_eq!(Table::from_bytes(rows.as_bytes()).err().unwrap().kind, Limit);
    assert_eq!(Table::from_bytes(b"0,1\n2,1\n1,1\n").err().unwrap().kind, Invalid);
}

#[test]
fn notices_and_remarks() {
    for (link, kind) in [
        ("c1=fast", Invalid),
        ("colour=red", UnknownKey),
        ("param.k=1", UnknownKey),
        ("c1=1&c1=2", Note),
        ("force=-k*x", Note),
    ] {
        let notices = Scenario::from_link(link).1;
        assert_eq!(Vec::from_iter(notices.iter().map(|notice| notice.kind)), [kind], "{link}");
    }
    let idle = typed(&[("equations", "y' = -y; y(0) = 1; k = 2")]).read_equations().result;
    assert_eq!(idle.ok().unwrap().remarks()[0].kind, Note);
}

#[test]
fn an_error_names_its_time_in_the_units_of_its_run() {
    let error = |link: &str| {
        let run = linked(link).check().unwrap();
        run.start().and_then(|mut started| started.advance_to(run.t_end, &mut [0.0])).unwrap_err()
    };
    for link in ["material=water&f=10-t/60", "material=water&f=sqrt(600-t)"] {
        let t = error(&format!("model=stefan&t_end=1000&{link}")).time().unwrap();
        assert!((t - 600.0).abs() < 0.01, "{link}: {t}");
    }
    assert_eq!(error("model=stefan&l0=1&theta0=sqrt(0.5-x)").time(), None);
}
