use super::{Outcome, Program, Request};
use crate::control::Control;
pub(super) fn solve(_: &Program, _: Request, _: &Control) -> Option<Outcome> {
    None
}
