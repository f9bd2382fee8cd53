//! From typed equations, real units and view keys to a run.

use crate::assert_close;
use pathmem_scenario::{
    Arrival, DateOrder, HeadingUnit, PlotAxis, Problem, Process, Scenario, Statistic, TableChoice,
    TableReading, WallCondition,
};

#[test]
fn typed_equations_are_read_mended_and_solved() -> Result<(), Problem> {
    let mut scenario = Scenario::new();
    scenario.set("equations", "y' = -int(y); y(0) = 1")?;
    let fault = scenario.read_equations().result.err().unwrap();
    let run = scenario.with_equations(&fault.fixes[0].text)?.check()?;
    let equations = run.equations().unwrap();
    assert_eq!((equations.time(), equations.start_time(), equations.terms().len()), ("t", 0.0, 1));
    assert_eq!(equations.unknowns()[0].columns, ["y"]);
    let mut y = [0.0];
    run.start()?.advance_to(2.0, &mut y)?;
    assert_close(y[0], 2.0_f64.cos(), 1e-7);
    Ok(())
}

#[test]
fn a_front_in_real_units_reaches_its_depth() -> Result<(), Problem> {
    let run = Scenario::from_link("model=stefan&material=water&f=10&t_end=14400").0.check()?;
    let melting = run.melting().unwrap();
    assert_eq!(
        (melting.process, melting.condition),
        (Process::Melting, WallCondition::Temperature)
    );
    assert_close(melting.stefan_number().unwrap(), 10.0 * 4195.0 / 333_500.0, 1e-12);
    // Half the last depth takes a quarter of the time.
    let arrival = Arrival::new(0.02191333688 / 2.0).find(&mut *run.start()?)?;
    assert_close(arrival.unwrap(), 3600.0, 1e-3);
    Ok(())
}

#[test]
fn a_dated_table_is_read_as_chosen() -> Result<(), Problem> {
    let mut choice = TableChoice::default();
    choice.date_order = Some(DateOrder::DayFirst);
    let file = "date,air (°F)\n01/02/2024,41\n02/02/2024,50\n";
    let table = TableReading::from_text(file, &choice).table?;
    assert_eq!((table.times(), table.unit()), (&[0.0, 86400.0][..], Some(HeadingUnit::Celsius)));
    assert_close(table.values()[1], 10.0, 1e-9);
    Ok(())
}

#[test]
fn the_view_keys_of_a_link_keep_their_meaning() -> Result<(), Problem> {
    let (scenario, problems) = Scenario::from_link(
        "title=A&caption=B&compare=c1:0.5,c2:0.2&overlay=t/4&axes=trajectory.y:log\
         &zoom=trajectory.x:0..50&enlarge=phase&phase_x=v&phase_y=x&sweep=c1&sweep_min=0.1\
         &sweep_max=10&sweep_scale=log&sweep_points=3&sweep_column=v&sweep_show=mean",
    );
    assert_eq!(problems, []);
    let view = scenario.view();
    assert_eq!(view.is_log("trajectory", PlotAxis::Y), Some(true));
    assert_eq!(view.zoom("trajectory", PlotAxis::X), Some([0.0, 50.0]));
    let [x, y] = view.phase;
    let texts = [view.title, view.caption, view.enlarged, x, y];
    assert_eq!(texts.map(Option::unwrap), ["A", "B", "phase", "v", "x"]);
    assert_eq!(scenario.comparisons()[0].scenario.number("c2"), Some(0.2));
    assert_eq!(scenario.overlays().remove(0)?.function.value(&[2.0]), 0.5);
    let sweep = scenario.sweep()?.unwrap();
    assert_eq!((sweep.column.as_deref(), sweep.statistic), (Some("v"), Statistic::Mean));
    assert_close(sweep.value(1), 1.0, 1e-12);
    Ok(())
}
