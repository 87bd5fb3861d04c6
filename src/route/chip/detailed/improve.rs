//! Finds the branches of a net that cost more than the gap which they bridge. Removing a branch splits
//! the tree in two, and the gap is the least cost of a path between the halves.

use std::ops::Range;

use super::access::Access;
use super::forest::Forest;
use super::links::{Joints, Link};
use crate::geometry::{Nm, Point, Rect};
use crate::route::chip::die::Die;
use crate::route::cost::moves::tracks::WRONG_WAY_FACTOR;
use crate::route::job::NetSpec;

/// The links from one fork or terminal to the next.
struct Branch {
    links: Vec<usize>,
    /// The steps of the walk that take them, and the step after all that lies beyond them.
    steps: Range<usize>,
    end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Appraiser<'a> {
    pub die: &'a Die,
    pub spec: &'a NetSpec,
    pub access: &'a Access,
}

impl Appraiser<'_> {
    /// The cost of `link`, as a length.
    pub fn cost(&self, link: Link) -> Nm {
        let (line, layers) = link.place(&self.die.tracks);
        match link.stub() {
            Some(stub) => self.access.stubs[stub].stub.cost.into(),
            None if layers.len() > 1 => self.spec.costs.via.base,
            None => line.long_side(),
        }
    }

    /// One link of each branch that could be cheaper by `min_excess`, those with the most to gain first.
    pub fn dear_branches(&self, links: &[Link], min_excess: Nm) -> Vec<Link> {
        let (tracks, via) = (&self.die.tracks, self.spec.costs.via.base);
        let (branches, step_of_link, step_of_terminal) = walk(links, self.spec.terminals.len());
        let forest = Forest::new(tracks, self.spec, self.access, links.to_vec());
        let step = |element: usize| match self.spec.ports.get(element) {
            Some(port) => step_of_terminal[port.terminal],
            None => step_of_link[element - forest.ports],
        };
        let stub_cost = |element: usize| {
            let stubs = self
                .access
                .ports
                .get(element)
                .into_iter()
                .flat_map(|port| &self.access.stubs[port.stubs()]);
            stubs
                .map(|stub| Nm::from(stub.stub.cost))
                .min()
                .unwrap_or(0)
        };
        let least_cost = |[a, b]: [(usize, Nm); 2]| {
            let [own, other] = [a.0, b.0].map(|element| &forest.elements[element]);
            let Point { x, y } = own.area.gaps(other.area);
            let layers = own.layers.iter().flat_map(|a| {
                other
                    .layers
                    .iter()
                    .map(move |b| (a.index().abs_diff(b.index()), a))
            });
            let vias = layers.map(|(vias, layer)| match vias {
                0 => (2 * via).min(
                    Nm::from(WRONG_WAY_FACTOR - 1)
                        * tracks
                            .layer(layer)
                            .oriented_point(Point::new(x, y))
                            .y
                            .max(0),
                ),
                _ => vias as Nm * via,
            });
            x.max(0) + y.max(0) + vias.min().unwrap_or(0) + a.1 + b.1
        };
        let (mut found, mut halves) = (Vec::new(), [Vec::new(), Vec::new()]);
        for branch in &branches {
            let cost: Nm = branch
                .links
                .iter()
                .map(|&link| self.cost(links[link]))
                .sum();
            let areas = branch
                .links
                .iter()
                .map(|&link| forest.elements[forest.ports + link].area);
            let zone = areas.reduce(Rect::union).unwrap_or_default().grown(cost);
            halves.iter_mut().for_each(Vec::clear);
            forest.near(zone, |element| {
                if step(element) > 0 && !branch.steps.contains(&step(element)) {
                    halves[usize::from((branch.steps.end..branch.end).contains(&step(element)))]
                        .push((element, stub_cost(element)));
                }
            });
            let mut gap = cost;
            for (&a, &b) in halves[0]
                .iter()
                .flat_map(|a| halves[1].iter().map(move |b| (a, b)))
            {
                if forest.elements[a.0].distance(&forest.elements[b.0], via) + a.1 + b.1 < gap {
                    gap = gap.min(least_cost([a, b]));
                }
            }
            found
                .extend((cost - gap >= min_excess).then_some((gap - cost, links[branch.links[0]])));
        }
        found.sort_unstable();
        found.into_iter().map(|(_, link)| link).collect()
    }
}

/// Walks depth-first from the first terminal that has a link. Returns the branches, and the step that reaches
/// each link and each terminal. Steps count from 1, and 0 stands for not reached.
fn walk(links: &[Link], terminals: usize) -> (Vec<Branch>, Vec<usize>, Vec<usize>) {
    let joints = Joints::new(links);
    let (mut branches, mut of_link, mut of_terminal) = (
        Vec::<Branch>::new(),
        vec![0; links.len()],
        vec![0; terminals],
    );
    // Each fork on the way, with the branch that has led to it.
    let mut path = Vec::from_iter(
        joints
            .all()
            .find(|&joint| joints.terminal(joint).is_some())
            .map(|joint| (joint, None)),
    );
    let mut step = 1;
    while let Some(&(mut joint, way_in)) = path.last() {
        if let Some(terminal) = joints
            .terminal(joint)
            .filter(|&terminal| of_terminal[terminal] == 0)
        {
            (of_terminal[terminal], step) = (step, step + 1);
        }
        let mut branch = Branch {
            links: Vec::new(),
            steps: step..step,
            end: 0,
        };
        while let Some(link) = joints.links_at(joint).find(|&link| of_link[link] == 0) {
            (of_link[link], step, joint) = (step, step + 1, joints.beyond(link, joint));
            branch.links.push(link);
            if joints.terminal(joint).is_some() || joints.links_at(joint).count() != 2 {
                break;
            }
        }
        if branch.links.is_empty() {
            way_in
                .into_iter()
                .for_each(|index: usize| branches[index].end = step);
            path.pop();
        } else {
            branch.steps.end = step;
            path.push((joint, Some(branches.len())));
            branches.push(branch);
        }
    }
    (branches, of_link, of_terminal)
}
