package core

// A Placer is a fast path that may be able to move its machine code.
type Placer interface {
	Place(seed uint64) (placed bool, err error)
}

// Place moves an engine's machine code to a placement drawn from seed, so that
// a benchmark can sample what placement does to its speed. Call it between
// runs; one run afterwards makes the engine warm again. It reports false, and
// does nothing, for an engine that makes no machine code.
func Place(engine any, seed uint64) (placed bool, err error) {
	if placer, ok := FastPathOf(engine).(Placer); ok {
		return placer.Place(seed)
	}
	return false, nil
}
