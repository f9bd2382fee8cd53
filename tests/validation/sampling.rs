//! Reading a run never changes it.

use crate::support::*;
use pathmem::{Error, Grid, History};

#[check(unsupported = test)]
fn results_do_not_depend_on_when_they_are_read() {
    for keys in [
        "c1=1.5 c2=0.01 t_end=300",
        "c1=1.5 c2=0.01 t_end=30 method=paper",
        "c1=1.5 c2=0.01 t_end=10 method=direct",
        "model=walker2d x0=-2;2 y0=0;0 vx0=0;0.1 vy0=0.3;-0.3 t_end=30",
        "model=stefan f=1+step(t-0.5) t0=0 t_end=2",
        "model=stefan method=paper t_end=0.5",
        "model=custom order=1 rhs=1-m kernel=cos(d) source=y power=0.3 t_end=5",
    ] {
        let (mut watched, mut alone) = (start(keys), start(keys));
        let (from, to) = watched.span();
        let grid = Grid { centre: [0.0; 2], spacing: 0.5, columns: 4, rows: 4 };
        for t in [from].into_iter().chain(times(from, to, 37)) {
            let first = at(&mut *watched, t);
            watched.history(t, &mut History::default()).unwrap();
            watched.profile(t, 0.0, 1.0, &mut [0.0; 9]).unwrap();
            watched.surface(t, grid, &mut [0.0; 16]).unwrap();
            assert_eq!(at(&mut *watched, t), first, "{keys}");
        }
        assert_eq!(at(&mut *watched, to), at(&mut *alone, to), "{keys}");
        assert_eq!(watched.stats(), alone.stats(), "{keys}");
        watched.step().unwrap();
        assert_eq!(watched.time(), to, "{keys}");
        assert_eq!(watched.sample(to + 1.0, &mut [0.0]), Err(Error::OutsideStep { t: to + 1.0 }));
    }
}

#[check(unsupported = test)]
fn a_walkers_path_does_not_depend_on_its_end() {
    assert_eq!(
        at(&mut *start("c1=1.5 c2=0.01"), 250.0),
        at(&mut *start("c1=1.5 c2=0.01 t_end=300"), 250.0)
    );
}
