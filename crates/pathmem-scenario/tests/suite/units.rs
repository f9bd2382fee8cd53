//! Melting, freezing and droplets in real units.

use crate::{assert_close, assert_says, invariants, linked, typed};
use pathmem::Error;
use pathmem::exact::{Similarity, steady_speed};
use pathmem_scenario::{
    Arrival, MATERIALS, Problem, Process, Quantity, Run, Scenario, System, Table,
};

fn run(link: &str) -> Run {
    invariants::link(&format!("model=stefan&{link}"));
    linked(&format!("model=stefan&{link}")).check().unwrap()
}

/// The front and its speed at `t`, in a run that must be resolved.
fn front(run: &Run, t: f64) -> [f64; 2] {
    let (mut simulation, mut row) = (run.start().unwrap(), [0.0; 2]);
    simulation.advance_to(t, &mut row).unwrap();
    assert_eq!(simulation.warnings(), []);
    row
}

fn last(link: &str) -> f64 {
    let run = run(link);
    front(&run, run.t_end)[0]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert_close(found / expected, 1.0, tolerance, what);
}

#[test]
fn a_held_wall_gives_neumanns_solution_at_any_scale() {
    for (material, (kelvins, t_end)) in
        MATERIALS.iter().zip([(0.01, 3e9), (30.0, 1e-6), (5.0, 60.0), (600.0, 1e4)])
    {
        for (process, name, sign) in
            [(Process::Melting, "melting", 1.0), (Process::Freezing, "freezing", -1.0)]
        {
            let own = material.properties(process);
            let wall = own.melting_point + sign * kelvins;
            let link = format!("material={}&process={name}&f={wall}&t_end={t_end}", material.name);
            let (run, stefan) = (run(&link), own.heat_capacity * kelvins / own.latent_heat);
            let (exact, kappa) =
                (Similarity::new(stefan), own.conductivity / (own.density * own.heat_capacity));
            let (depth, [l, v]) = (exact.front_position(kappa * t_end), front(&run, t_end));
            assert_near(l, depth, 1e-7, &link);
            assert_near(v, 0.5 * depth / t_end, 1e-5, &link);
            assert_near(run.exact.unwrap().value(t_end), depth, 1e-10, &link);
            assert_near(run.melting().unwrap().stefan_number().unwrap(), stefan, 1e-10, &link);

            let (mut simulation, mut profile) = (run.start().unwrap(), [0.0; 3]);
            let arrival = Arrival::new(0.5 * depth).find(&mut *simulation).unwrap().unwrap();
            assert_near(arrival, 0.25 * t_end, 1e-6, &link);
            simulation.advance_to(t_end, &mut [0.0; 2]).unwrap();
            simulation.profile(t_end, 0.0, l, &mut profile).unwrap();
            let middle = exact.temperature(0.5 * depth, kappa * t_end) / stefan;
            for (found, share) in profile.into_iter().zip([1.0, middle, 0.0]) {
                assert_close((found - own.melting_point) / (sign * kelvins), share, 1e-3, &link);
            }
            assert_eq!(Arrival::new(2.0 * depth).find(&mut *run.start().unwrap()), Ok(None));
        }
    }
}

#[test]
fn a_converted_run_is_the_same_run() {
    let links = [
        "preset=oscillating-wall&t_end=3",
        "preset=table-wall",
        "preset=heat-flux",
        "boundary=flux",
        "f=2t+1&l0=0.5&theta0=1.5*(1-x/l0)",
        "process=freezing&f=-1-t",
        "boundary=convective&transfer=2&f=1+t",
    ];
    for (link, material) in links.into_iter().zip(MATERIALS.iter().cycle()) {
        let plain = run(link);
        let real = linked(&format!("model=stefan&{link}")).in_real_units(material).unwrap();
        let real = linked(&real.to_link()).check().unwrap();
        let kappa = real.melting().unwrap().properties.diffusivity();
        let length = (kappa * real.t_end / plain.t_end).sqrt();
        assert!(
            real.units().is_some() && plain.units().is_none() && (0.009..0.012).contains(&length)
        );
        assert_near(
            front(&real, real.t_end)[0],
            length * front(&plain, plain.t_end)[0],
            2e-5,
            link,
        );
    }
}

#[test]
fn any_new_key_starts_the_run_with_no_layer() {
    for key in ["conductivity=1", "melting_point=0", "process=melting"] {
        let run = run(key);
        assert_eq!((run.t_start, front(&run, 0.0)[0]), (0.0, 0.0), "{key}");
        let System::Stefan(stand_in) = &run.system else { panic!() };
        assert!(stand_in.start(run.method, run.t_end).is_err());
        let later = linked(&format!("model=stefan&{key}&t0=0.25"));
        assert!(!later.same_run(&linked("model=stefan")));
        assert_near(last(&later.to_link()), last("t0=0"), 1e-7, key);
    }
    let since_1970 = "material=ice&f=table:1700000000,4;1700003600,9;1700007200,2";
    assert_eq!(run(since_1970).t_start, 1.7e9);
    assert_near(last(since_1970), last("material=water&f=table:0,4;3600,9;7200,2"), 1e-12, "shift");
}

#[test]
fn the_direct_method_checks_a_run_in_real_units() {
    for link in [
        "material=water&f=10+5*sin(t/900)&t_end=12000",
        "material=wax&process=freezing&boundary=flux&f=300&t_end=7200",
    ] {
        assert_near(last(&format!("{link}&method=direct")), last(link), 1e-3, link);
    }
}

#[test]
fn a_wall_that_crosses_the_melting_point_is_refused_or_clipped() {
    let cases = [
        ("f=29.76-10*cos(t/1000)", "f=29.76-max(0, 10*cos(t/1000))", 500.0 * std::f64::consts::PI),
        (
            "f=table:0,19.76;2000,39.76;6000,9.76",
            "f=table:0,19.76;1000,29.76;3333.33333333,29.76;6000,9.76",
            1000.0,
        ),
    ];
    for (wall, clipped, time) in cases {
        let keys = "material=gallium&process=freezing&t_end=6000";
        let crossing = run(&format!("{keys}&{wall}"));
        assert_near(crossing.melting().unwrap().crossing().unwrap(), time, 1e-9, wall);
        let error = crossing.start().unwrap().advance_to(6000.0, &mut [0.0; 2]).unwrap_err();
        assert_says(&error.to_string(), &[&format!("t = {}", time.floor()), "clip=true"]);

        let (held, by_hand) = (run(&format!("{keys}&{wall}&clip")), format!("{keys}&{clipped}"));
        assert_near(front(&held, 6000.0)[0], last(&by_hand), 1e-7, wall);
        assert_eq!(held.melting().unwrap().wall().value(&[2500.0]), 29.76);
        assert_says(&held.notes()[0], &["clipped"]);
        assert_eq!(run(&by_hand).melting().unwrap().crossing(), None);
    }
    let error = run("material=water&process=freezing").start().err().unwrap();
    assert_says(&error.to_string(), &["at t = 0,", "process"]);
    assert_near(
        last("t0=0&t_end=8&f=sin(t)&clip=true"),
        last("t0=0&t_end=8&f=max(0, sin(t))"),
        1e-7,
        "plain",
    );
}

#[test]
fn a_temperature_below_absolute_zero_is_refused() {
    let ice = "material=water&process=freezing&t_end=1000";
    let narrow_dip = 500.0 - (300.0 / 263.15_f64).ln().sqrt();
    for (keys, key, time) in [
        ("f=-300", "f", 0.0),
        ("f=-300&process=melting", "f", 0.0),
        ("f=-300&clip=true&method=direct", "f", 0.0),
        ("f=-t", "f", 273.15),
        ("f=-10-300*exp(-(t-500)^2)", "f", narrow_dip),
        ("f=table:0,-3.15;100,-3.15;200,-543.15;1000,-3", "f", 150.0),
        ("f=-t&boundary=convective&transfer=1", "f", 273.15),
        ("f=10-t&boundary=convective&transfer=1&process=melting", "f", 283.15),
        ("f=-10&l0=0.1&theta0=-10*(1-x/l0)-300*sin(pi*x/l0)", "theta0", 0.0),
    ] {
        let scenario = Scenario::from_link(&format!("model=stefan&{ice}&{keys}")).0;
        let error = scenario.check().unwrap().start().err().expect(keys);
        let Error::BelowAbsoluteZero { input, t } = error else { panic!("{keys}: {error}") };
        assert_close(t, time, 1e-9, keys);
        assert_eq!((input, &*Problem::from(error).key), (key, key));
        assert_says(&error.to_string(), &["absolute zero", &format!("from t = {}", t.floor())]);
    }
    for file in ["t (s),wall (K)\n0,200\n9,-1", "t (s),wall (°F)\n0,0\n9,-460"] {
        let mut scenario = linked(&format!("model=stefan&{ice}"));
        scenario.set_wall_table(&Table::from_text(file).unwrap()).unwrap();
        let error = scenario.check().unwrap().start().err();
        assert!(matches!(error, Some(Error::BelowAbsoluteZero { t: 8.0..9.0, .. })), "{file}");
    }
    for link in [
        &format!("{ice}&f=-273.15"),
        &format!("{ice}&f=-t/4"),
        "material=water&f=10-t&clip=true&t_end=1000",
        "process=freezing&f=-300",
    ] {
        assert!(last(link) > 0.0, "{link}");
    }
    let cooling =
        run("material=water&f=10-t&t_end=1000").start().unwrap().advance_to(1e3, &mut [0.0]);
    assert!(matches!(cooling, Err(Error::CrossesMeltingPoint { .. })));
}

#[test]
fn a_flux_that_cools_the_wall_to_absolute_zero_stops_the_run_there() {
    let keys = "material=water&process=freezing&boundary=flux&f=1e4&t_end=1e4";
    let stop = |method: &str| {
        let mut simulation = run(&format!("{keys}&method={method}")).start().unwrap();
        let error = simulation.advance_to(1e4, &mut [0.0; 2]).unwrap_err();
        assert_eq!(error, Error::BelowAbsoluteZero { input: "f", t: simulation.time() });
        assert_eq!(simulation.step(), Err(error));
        simulation
    };
    let (mut simulation, mut wall) = (stop("auto"), [0.0]);
    let time = simulation.time();
    assert_eq!(simulation.profile(time, 0.0, 0.0, &mut wall), Ok(true));
    assert_close(wall[0], -273.15, 1e-9, "the wall");
    for method in ["direct", "paper"] {
        assert_near(stop(method).time(), time, 1e-2, method);
    }
}

#[test]
fn a_wall_with_very_many_swings_stops_the_run_at_absolute_zero() {
    let keys = "material=water&process=freezing&f=-200+abs(sin(t))-100*step(t-700)&t_end=710";
    let mut simulation = run(&format!("{keys}&tol=1e-3")).start().unwrap();
    let error = simulation.advance_to(710.0, &mut [0.0; 2]).unwrap_err();
    let Error::BelowAbsoluteZero { t, .. } = error else { panic!("{error}") };
    assert_near(t, 700.0, 1e-9, keys);
}

#[test]
fn notes_say_what_was_assumed() {
    assert_says(&run("boundary=flux").notes()[0], &["t0 = 0.25", "similarity", "flux", "t0=0"]);
    assert_says(&run("conductivity=2&density=3").notes()[0], &["heat_capacity and latent_heat"]);
    let headed = typed(&[("model", "stefan"), ("t0", "0"), ("f", "t,wall (°C)\n0,1\n9,2")]);
    assert_says(&headed.check().unwrap().notes()[0], &["°C", "dimensionless"]);
    let melt = "l0=1&theta0=0";
    assert_eq!(run(melt).t_start, 0.25);
    assert_says(&run(melt).notes()[0], &["l0 and theta0", "t0 = 0.25", "t0=0 "]);
    assert_says(&run(&format!("{melt}&f=table:0.1,1;2,1")).notes()[0], &["t0=0.1 "]);
    for link in [
        "boundary=flux&t0=0",
        "material=water",
        &format!("{melt}&t0=0.25"),
        &format!("{melt}&material=water"),
    ] {
        assert_eq!(run(link).notes(), [""; 0], "{link}");
    }
}

#[test]
fn a_readers_pick_brings_the_keys_that_go_with_it() {
    let mut scenario = linked("model=stefan");
    let picks = [
        ("boundary", "flux", "boundary=flux&t0=0"),
        ("material", "wax", "boundary=flux&material=paraffin&t0=0"),
        ("boundary", "convective", "boundary=convective&f=38.2&transfer=20&material=paraffin&t0=0"),
        (
            "process",
            "freezing",
            "boundary=convective&f=18.2&transfer=20&process=freezing&material=paraffin&t0=0",
        ),
        ("boundary", "temperature", "f=18.2&process=freezing&material=paraffin&t0=0"),
        ("material", "water", "f=-10&process=freezing&material=water&t0=0"),
    ];
    for (key, text, link) in picks {
        scenario.pick(key, text).unwrap();
        assert!(
            scenario.same_run(&linked(&format!("model=stefan&{link}"))),
            "{}",
            scenario.to_link()
        );
    }
    scenario.set_wall_table(&Table::from_text("time (min),T (°F)\n1,23\n3,14").unwrap()).unwrap();
    let run = scenario.check().unwrap();
    assert_eq!(
        (run.t_start, run.t_end, scenario.get("f")),
        (60.0, 180.0, Some("table:60,-5;180,-10"))
    );
    assert_eq!([scenario.unit("f"), scenario.unit("tol")], [Some("°C"), None]);
}

#[test]
fn a_bath_gives_the_walkers_numbers_and_units() {
    let mut scenario = Scenario::new();
    scenario.use_bath(true);
    assert_close(scenario.number("c1").unwrap(), 0.024_311, 1e-6, "c1");
    assert_close(scenario.number("c2").unwrap(), 0.023_492, 1e-6, "c2");

    let mut scenario = linked("wavelength=0.00475&mass=2e-7&drag=4e-6&free_speed=0.011&memory=30");
    invariants::link(&scenario.to_link());
    let run = scenario.check().unwrap();
    let System::Walker(walker) = &run.system else { panic!() };
    let speed = steady_speed(walker.c1, walker.c2).unwrap();
    let unit = run.units().unwrap().fitting(Quantity::of_column("v"), speed);
    assert_eq!(unit.symbol, "mm/s");
    assert_close(speed * unit.factor, 11.0, 1e-12, "free speed");
    assert_close(walker.c2, 0.05 / (30.0 / 35.0), 1e-12, "c2");
    assert_says(&run.notes()[1], &["supplies bounce_period"]);
    scenario.use_bath(false);
    assert_eq!(scenario.to_link(), format!("c1={}&c2={}", walker.c1, walker.c2));
    assert_says(&typed(&[("mass", "48")]).check().err().unwrap().message, &["mass", "SI"]);
}
