//! Steps and samples allocate nothing.

use crate::support::check;
use allocation_counter::measure;
use pathmem_scenario::Scenario;

#[check(unsupported = test)]
fn steps_allocate_only_when_the_mode_count_rises() {
    for link in [
        "c1=1.5&c2=0.01&force=0.1*sin(t)*step(t-3)",
        "method=paper",
        "method=direct&wave=cos(x)",
        "model=stefan&t0=0&f=1+0.5*sin(t)&t_end=50",
        "model=stefan&boundary=flux&f=cos(t/5)^2&t_end=50",
        "model=stefan&method=paper",
        "model=stefan&method=direct",
        "model=walker2d&x0=-2&x0=2",
        "model=walker2d&method=direct",
        "model=custom&order=1&rhs=1-m&source=y&power=0.5",
        "model=custom&order=1&rhs=1-m&source=y&power=0.5&method=direct",
    ] {
        let (scenario, problems) = Scenario::from_link(link);
        assert_eq!(problems, []);
        let (mut run, mut values, mut counted) =
            (scenario.check().unwrap().start().unwrap(), [0.0; 8], 0);
        for _ in 0..200 {
            let (modes, from) = (run.stats().modes, run.time());
            let stepping = measure(|| run.step().unwrap());
            if run.stats().modes <= modes && run.time() > from && run.stats().steps > 1 {
                let sampling =
                    measure(|| run.sample(0.5 * (from + run.time()), &mut values).unwrap());
                assert_eq!(stepping.count_total + sampling.count_total, 0, "{link} at {from}");
                counted += 1;
            }
        }
        assert!(counted >= 10, "{link}");
    }
}
