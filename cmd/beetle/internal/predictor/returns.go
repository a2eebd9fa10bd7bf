package predictor

// A ReturnStack predicts returns. It is a ring, so deep calls overwrite the oldest.
type ReturnStack struct {
	sites     []uint32
	top, held int
}

// NewReturnStack returns an empty stack of the size in s.
func NewReturnStack(s Sizes) *ReturnStack { return &ReturnStack{sites: make([]uint32, s.ReturnStack)} }

// Call notes a call made at site.
func (r *ReturnStack) Call(site uint32) {
	if r.top++; r.top == len(r.sites) {
		r.top = 0
	}
	r.sites[r.top], r.held = site, min(r.held+1, len(r.sites))
}

// Return guesses which call a return goes back to.
func (r *ReturnStack) Return() (site uint32) {
	if r.held == 0 {
		return None
	}
	site, r.held = r.sites[r.top], r.held-1
	if r.top--; r.top < 0 {
		r.top = len(r.sites) - 1
	}
	return site
}
