//! `native-probe LINK TIME` prints the least milliseconds that a run to TIME takes natively.

use pathmem_probe::Probe;
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [link, time] = &arguments[..] else { return Err("usage: native-probe LINK TIME".into()) };
    let (mut probe, times, began) = (Probe::new(link)?, [time.parse()?], Instant::now());
    let mut least = f64::INFINITY;
    while began.elapsed().as_millis() < 300 {
        let start = Instant::now();
        probe.solve(&times)?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    println!("{}", 1e3 * least);
    Ok(())
}
