//! Steps and samples allocate nothing. The count is global, so this test has a program to itself.

use pathmem_scenario::Scenario;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

#[global_allocator]
static ALLOCATOR: &StatsAlloc<std::alloc::System> = &INSTRUMENTED_SYSTEM;

#[wasm_bindgen_test(unsupported = test)]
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
            let (modes, from, region) = (run.stats().modes, run.time(), Region::new(ALLOCATOR));
            run.step().unwrap();
            if run.stats().modes <= modes && run.time() > from && run.stats().steps > 1 {
                run.sample(0.5 * (from + run.time()), &mut values).unwrap();
                let change = region.change();
                assert_eq!(change.allocations + change.reallocations, 0, "{link} at {from}");
                counted += 1;
            }
        }
        assert!(counted >= 10, "{link}");
    }
}
