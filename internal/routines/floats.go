package routines

// floats is in the order of its numbers: add to the end only.
var floats = []Routine{}
