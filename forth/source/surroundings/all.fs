\ The Facility word set, and what else a program can learn of its surroundings.
