//! The commands and flags, with their exit codes. The reports record their defaults.

use crate::releases::program::assert_commands_work;

#[test]
fn every_command_flag_and_value_is_accepted() {
    assert_commands_work(include_str!("commands.txt"));
}
