package routines

// everyday is in the order of its numbers: add to the end only.
var everyday = []Routine{
	{Name: "present", Run: func(*Host) {}},
}

// Streams are a machine's standard routines, as the built-in ones use them.
type Streams interface{}
