package routines

// Surroundings are what a host grants a program besides files.
type Surroundings struct{}

// surroundings is in the order of its numbers: add to the end only.
var surroundings = []Routine{}
