package jit

import "math/rand/v2"

// MaxShift bounds [Placement.Shift]. It is a page, because the system already
// chooses the page at random.
const MaxShift = 4096

// A Placement is a seeded choice of code addresses, which affects speed but not
// behaviour. The zero Placement is the ordinary one: in order, and packed.
// Others are nearly as dense, so that they cost no more cache than it does.
type Placement struct{ random *rand.Rand }

// NewPlacement returns the placement for seed.
func NewPlacement(seed uint64) Placement { return Placement{rand.New(rand.NewPCG(seed, 0))} }

// Shift returns how many bytes to leave before the first piece: a multiple of unit.
func (p Placement) Shift(unit int) int {
	if p.random == nil {
		return 0
	}
	return p.random.IntN(MaxShift/unit) * unit
}

// Gap returns how many bytes to leave before any piece: usually none, or else unit.
func (p Placement) Gap(unit int) int {
	if p.random == nil || p.random.IntN(4) != 0 {
		return 0
	}
	return unit
}

// Order returns the numbers below n, in the order in which to lay out n pieces.
func (p Placement) Order(n int) []int {
	if p.random != nil {
		return p.random.Perm(n)
	}
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	return order
}
