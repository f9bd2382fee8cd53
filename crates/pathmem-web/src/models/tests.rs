use crate::canvas::{Palette, Rect};
use crate::chart::{Chart, Frame, Readout, Series, Style, describe};
use crate::player::Player;
use crate::player::tests::{player, player_at, settle};
use crate::plots::{error, heatmap, race, snapshots};
use crate::views::Panel;
use pathmem_scenario::{Model, PRESETS};

const LIGHT: &Palette = &Palette::LIGHT;
const CARD: Rect = Rect { left: 0.0, top: 0.0, right: 300.0, bottom: 210.0 };

fn series<'a>(chart: &'a Chart, label: &str) -> &'a Series {
    chart.series.iter().find(|series| series.label.starts_with(label)).unwrap()
}

fn panels(player: &Player) -> Vec<Panel> {
    super::of(player.run().model).panels(player.run())
}

fn panel(player: &Player, id: &str) -> Panel {
    panels(player).into_iter().find(|panel| panel.id == id).unwrap()
}

/// The first chart of the panel `id`.
fn chart_of(id: &str, player: &Player) -> Chart {
    (panel(player, id).view)().charts(player, LIGHT).remove(0)
}

#[test]
fn every_preset_has_a_summary_of_every_panel_with_only_real_numbers() {
    for preset in PRESETS {
        let mut player = player(&format!("?preset={}", preset.name));
        for _ in 0..2 {
            for panel in panels(&player) {
                assert!(
                    pathmem_scenario::PANELS.contains(&panel.id),
                    "no link can name {}",
                    panel.id
                );
                let summary = (panel.view)().summary(&player);
                let sound = summary.len() > 20
                    && !summary.contains("undefined")
                    && !summary.contains("NaN");
                assert!(sound, "{} {}: {summary}", preset.name, panel.id);
            }
            player.step();
            settle(&mut player, 0.0);
        }
    }
}

#[test]
fn the_velocity_meets_the_dashed_steady_speed() {
    let chart = chart_of("velocity", &player_at("?c1=0.1&c2=0.1", 190.0));
    let exact = series(&chart, "exact steady speed 0.2510");
    assert_eq!(exact.style, Style::Dashed);
    assert!((chart.series[0].points.last().unwrap()[1] - exact.points[0][1]).abs() < 1e-4);
    assert!(describe(&chart).starts_with("velocity v against time t, from 0 to 200. v: between"));
    let resting = chart_of("velocity", &player_at("?c1=0.01&c2=0.1", 10.0));
    assert!(
        resting
            .series
            .iter()
            .all(|series| series.style != Style::Dashed || series.points[0][1] == 0.0)
    );
}

#[test]
fn the_error_at_the_papers_settings_is_the_papers() {
    let player = player_at("?model=stefan&method=paper&t_end=1.25", 1.25);
    let largest = error::chart(&player, LIGHT).extent(1).1;
    assert!((3e-4..4e-4).contains(&largest), "{largest}");
    let nodes = chart_of("nodes", &player);
    assert_eq!(nodes.extent(1), (0.0, 0.0), "they lie on the real axis");
    assert!(nodes.note.contains("modes, error 3."), "{}", nodes.note);
}

#[test]
fn the_readout_gives_computed_and_exact_at_one_time() {
    let chart = chart_of("trajectory", &player_at("?model=stefan&t_end=1.25", 1.25));
    let frame = Frame::new(&chart, CARD, 11.0, 0.0);
    let readout = Readout::nearest(&chart, &frame, frame.to_pixel([1.0, 0.7])).unwrap();
    assert_eq!(readout.lines, ["t = 1", "computed: 1.2401", "exact: 1.2401"]);
}

#[test]
fn the_phase_portrait_has_the_true_acceleration() {
    // With no wave, v' = -v.
    let chart = chart_of("phase", &player_at("?c1=0&v0=1", 5.0));
    let points = &chart.series[0].points;
    assert!(points.len() > 40 && points.iter().all(|[v, slope]| (slope / v + 1.0).abs() < 2e-3));
}

#[test]
fn the_histogram_is_a_density() {
    let chart = chart_of("histogram", &player_at("?force=-0.3*x&c1=1", 100.0));
    let bars = chart.series[0].points.chunks(2);
    let area: f64 = bars.map(|bar| (bar[1][0] - bar[0][0]) * bar[0][1]).sum();
    assert!((area - 1.0).abs() < 1e-9 && chart.x.quantity.title() == "position x");
}

#[test]
fn the_heat_map_shows_the_steady_walkers_history() {
    let player = player_at("?c1=0.1&c2=0.1", 390.0);
    let v = player.values()[1];
    for k in [-0.8, 0.3, 0.6] {
        // H = -ik / (π (C2 - ikv)).
        let expected = k * k * v / (std::f64::consts::PI * (0.01 + k * k * v * v));
        let shown = heatmap::probe(&player, [380.0, k]).unwrap();
        assert!((shown - expected).abs() < 0.02, "{k}: {shown} {expected}");
    }
    assert_eq!(heatmap::probe(&player, [395.0, 0.5]), None);
}

#[test]
fn snapshots_share_one_scale_and_wait_their_turn() {
    let charts = snapshots::charts(&player_at("?t_end=100", 10.0), LIGHT);
    let notes: Vec<_> = charts.iter().map(|chart| chart.note.as_str()).collect();
    assert_eq!(notes, ["t = 2", "t = 5", "t = 10", "t = 100"]);
    assert!(charts.iter().all(|chart| chart.y == charts[0].y));
    assert!(charts[3].series.is_empty() && !series(&charts[2], "Re H").points.is_empty());
}

#[test]
fn the_forcing_shows_a_pulse_shorter_than_a_pixel() {
    let player = player("?model=stefan&t_end=100&f=1%2B5*step(t-7.0001)*step(7.0002-t)");
    assert!((panel(&player, "forcing").view)().summary(&player).contains("between 1 and 6"));
}

#[test]
fn plots_mark_the_time_that_is_not_resolved() {
    let link = "?c1=0.01&c2=0.01&method=paper&t_end=2000";
    assert_eq!(chart_of("trajectory", &player_at(link, 10.0)).unresolved, None);
    let player = player_at(link, 1500.0);
    let chart = chart_of("trajectory", &player);
    assert_eq!(chart.unresolved, Some((player.warnings()[0].since, 1500.0)));
    assert!(describe(&chart).contains("Not resolved from"));
}

#[test]
fn the_heat_map_shows_nothing_stale_during_a_long_seek() {
    let mut player = player_at("?c1=0.1", 100.0);
    player.seek(1e5);
    while player.time() < 400.0 {
        player.advance(0.0);
    }
    assert!(heatmap::chart(&player, LIGHT).raster.is_none());
}

#[test]
fn a_cosine_wave_has_history_only_at_its_one_wavenumber() {
    let player = player_at("?wave=cos(x)", 50.0);
    let shown = |k| heatmap::probe(&player, [40.0, k]).unwrap();
    assert!(shown(1.0) > 0.1 && shown(-1.0) == shown(1.0) && shown(0.5) == 0.0);
}

#[test]
fn a_race_that_is_cut_short_says_so() {
    for (link, label) in [
        ("?preset=cost-race", "first 5,000 direct steps, time t"),
        ("?preset=cost-race&t_end=100", "time t"),
    ] {
        let mut player = player(link);
        player.set_racing(true);
        let axis = race::cost(&player, LIGHT).x;
        assert_eq!((axis.quantity.title(), axis.quantity.symbol()), (label.into(), "t"));
    }
}

#[test]
fn a_blow_up_does_not_flatten_what_came_before() {
    // y = 1/(1 - t), which is 20 at t = 0.95.
    let player = player_at("?model=custom&order=1&rhs=y^2&y0=1&t_end=2", 2.0);
    let solution = chart_of("trajectory", &player);
    assert!((19.0..30.0).contains(&solution.y.range().1), "{:?}", solution.y.range());
    assert!(solution.series[0].points.last().unwrap()[1] > 1000.0, "every sample is drawn");
    assert!(chart_of("velocity", &player).y.range().1 < 600.0);
    assert!(chart_of("phase", &player).x.range().1 < 30.0);
}

#[test]
fn the_caption_accounts_for_more_marks_than_modes() {
    for link in ["?method=paper", "?model=walker2d", "?model=stefan", "?preset=basset-sphere"] {
        let player = player_at(link, 1.0);
        let mirrored = player.history().unwrap().nodes.len() > player.stats().modes;
        let caption = panel(&player, "history").caption;
        assert_eq!(caption.contains("mirror image"), mirrored, "{link}");
    }
}

#[test]
fn no_preset_has_a_slider_whose_name_means_something_else_in_the_local_form() {
    for preset in PRESETS.iter().filter(|preset| preset.model != Model::Custom) {
        let (scenario, run) = (preset.scenario(), preset.scenario().check().unwrap());
        let local = super::of(run.model).equations(&scenario, &run).local.replace('𝐤', "k");
        for own in &run.parameters {
            let symbol = format!("<mi>{}</mi>", own.name);
            assert!(!local.contains(&symbol), "{}: {}", preset.name, own.name);
        }
    }
}

#[test]
fn a_default_in_another_spelling_is_typeset_as_the_default() {
    let memory = |link: &str| {
        let scenario = pathmem_scenario::Scenario::from_link(link).0;
        super::of(scenario.model()).equations(&scenario, &scenario.check().unwrap()).memory
    };
    assert_eq!(memory("wave=J0( x )&force=0.0"), memory(""));
    assert_eq!(memory("model=plane&fx=0.0&fy=0e0"), memory("model=plane"));
}

#[test]
fn the_wavenumber_has_its_unit_and_a_symbol_of_its_own() {
    let across = |link| chart_of("history", &player_at(link, 1.0)).x.quantity;
    assert_eq!(across("?force=-k*x&param.k=0.1").symbol(), "κ");
    assert_eq!(across("?preset=ice-block").unit(1.0), Some(("1/m", 1.0)));
}

#[test]
fn the_modes_add_up_to_the_kernel_that_is_drawn() {
    for link in [
        "?equations=y'=-3int(exp(-(t-s)^2)*y(s));y(0)=1",
        "?equations=D^0.5y=-y;y(0)=1",
        "?preset=resonator",
        "?preset=basset-sphere",
        "?preset=typed-walker",
        "?preset=cavity-atom",
    ] {
        let chart = chart_of("kernel", &player(link));
        let [.., kernel, sums] = &chart.series[..] else { panic!("{link} has no modes") };
        assert_eq!(sums.style, Style::Dots);
        for [age, sum] in &sums.points {
            let value = kernel.points.iter().find(|point| point[0] == *age).unwrap()[1];
            assert!((value - sum).abs() < 1e-6, "{link} at {age}: {value} {sum}");
        }
    }
}

#[test]
fn a_single_mode_gets_one_panel() {
    let player = player("?preset=population");
    let usual = panels(&player).into_iter().filter(|panel| panel.usual).map(|panel| panel.id);
    assert_eq!(usual.collect::<Vec<_>>(), ["scene", "velocity", "phase", "kernel"]);
    assert_eq!(chart_of("kernel", &player).note, "one rate, λ = −0.2");
}
