mod differential;
mod lacks;
mod searches;
