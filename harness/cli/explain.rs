//! `syncrete explain`.

use super::common::Status;
use crate::Error;

#[derive(clap::Args)]
pub struct Args {}

pub fn main(_: Args) -> Result<Status, Error> {
    Err(Error::Usage("this command is not built yet".into()))
}
