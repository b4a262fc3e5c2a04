pub(crate) mod process;
pub(crate) mod signals;
