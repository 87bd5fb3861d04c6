//! Reads the `footprint` and `component` statements.

use super::statement::{Statement, Word};
use crate::design::{
    Component, Design, LayerId, LayerSet, Obstacle, ObstacleKind, Pad, parse_number,
};
use crate::formats::error::ParseError;
use crate::formats::limits::Tally;
use crate::geometry::{Nm, Point, Rect, Shape, Transform};

#[derive(Default)]
pub(super) struct Footprint {
    pads: Vec<FootprintPad>,
    /// The rectangle of each `body`, and the layers that it blocks.
    bodies: Vec<(Rect, LayerSet)>,
    pub tally: Tally,
}

struct FootprintPad {
    name: String,
    at: Point,
    shape: Shape,
    drill: Option<Nm>,
}

fn centred(at: Point, width: Nm, height: Nm) -> Rect {
    let half = Point::new(width / 2, height / 2);
    Rect::new(at - half, at + half)
}

impl Footprint {
    /// Reads a footprint from its `pad` and `body` lines.
    pub fn read(lines: Vec<Statement>, unit: f64, design: &Design) -> Result<Self, ParseError> {
        let mut footprint = Self::default();
        for mut line in lines {
            line.unit = unit;
            if line.keyword.is("pad") {
                footprint.add_pad(&mut line)?;
            } else {
                let (width, height) = (line.size("a width")?, line.size("a height")?);
                let blocks = line.accept("blocks").then(|| line.layers(design));
                let rect = centred(Point::default(), width, height);
                let blocks = blocks.transpose()?.unwrap_or_default();
                footprint.bodies.push((rect, blocks));
                line.count(Tally::of([&Shape::rect(rect)]), &mut footprint.tally)?;
            }
            line.finish()?;
        }
        Ok(footprint)
    }

    fn add_pad(&mut self, line: &mut Statement) -> Result<(), ParseError> {
        let name = line.word("the pad's name")?.text;
        line.one_of(&["at"])?;
        let at = line.point()?;
        let shape = match line.one_of(&["circle", "rect", "oval"])? {
            "circle" => Shape::circle(at, line.size("a diameter")?),
            "rect" => Shape::rect(centred(at, line.size("a width")?, line.size("a height")?)),
            _ => Shape::oval(at, line.size("a width")?, line.size("a height")?),
        };
        let drill = line.accept("drill").then(|| line.size("a drill"));
        line.count(Tally::of_pad([&shape]), &mut self.tally)?;
        self.pads.push(FootprintPad {
            name,
            at,
            shape,
            drill: drill.transpose()?,
        });
        Ok(())
    }

    /// Adds a component named `reference`, at the position that the rest of `line` gives.
    pub fn place(
        &self,
        reference: &Word,
        line: &mut Statement,
        design: &mut Design,
    ) -> Result<(), ParseError> {
        let place = placement(line)?;
        let count = design.layers.len();
        let on_side = |layers: LayerSet| match place.mirrored {
            true => layers.flipped(count),
            false => layers,
        };
        let first_pad = design.pads.len();
        for pad in &self.pads {
            let layers = match pad.drill {
                Some(_) => design.all_layers(),
                None => on_side(LayerSet::only(LayerId::new(0))),
            };
            design.pads.push(Pad {
                name: format!("{}.{}", reference.text, pad.name),
                net: None,
                at: place.apply(pad.at),
                copper: vec![(layers, pad.shape.moved(&place))],
                is_surface: pad.drill.is_none(),
                drill: pad.drill,
                ..Pad::default()
            });
        }
        let mut outline = Vec::new();
        for &(rect, blocks) in &self.bodies {
            let [a, b, c, d] = rect.corners().map(|corner| place.apply(corner));
            outline.push(vec![a, b, c, d, a]);
            if !blocks.is_empty() {
                design.obstacles.push(Obstacle::new(
                    ObstacleKind::Keepout,
                    format!("the body of {}", reference.text),
                    Shape::rect(rect).moved(&place),
                    on_side(blocks),
                ));
            }
        }
        let component = Component::new(
            reference.text.clone(),
            place.offset,
            outline,
            &design.pads,
            first_pad,
        );
        design.components.push(component);
        Ok(())
    }
}

fn placement(line: &mut Statement) -> Result<Transform, ParseError> {
    line.one_of(&["at"])?;
    let mut place = Transform::shift(line.point()?);
    while line.peek().is_some() {
        if line.one_of(&["rotate", "back"])? == "back" {
            place.mirrored = true;
            continue;
        }
        let word = line.word("an angle")?;
        place.degrees = parse_number(&word.text, &word.text).map_err(|why| word.error(why))?;
    }
    Ok(place)
}
