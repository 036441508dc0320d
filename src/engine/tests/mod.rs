mod costs;
mod differential;
mod lacks;
mod searches;
