//! Joins the clusters of one net: the smallest first, each to the nearest other cluster.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::concessions::Concessions;
use super::forest::Forest;
use super::params::NetParams;
use super::path_search::PathSearch;
use super::reachability::Reachability;
use super::repair::Repair;
use super::targets::Located;
use crate::design::{MAX_COORDINATE, NECK_REACH, NetId};
use crate::geometry::{Nm, Rect, Segment};
use crate::route::connect::{ConnectionRouter, Element, OtherNets, Path, Scratch};
use crate::route::copper::{Piece, RouteTree};

use crate::route::cost::model::{STEINER_POINT_PITCHES, max_cost_to_steiner_point};
use crate::route::job::{NetSpec, Port, SizeStep};
use crate::route::layout::Layout;
use crate::steiner::Steiner;

pub(crate) struct NetRouter<'a> {
    pub layout: &'a Layout<'a>,
    pub router: &'a dyn ConnectionRouter,
    pub repair: &'a dyn Repair,
    pub net: NetId,
    pub params: NetParams,
    pub concessions: Concessions,
    /// What earlier attempts have shown to be walled off.
    pub reachability: &'a Reachability,
    pub should_stop: &'a dyn Fn() -> bool,
}

pub(crate) struct NetResult {
    pub tree: Arc<RouteTree>,
    /// Whether every connection that the tree lacks was tried. If not, the attempt was cut short.
    pub is_final: bool,
    /// What this attempt has shown to be walled off. `None` if something other than fixed obstacles
    /// may have kept terminals apart.
    pub reachability: Option<Reachability>,
    /// The smallest sizes that one of its new paths needed.
    pub forced_sizes: SizeStep,
}

/// A task goes on for at least this many expansions for each element of its net, since preparing the
/// next task takes about a tenth as long.
const MIN_EXPANSIONS_PER_ELEMENT: u64 = 100;

impl NetRouter<'_> {
    /// Adds paths to `tree` until it joins as many terminals as it can.
    pub fn route(&self, mut tree: RouteTree, scratch: &mut Scratch) -> NetResult {
        let NetParams {
            other_nets,
            max_cost,
            ..
        } = self.params;
        tree.remove_patches();
        let plans_forks = matches!(self.steiner(), Steiner::Torricelli | Steiner::Exact);
        let may_fork = !self.spec().forks_only_in_pads();
        let is_bare = tree.pieces.is_empty();
        let mut forest = Forest::new(self.spec(), tree);
        if is_bare && may_fork && (plans_forks || self.params.uses_steiner_points) {
            self.route_to_steiner_points(&mut forest, scratch);
        }
        let has_tried_all = self.join_clusters(&mut forest, scratch);
        let groups = Vec::from_iter(
            (0..self.spec().terminals.len()).map(|terminal| forest.cluster_of(terminal)),
        );
        let mut tree = forest.into_tree();
        tree.prune();
        if max_cost.is_none() {
            self.repair
                .repair(self.layout, self.net, &mut tree, other_nets);
        }
        let is_final = has_tried_all && !(self.should_stop)();
        let only_walls_block = is_final && other_nets != OtherNets::Blocked && max_cost.is_none();
        NetResult {
            tree: tree.finalized(self.spec().terminals.len()),
            is_final,
            forced_sizes: std::mem::take(&mut scratch.forced_sizes),
            reachability: only_walls_block.then(|| Reachability::new(groups)),
        }
    }

    fn spec(&self) -> &NetSpec {
        self.layout.job.spec(self.net)
    }

    fn steiner(&self) -> Steiner {
        self.layout.job.method.steiner
    }

    /// Returns whether every connection between the clusters was tried.
    fn join_clusters(&self, forest: &mut Forest, scratch: &mut Scratch) -> bool {
        // Searches for Steiner points do not count towards the limit. If the task paused right after
        // them, their wires would be pruned, and the next task would repeat them.
        let for_size =
            MIN_EXPANSIONS_PER_ELEMENT * u64::from(forest.is_indexed()) * forest.len() as u64;
        let max_expansions = scratch
            .expansions
            .saturating_add(self.params.max_expansions.max(for_size));
        let fewest_clusters = self.reachability.group_count();
        // The clusters from which a search has failed.
        let mut stuck = FxHashSet::default();
        while forest.count > fewest_clusters {
            // Pause only if the next task can resume. After a failed search it would repeat that search.
            if scratch.expansions > max_expansions && stuck.is_empty() || (self.should_stop)() {
                return false;
            }
            let Some(cluster) = self.next_cluster(forest, &stuck) else {
                break;
            };
            let (before, path) = (
                forest.count,
                self.path_from(cluster, forest, &stuck, scratch),
            );
            path.into_iter().for_each(|path| forest.add(path));
            if forest.count == before {
                // A caller that limits the cost has no use for a tree that has lost a connection.
                if self.params.max_cost.is_some() && fewest_clusters == 1 {
                    break;
                }
                stuck.extend(
                    forest
                        .first_terminal(cluster)
                        .map(|terminal| forest.cluster_of(terminal)),
                );
                stuck.insert(cluster);
            }
        }
        true
    }

    fn next_cluster(&self, forest: &mut Forest, stuck: &FxHashSet<usize>) -> Option<usize> {
        let is_free = |cluster: &usize| !stuck.contains(cluster);
        match self.steiner() {
            Steiner::Grow => (0..self.spec().terminals.len())
                .map(|terminal| forest.cluster_of(terminal))
                .find(is_free),
            _ => std::iter::from_fn(|| forest.next_smallest()).find(is_free),
        }
    }

    /// A path from `cluster` to any other that it may be able to reach.
    fn path_from(
        &self,
        cluster: usize,
        forest: &Forest,
        stuck: &FxHashSet<usize>,
        scratch: &mut Scratch,
    ) -> Option<Path> {
        let (spec, job) = (self.spec(), self.layout.job);
        let group = |cluster| {
            forest
                .first_terminal(cluster)
                .map(|terminal| self.reachability.group_of(terminal))
        };
        let is_goal =
            |other| other != cluster && group(other) == group(cluster) && !stuck.contains(&other);
        let side_of = |located: &Located| {
            let may_fork = match located.element {
                Element::Port(port) => {
                    let Port {
                        pad, pour_layer, ..
                    } = &spec.ports[port];
                    !spec.forks_only_in_pads() || pad.is_some() || pour_layer.is_some()
                }
                _ => !spec.forks_only_in_pads() && self.steiner() != Steiner::Mst,
            };
            (may_fork && (located.cluster == cluster || is_goal(located.cluster)))
                .then(|| usize::from(located.cluster != cluster))
        };
        let layers = self.concessions.layers(job, self.net);
        let can_reach = |layer| layers.contains(layer) || spec.via.is_some();
        let areas = spec
            .areas
            .iter()
            .take_while(|_| self.router.ends_in_pours(job));
        let areas = Vec::from_iter(areas.filter(|area| {
            can_reach(area.region.layer) && is_goal(forest.cluster_of(area.terminal))
        }));
        let path = self
            .search(self.params, forest, &side_of)
            .join(cluster, &areas, scratch)?;
        self.is_accepted(forest, &path).then_some(path)
    }

    /// Routes a wire to each Steiner point from the nearest copper of the net. The paths that follow
    /// join those wires, which are nearer than the pads. Wires that none joins are pruned.
    fn route_to_steiner_points(&self, forest: &mut Forest, scratch: &mut Scratch) {
        let spec = self.spec();
        let distance = |forest: &Forest, at| {
            let reaches = std::iter::successors(Some(spec.pitch), |reach: &Nm| {
                reach.checked_mul(4).filter(|&reach| reach < MAX_COORDINATE)
            });
            reaches
                .into_iter()
                .find_map(|reach| {
                    let near = forest.within(Some(Rect::at(at).grown(reach)));
                    near.map(|located| located.segment.distance_to(at) as Nm)
                        .min()
                        .filter(|&distance| distance <= reach)
                })
                .unwrap_or(0)
        };
        let mut points = self.layout.job.steiner_points(self.net).to_vec();
        points.sort_by_cached_key(|&at| distance(forest, at));
        for at in points.into_iter().take_while(|_| !(self.should_stop)()) {
            let distance = distance(forest, at);
            if distance <= STEINER_POINT_PITCHES * spec.pitch {
                continue;
            }
            let goal = Located {
                element: Element::SteinerPoint(at),
                cluster: 0,
                segment: Segment::at(at),
                layers: spec.layers,
            };
            let params = NetParams {
                max_cost: Some(max_cost_to_steiner_point(distance, spec.pitch)),
                ..self.params
            };
            let path = self
                .search(params, forest, &|_| Some(0))
                .reach(goal, scratch);
            if let Some(path) = path.filter(|path| self.is_accepted(forest, path)) {
                forest.add(path);
            }
        }
    }

    fn search<'s>(
        &'s self,
        params: NetParams,
        forest: &'s Forest,
        side_of: &'s dyn Fn(&Located) -> Option<usize>,
    ) -> PathSearch<'s> {
        let Self {
            layout,
            router,
            net,
            concessions,
            should_stop,
            ..
        } = *self;
        PathSearch {
            layout,
            router,
            net,
            params,
            concessions,
            forest,
            side_of,
            should_stop,
        }
    }

    /// Whether `path` may be added to `forest`.
    fn is_accepted(&self, forest: &Forest, path: &Path) -> bool {
        let (layout, net, spec) = (self.layout, self.net, self.spec());
        let area = Rect::around(path.pieces.iter().flat_map(Piece::ends).map(|spot| spot.0));
        let area = area.grown(layout.max_clearance() + NECK_REACH);
        let own = Vec::from_iter(forest.within(Some(area)).filter_map(Located::piece));
        let vias = forest.vias + path.pieces.iter().filter(|piece| piece.is_via()).count();
        let is_accepted = spec.max_vias.is_none_or(|most| vias <= most)
            && self
                .repair
                .accepts(layout, net, &own, path, self.params.other_nets);
        if !is_accepted {
            log::trace!(
                "exact geometry refuses a path of {}",
                layout.job.design.nets[net].name
            );
        }
        is_accepted
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::testing::{A, B, CROSSING, board, length, polyline, set_trees, state};

    fn route(text: &str, params: NetParams) -> NetResult {
        state(&board(text)).route_net(A, RouteTree::default(), params)
    }

    #[test]
    fn a_third_terminal_joins_the_wire_between_the_other_two() {
        let result = route("board 30 20\nnet a 5,5 25,5 15,6\n", NetParams::LEGAL);
        assert!(result.is_final);
        assert_eq!(result.tree.connections, 2);
        assert!(length(&result.tree) < 21.5, "{}", length(&result.tree));
    }

    #[test]
    fn another_net_is_crossed_only_if_it_has_a_price() {
        let board = board(CROSSING);
        let mut state = state(&board);
        set_trees(&mut state, [(B, polyline(&[(10, 0), (10, 20)]))]);
        let connections = [NetParams::LEGAL, NetParams::overlapping(1.0)].map(|params| {
            let result = state.route_net(A, RouteTree::default(), params);
            result.tree.connections
        });
        assert_eq!(connections, [0, 1]);
    }

    #[test]
    fn a_terminal_behind_a_wall_is_reported_and_the_others_are_joined() {
        let text = "board 20 10\nobstacle rect 12,0 13,10\nnet a 2,5 8,5 18,5\n";
        let result = route(text, NetParams::overlapping(1.0));
        assert_eq!(result.tree.connections, 1);
        let reachability = result.reachability.unwrap();
        assert!(reachability.separates(0, 2) && !reachability.separates(0, 1));
        // A search that treats other nets as obstacles cannot know what stopped it.
        assert!(route(text, NetParams::LEGAL).reachability.is_none());
    }

    #[test]
    fn no_path_costs_more_than_the_limit() {
        let connections = [8, 14].map(|millimetres| {
            let params = NetParams {
                max_cost: Some(millimetres * crate::geometry::MM),
                ..NetParams::LEGAL
            };
            route(CROSSING, params).tree.connections
        });
        assert_eq!(connections, [0, 1]);
    }

    #[test]
    fn a_net_that_runs_out_of_expansions_goes_on_in_the_next_task() {
        let board = board("board 30 20\nnet a 5,5 25,5 15,15 5,15\n");
        let (mut state, mut tree) = (state(&board), RouteTree::default());
        let params = NetParams {
            max_expansions: 1,
            ..NetParams::LEGAL
        };
        for connections in 1..=3 {
            let result = state.route_net(A, tree, params);
            assert_eq!(result.tree.connections, connections);
            assert_eq!(result.is_final, connections == 3);
            tree = RouteTree::clone(&result.tree);
        }
    }
}
