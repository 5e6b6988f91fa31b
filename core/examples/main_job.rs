//! Prints a capture's links, then what a router would advertise for a trace.
//!
//! `cargo run --example main_job CAPTURE TRACE`

use std::fs::File;

use temetrics::{Input, Policy, TraceOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, capture, trace] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: main_job CAPTURE TRACE".into());
    };
    for link in Input::open(capture)?.links()?.rows {
        if let Some((router, neighbor)) = link.router().zip(link.neighbor()) {
            let metrics: Vec<_> = link.metrics().iter().map(|metric| metric.to_string()).collect();
            println!("{router} > {neighbor}: {}", metrics.join(", "));
        }
    }
    let replay =
        temetrics::replay(File::open(trace)?, &Policy::default(), &TraceOptions::default())?;
    for row in replay.advertisements() {
        println!("{} {} {}", row.time, row.metric, row.reason);
    }
    Ok(())
}
