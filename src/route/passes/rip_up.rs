//! Classic rip-up and reroute: a net that finds no path removes the wires in its way. The layout is
//! legal after every step.

use std::collections::VecDeque;

use crate::design::NetId;
use crate::route::cost::budget::RIP_UPS_PER_NET;
use crate::route::cost::congestion::BLOCKER_PRESENT_COST;
use crate::route::net::NetParams;
use crate::route::state::State;

pub(crate) fn rip_up_blockers(state: &mut State) {
    loop {
        state.complete_all();
        reroute_open_nets(state);
        state.end_iteration();
        if state.layout().unrouted() == 0
            || state.should_stop()
            || !state.refine_grid() && !state.concede_more()
        {
            return;
        }
    }
}

/// Ends with the layout that had the fewest open connections.
fn reroute_open_nets(state: &mut State) {
    let nets = state.job().order.iter().copied();
    let mut queue: VecDeque<NetId> = nets.filter(|&net| state.can_connect_more(net)).collect();
    let mut rip_ups = vec![0; state.job().design.nets.len()];
    let snapshot = |state: &State| (state.layout().unrouted(), state.layout().trees().to_vec());
    let (mut fewest_open, mut best) = snapshot(state);
    while let Some(net) = queue.pop_front().filter(|_| !state.should_stop()) {
        state.complete_net(net, NetParams::LEGAL);
        if state.can_connect_more(net) && rip_ups[net.index()] < RIP_UPS_PER_NET {
            rip_ups[net.index()] += 1;
            state.complete_net(net, NetParams::overlapping(BLOCKER_PRESENT_COST));
            state.add_history(net);
            while let Some(blocker) = first_blocker(state, net) {
                state.rip_up_conflicts(blocker);
                if !queue.contains(&blocker) {
                    queue.push_back(blocker);
                }
            }
        }
        if state.layout().unrouted() < fewest_open {
            (fewest_open, best) = snapshot(state);
        }
    }
    state.restore(&best);
}

fn first_blocker(state: &State, net: NetId) -> Option<NetId> {
    let [_, (blocker, _)] = state.layout().conflicts_of(net).next()?;
    Some(blocker)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::route::board::Board;
    use crate::route::options::{Options, Order};
    use crate::route::testing::state;
    use crate::testing::design;

    #[test]
    fn a_net_that_is_shut_in_removes_the_wire_in_its_way() {
        let design = design(include_str!("../../../designs/crossing.loom"));
        let options = Options {
            order: Order::Input,
            ..Options::default()
        };
        let board = Board::new(&design, &options).unwrap();
        let mut state = state(&board);
        state.complete_all();
        assert_eq!(state.layout().unrouted(), 1);
        rip_up_blockers(&mut state);
        let layout = state.layout();
        assert_eq!((layout.unrouted(), layout.conflict_count()), (0, 0));
    }
}
