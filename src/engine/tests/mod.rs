mod costs;
mod differential;
mod searches;
mod unsupported;
