//! Keys become the run that they describe, or a message that names one of them.

use crate::{assert_close, assert_says, linked, typed};
use pathmem::{Method, models::Wave};
use pathmem_scenario::{Exact, KEYS, Kind, Model, Scenario, System, Ui};

fn force(link: &str, args: [f64; 3]) -> f64 {
    let System::Walker(walker) = linked(link).check().unwrap().system else { panic!() };
    walker.force.value(&args)
}

#[test]
fn every_declaration_is_consistent() {
    for model in Model::ALL {
        let keys: Vec<_> = KEYS.iter().filter(|key| key.applies_to(model)).collect();
        let mut scenario = Scenario::new();
        for key in &keys {
            assert_eq!(keys.iter().filter(|other| other.name == key.name).count(), 1);
            scenario.set(key.name, key.default).unwrap();
            if let Kind::Number(range) | Kind::Numbers(range) = key.kind {
                let (low, high) = range.slider;
                assert!(range.min <= low && low <= high && high <= range.max, "{}", key.name);
                assert!(low > 0.0 || !range.log, "{}", key.name);
            }
        }
        scenario.set("model", model.name()).unwrap();
        assert_eq!(scenario.check().unwrap().model, model);
        assert!(scenario.same_run(&typed(&[("model", model.name())])));
    }
}

#[test]
fn a_bad_scenario_names_its_key_and_keeps_its_text() {
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[("tol", "0")], "tol"),
        (&[("t_end", "inf")], "t_end"),
        (&[("c1", "1; 2")], "c1"),
        (&[("force", "-k*x")], "force"),
        (&[("force", "-k*x"), ("param.k", "big")], "param.k"),
        (&[("wave", "cos(c1*x)")], "wave"),
        (&[("model", "stefan"), ("t_end", "0.1")], "t_end"),
        (&[("model", "stefan"), ("theta0", "1")], "theta0"),
        (&[("model", "stefan"), ("l0", "0")], "l0"),
        (&[("model", "walker2d"), ("x0", "1;2;3"), ("vy0", "1;2")], "vy0"),
        (&[("model", "walker2d"), ("x0", "1,2,3")], "x0"),
        (&[("model", "walker2d"), ("x0", "1,000")], "x0"),
        (&[("model", "walker2d"), ("x0", "1;2;3;4;5;6;7;8;9;10;11;12;13;14;15;16;17")], "x0"),
        (&[("model", "custom"), ("method", "paper")], "method"),
        (&[("model", "custom"), ("order", "3")], "order"),
        (&[("model", "custom"), ("power", "1")], "power"),
        (&[("model", "custom"), ("order", "0"), ("source", "v")], "source"),
    ];
    for (keys, key) in cases {
        let scenario = typed(keys);
        let fault = scenario.check().err().unwrap_or_else(|| panic!("{keys:?} was accepted"));
        assert_eq!(fault.key, *key);
        assert_says(&fault.message, &[key]);
        assert!(keys.iter().all(|(key, text)| scenario.get(key) == Some(text)));
    }
    assert_says(&Scenario::new().set("c3", "1").unwrap_err().message, &["c3", "no such key"]);
}

#[test]
fn lists_give_a_value_per_droplet() {
    for text in ["-2; 2.5", "-2, 2.5", "[-2,2.5]", "-2,2.5", "−2;2,5", "-2, 2,5"] {
        let scenario = typed(&[("model", "walker2d"), ("x0", text)]);
        let System::Plane(plane) = scenario.check().unwrap().system else { panic!() };
        let starts: Vec<_> = plane.droplets.iter().map(|d| (d.position, d.velocity)).collect();
        assert_eq!(starts, [([-2.0, 0.0], [1.0, 0.0]), ([2.5, 0.0], [1.0, 0.0])], "{text}");
    }
}

#[test]
fn own_names_become_parameters() {
    let mut scenario = typed(&[("force", "-k*x+A*sin(2 pi t/T)+a"), ("param.k", "0.03")]);
    assert_eq!(scenario.adopt_parameters(), ["param.A", "param.T", "param.a"]);
    let first = scenario.check().unwrap().parameters.remove(0);
    assert_eq!((&*first.key, first.value, first.slider), ("param.k", 0.03, (0.0, 0.1)));

    let both = "force=A*t/T+a&param.A=6&param.T=2&param.a=1";
    assert_eq!(force(both, [0.0, 0.0, 5.0]), 16.0);
    assert_eq!(force("force=T*X", [2.0, 0.0, 5.0]), 10.0);
    assert_eq!(force("force=gamma*v*c2&param.gamma=3&c2=2", [0.0, 5.0, 0.0]), 30.0);
    assert_eq!(force("preset=harmonic-trap&PARAM.K=2", [3.0, 0.0, 0.0]), -6.0);
    assert_eq!(force("force=e^2*x&param.e=3", [2.0, 0.0, 0.0]), 18.0);
    assert_eq!(force("force=E*e^x&param.e=3", [0.0, 0.0, 0.0]), 3.0);
    assert_eq!(force("force=1e1K+k&param.K=1&param.k=2", [0.0; 3]), 12.0);
    assert!(typed(&[("force", "1e1K+k"), ("param.K", "1")]).check().is_err());
    // An HTML attribute's name arrives in lower case.
    assert_eq!(force("force=K*t/T&param.k=6&param.t=2", [0.0, 0.0, 5.0]), 15.0);
}

#[test]
fn too_many_names_cost_only_the_formula_that_passes_the_limit() {
    let sum = |stem: &str| (0..20).map(|i| format!("{stem}{i}")).collect::<Vec<_>>().join("+");
    let (scenario, notices) = Scenario::from_link(&format!("wave={}&force={}", sum("a"), sum("b")));
    assert_says(&notices[0].message, &["force: ", "32"]);
    assert_eq!(scenario.check().unwrap().parameters.len(), 20);
}

#[test]
fn a_typed_bessel_wave_is_the_default_one() {
    for (wave, expected) in [("J0( X )", true), ("1*(j0(x))", true), ("j0(2x)", false)] {
        let System::Walker(walker) = typed(&[("wave", wave)]).check().unwrap().system else {
            panic!()
        };
        assert_eq!(matches!(walker.wave, Wave::Bessel), expected, "{wave}");
    }
}

#[test]
fn the_end_and_the_method_follow_the_model() {
    let end = |link, last| linked(link).check_finite(last).unwrap().t_end;
    assert_eq!(linked("").check().unwrap().t_end, f64::INFINITY);
    assert_eq!([end("", None), end("", Some(7.0)), end("t_end=5", Some(7.0))], [100.0, 7.0, 5.0]);
    assert_eq!([end("model=stefan", None), end("model=custom", None)], [1.25, 10.0]);
    let paper = linked("model=stefan&method=paper").check().unwrap().method;
    assert_eq!(paper, Method::Paper { dt: 0.001, modes: 2000, kmax: 500.0 });
    let shown = |link| linked(link).keys().iter().any(|key| key.name == "modes");
    assert!(shown("method=paper") && !shown("method=direct"));
}

#[test]
fn the_last_time_keeps_to_the_limit_on_the_end() {
    let models = ["walker", "walker2d", "custom", "stefan", "stefan&material=water"];
    for keys in models.into_iter().chain(["custom&equations=y'=-y;y(0)=1"]) {
        let scenario = linked(&format!("model={keys}"));
        assert_eq!(scenario.check_finite(Some(1e12)).unwrap().t_end, 1e12, "{keys}");
        let problem = scenario.check_finite(Some(2e12)).err().expect(keys);
        assert_says(&problem.message, &["times", "2e12", "1e12, the limit on t_end"]);
    }
    let long_table = linked("model=stefan&t0=0&f=table:0,1;3e12,1");
    assert_eq!(long_table.check_finite(Some(2e12)).unwrap().t_end, 2e12);
}

#[test]
fn view_keys_leave_the_run_alone() {
    let scenario =
        linked("ui=compact&controls=c1,playback&panels=scene&panels=map&at=9&map_cells=8");
    let view = scenario.check().unwrap().view;
    assert_eq!((view.ui, view.autoplay, view.at), (Ui::Compact, false, Some(9.0)));
    assert_eq!(view.panels.unwrap(), ["scene", "map"]);
    assert_eq!(view.controls.unwrap(), ["c1", "playback"]);
    assert_eq!(linked("controls=none").view().controls, Some(vec![]));
    assert!(scenario.same_run(&Scenario::new()));
    assert!(!scenario.same_run(&linked("c1=0.2")));
    assert!(!linked("preset=tilt").same_run(&linked("preset=tilt&param.g=0.5")));
}

#[test]
fn the_map_link_holds_what_the_map_depends_on() {
    let run = linked("preset=damped-cosine&force=k&param.k=1&v0=2&x0=3&tol=1e-5").check().unwrap();
    assert_eq!(run.map_link, "wave=cos(x)*exp(-(x/w)^2)&v0=2&param.w=6");
}

#[test]
fn an_overlay_is_offered_only_where_it_holds() {
    let exact = |link| linked(link).check().unwrap().exact;
    assert_close(exact("").unwrap().value(0.0), 0.250_966_887_881_321, 1e-14, "speed");
    assert_close(exact("model=stefan").unwrap().value(1.25), 1.386_502_198_397, 1e-12, "front");
    assert_eq!(exact("model=stefan&f=e^t-1&t0=0"), Some(Exact::UniformFront));
    let relaxation = exact("preset=fractional-relaxation").unwrap();
    assert_close(relaxation.value(400.0), relaxation.value(400.0_f64.next_down()), 1e-14, "tail");
    let without = [
        "c1=0.01",
        "force=0.1",
        "wave=exp(-x^2)",
        "model=stefan&f=1+t",
        "model=stefan&f=exp(t)-1",
        "model=stefan&boundary=flux",
        "model=stefan&l0=1&theta0=1-x/l0",
        "preset=fractional-relaxation&power=0.4",
    ];
    for link in without {
        assert_eq!(exact(link), None, "{link}");
    }
}
