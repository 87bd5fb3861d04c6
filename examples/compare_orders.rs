//! Routes one design in two net orders with no rip-up, where the order decides the outcome.

use netloom::{Document, Options, Order, Ripup, route};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let document = Document::parse("crossing.loom", include_str!("../designs/crossing.loom"))?;
    for order in [Order::Input, Order::Shortest] {
        let mut options = Options::default();
        options.order = order;
        options.ripup = Some(Ripup::None);
        let verdict = route(document.design(), &options)?.verdict;
        println!(
            "{order:>8}: {} open, {:.1} mm",
            verdict.unrouted, verdict.length_mm
        );
    }
    Ok(())
}
