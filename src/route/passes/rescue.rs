//! Tries the nets that are walled off for the run's connection router once more, with another.

use crate::design::NetId;
use crate::route::connect::ConnectionRouter;
use crate::route::job::Job;
use crate::route::net::NetParams;
use crate::route::state::State;

pub(crate) fn rescue(state: &mut State, other_router: fn(&Job) -> Box<dyn ConnectionRouter>) {
    let nets = state.job().order.iter().copied();
    let walled_off = Vec::from_iter(nets.filter(|&net| is_walled_off(state, net)));
    if walled_off.is_empty() || state.should_stop() {
        return;
    }
    state.with_router(other_router(state.job()), |state| {
        for net in walled_off {
            state.complete_net(net, NetParams::LEGAL);
        }
    });
}

/// Whether fixed obstacles part two ports that a wire can leave. A port without access is no case
/// for another router, since all find their access points in the same way.
fn is_walled_off(state: &State, net: NetId) -> bool {
    let (reachability, ports) = (state.reachability(net), &state.job().spec(net).ports);
    if reachability.group_count() == 1 {
        return false;
    }
    let accessible = (0..ports.len()).filter(|&port| state.has_access(net, port));
    let mut terminals = accessible.map(|port| ports[port].terminal);
    let first = terminals.next();
    first.is_some_and(|first| terminals.any(|other| reachability.separates(first, other)))
}
