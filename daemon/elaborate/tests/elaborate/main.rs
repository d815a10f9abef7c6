mod clausal;
mod properties;
mod reference;
mod repair;
mod support;
mod trace;
mod witnesses;
