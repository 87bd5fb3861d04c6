//! An open connection is reported with its cause, its place and a suggestion that works.

use crate::common::*;
use netloom::{Cause, Failure, Options, Order, Ripup};

const ACROSS: &str = "board 20 10\nnet a 2,5 18,5\n";

/// A net starts at a short pad between two long ones, which leave a gap of 0.4 mm.
const FINE_PADS: &str = "board 20 10\nrules width 0.25 clearance 0.15\nfootprint F\n\
    pad 6 at 0,0.35 rect 3 0.3\npad 7 at 0,0 rect 1 0.2\npad 8 at 0,-0.35 rect 3 0.3\nend\n\
    component U3 F at 5,5\nnet a U3.7 18,5\n";

#[track_caller]
fn failure(text: &str, set: impl FnOnce(&mut Options)) -> Failure {
    let mut failures = routed(text, &options(set)).0.verdict.failures;
    assert_eq!(failures.len(), 1, "{failures:?}");
    failures.remove(0)
}

#[test]
fn a_trapped_pad_has_its_gap_measured() {
    let failure = failure(FINE_PADS, |_| {});
    assert_eq!((failure.cause, failure.at), (Cause::NoExit, [5.0, 5.0]));
    assert_eq!(failure.blockers, ["pad U3.6", "pad U3.8"]);
    assert_eq!(
        failure.reason,
        "U3.7 has no exit: U3.7 needs 0.42 mm between pad U3.6 and pad U3.8; there is 0.40 mm"
    );
    assert_eq!(
        failure.suggestion.unwrap(),
        "with --min-width 0.1mm every connection is routed"
    );
    let advised = options(|o| o.min_width = "0.1".parse().ok());
    assert!(routed(FINE_PADS, &advised).0.verdict.is_clean());
}

#[test]
fn a_pad_inside_an_obstacle_has_no_gap_and_no_suggestion() {
    let failure = failure(&format!("{ACROSS}obstacle circle 2,5 3"), |_| {});
    assert!(
        failure.reason.starts_with("2,5 has no exit")
            && failure.blockers == ["the obstacle at 2,5"],
        "{failure}"
    );
    assert_eq!(
        (failure.cause, failure.gap, failure.suggestion),
        (Cause::NoExit, None, None)
    );
}

#[test]
fn a_wall_is_named_with_every_rip_up_method() {
    for ripup in [Ripup::None, Ripup::Blockers, Ripup::Negotiate] {
        let failure = failure(&format!("{ACROSS}obstacle rect 9,0 11,10"), |o| {
            o.ripup = Some(ripup)
        });
        assert_eq!((failure.cause, &failure.gap), (Cause::WalledOff, &None));
        assert!(
            failure
                .blockers
                .contains(&"the obstacle at 10,5".to_owned())
                && (9.0..=11.0).contains(&failure.at[0]),
            "{failure}"
        );
    }
}

#[test]
fn of_two_slits_in_a_wall_the_wider_is_measured() {
    let wall = "obstacle rect 9,0 11,2\nobstacle rect 9,2.5 11,7\nobstacle rect 9,7.6 11,10";
    let failure = failure(&format!("{ACROSS}{wall}"), |_| {});
    let gap = failure.gap.unwrap();
    assert_eq!(
        (failure.cause, gap.actual_mm, gap.needed_mm, failure.at[1]),
        (Cause::WalledOff, 0.6, 0.65, 7.3)
    );
    assert_eq!(
        failure.advice.unwrap().settings.unwrap(),
        "[[net]]\nmatch = [\"a\"]\nwidth = \"0.2mm\"\n"
    );
}

#[test]
fn a_rule_that_opens_one_wall_of_two_is_not_suggested() {
    let walls = "obstacle rect 4.5,0 5,4.7\nobstacle rect 4.5,5.3 5,10\nobstacle rect 10,0 10.5,10";
    assert_eq!(
        failure(&format!("{ACROSS}{walls}"), |_| {}).suggestion,
        None
    );
}

#[test]
fn only_the_blocking_net_is_named() {
    let with_bystander = format!("{CROSSING}net bystander 11,9 13,9\n");
    let failure = failure(&with_bystander, |o| {
        (o.order, o.ripup) = (Order::Input, Some(Ripup::None))
    });
    assert_eq!(
        (failure.cause, &failure.blockers[..]),
        (Cause::Crowded, &["net wanderer".to_owned()][..])
    );
    assert!(
        (1.0..13.0).contains(&failure.at[0]) && (2.0..4.5).contains(&failure.at[1]),
        "{failure}"
    );
}

#[test]
fn a_narrower_wire_is_suggested_where_it_fits_beside_another() {
    let channel = "board 20 10\nlayers top\nobstacle rect 9,0 11,4\nobstacle rect 9,5.025 11,10\n\
        net a 2,4.325 18,4.325\nnet b 2,8 18,8";
    let failure = failure(channel, |o| {
        (o.order, o.ripup) = (Order::Input, Some(Ripup::None))
    });
    assert!(
        failure.cause == Cause::Crowded && failure.reason.contains("needs 0.65 mm"),
        "{failure}"
    );
    assert!(
        failure
            .suggestion
            .unwrap()
            .contains("match = [\"b\"]\nwidth")
    );
}

#[test]
fn a_pad_out_of_reach_is_named() {
    let outside = failure("board 20 10\nnet a 2,5 28,5", |_| {});
    assert_eq!((outside.cause, outside.at), (Cause::OffBoard, [28.0, 5.0]));
    let underside = failure("board 20 10\nnet a 2,5 18,5@bottom", |o| {
        o.layers = vec!["top".into()]
    });
    assert_eq!((underside.cause, underside.at), (Cause::Layer, [18.0, 5.0]));
}

#[test]
fn a_pad_deep_in_its_neighbours_clearance_is_given_both_distances() {
    let pads =
        "footprint F\npad 1 at 0,0 circle 1\npad 2 at 2,0 circle 1\nend\ncomponent U F at 8,10";
    let text = format!("board 40 20\nrules clearance 4 edge 0\n{pads}\nnet a U.1 30,10\n");
    let failure = failure(&text, |_| {});
    assert_eq!(
        (failure.reason.as_str(), failure.gap),
        (
            "U.1 has no exit: U.1 lies 1.00 mm from pad U.2, and its net must keep 4.00 mm",
            None
        )
    );
}

#[test]
fn the_place_of_a_crowded_connection_lies_on_the_final_wire() {
    let failure = failure(CROSSING, |o| {
        (o.order, o.ripup) = (Order::Input, Some(Ripup::None));
    });
    assert!((failure.at[1] - 3.0).abs() < 0.6, "{failure}");
}

#[test]
fn a_failure_that_names_a_gap_lies_in_it() {
    let text =
        "board 60 30\nlayers top\nrules width 0.4\nnet wall 30,0.5 30,29.1\nnet cut 0.5,15 59.3,15";
    let failure = failure(text, |o| {
        (o.order, o.ripup) = (Order::Input, Some(Ripup::None));
        o.no_neck = vec!["*".to_owned()];
    });
    assert_eq!((failure.cause, failure.at), (Cause::Crowded, [30.0, 29.65]));
    assert!(failure.to_string().contains("0.70 mm (at 30.00,29.65"));
}

#[test]
fn a_stopped_repair_says_what_to_try() {
    struct Stopped;
    impl netloom::Observer for Stopped {
        fn should_stop(&self) -> bool {
            true
        }
    }
    let text = "board 20 10\nobstacle rect 9,4 11,6\nnet a 2,5 18,5\nwire a top 0.25 2,5 18,5";
    let repair = options(|o| o.repair = true);
    let routed = netloom::route_observed(read(text).design(), &repair, &Stopped).unwrap();
    let [failure] = &routed.verdict.failures[..] else {
        panic!("{:?}", routed.verdict.failures)
    };
    assert!(failure.to_string().contains("; untried: "), "{failure}");
}

#[test]
fn each_net_is_given_its_own_suggestion() {
    let slit = |y: f64, gap: f64| format!("obstacle rect 9,{} 11,{}\n", y + gap, y + 10.0);
    let text = format!(
        "board 20 20\nlayers top\nrules width 0.4\nobstacle rect 0,9 20,11\nobstacle rect 9,0 11,4\n{}{}net a 2,5 18,5\nnet b 2,15 18,15\n",
        slit(4.0, 0.78),
        slit(14.0, 0.6)
    );
    let failures = routed(&text, &Options::default()).0.verdict.failures;
    let suggestions = Vec::from_iter(failures.iter().map(|failure| failure.suggestion.as_deref()));
    assert_eq!(
        suggestions,
        [
            Some(
                "with these settings it has a path:\n[[net]]\nmatch = [\"a\"]\nwidth = \"0.38mm\""
            ),
            Some("with these settings it has a path:\n[[net]]\nmatch = [\"b\"]\nwidth = \"0.2mm\"")
        ]
    );
}

#[test]
fn a_slit_on_another_layer_is_found_and_a_smaller_clearance_passes_it() {
    let walls = "obstacle rect 9,0 11,10 on top\nobstacle rect 9,0 11,4 on bottom\nobstacle rect 9,4.6 11,10 on bottom";
    let text = format!("{ACROSS}{walls}");
    let gap = failure(&text, |_| {}).gap.unwrap();
    assert_eq!((gap.layer.as_str(), gap.actual_mm), ("bottom", 0.6));
    let closer = options(|o| o.clearance = "0.1".parse().ok());
    assert!(
        netloom::route(read(&text).design(), &closer)
            .unwrap()
            .verdict
            .is_clean()
    );
}

#[test]
fn no_room_for_a_via_is_named() {
    let text = "board 20 10\nobstacle rect 0,0 20,4.6\nobstacle rect 0,5.4 20,10\nnet a 2,5@top 18,5@bottom";
    assert!(failure(text, |_| {}).reason.contains("where a via fits"));
}
