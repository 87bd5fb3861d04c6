//! Routes a design and prints its picture:
//! `cargo run --example export_svg designs/blinker.loom > blinker.svg`

use netloom::{Document, Options, RenderOptions, render_svg, route};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("name a .loom or .dsn file")?;
    let routed = route(Document::open(path)?.design(), &Options::default())?;
    print!(
        "{}",
        render_svg(&routed.design, &routed.verdict, &RenderOptions::default())?
    );
    Ok(())
}
