mod differential;
mod searches;
