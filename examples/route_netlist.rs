//! Routes a netlist that is written in the program, and prints the routed file.

use netloom::{Document, Options, route};

const NETLIST: &str = "
board 20 12
footprint chip
  pad 1 at -1,0 rect 1 1.3
  pad 2 at 1,0 rect 1 1.3
end
component R1 chip at 5,6 rotate 90
component R2 chip at 15,6 rotate 90
net a R1.1 R2.2
net b R1.2 R2.1 10,11
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let document = Document::parse("netlist", NETLIST)?;
    let routed = route(document.design(), &Options::default())?;
    print!("{}", String::from_utf8(document.write(&routed.design))?);
    for net in &routed.verdict.nets {
        println!("# {}: {:.1} mm, {} vias", net.name, net.length_mm, net.vias);
    }
    Ok(())
}
