package register

import (
	"math/rand/v2"

	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/machine"
)

// NewEager returns an engine that translates code at first sight.
func NewEager(m *machine.Machine) (*Engine, error) { return newEngine(m, true) }

// NewRich returns an engine that translates what is hot without waiting for credit.
func NewRich(m *machine.Machine) (*Engine, error) {
	fast, err := newTiers(m, false)
	if err != nil {
		return nil, err
	}
	fast.credit = maxCredit
	return &Engine{core.NewRunner(m, fast)}, nil
}

// NewSampled returns an engine that, whenever it runs out of fuel, reports the
// instructions that it has run in that trace, and how many cycles they stand for.
func NewSampled(m *machine.Machine, sample func(path []string, cycles int)) (*Engine, error) {
	fast, err := newTiers(m, false)
	if err != nil {
		return nil, err
	}
	s := &sampled{fast, map[int32][]string{}, rand.New(rand.NewPCG(1, 2)), sample}
	fast.observe = func(code []instruction) {
		var path []string
		for _, in := range code {
			path = append(path, forms[in.token()].name)
			s.paths[in.declined], s.paths[in.taken] = path, path
		}
	}
	return &Engine{core.NewRunner(m, s)}, nil
}

type sampled struct {
	*tiers
	paths  map[int32][]string // by exit
	random *rand.Rand
	sample func(path []string, cycles int)
}

func (s *sampled) Advance(limit int) (machine.Result, error) {
	limit, s.last = min(limit, 5000+s.random.IntN(5000)), 0
	done, err := s.tiers.Advance(limit)
	if s.last != 0 && int(done.Cycles) > limit-s.reserve && limit > 2*s.reserve {
		s.sample(s.paths[s.last], int(s.exits[s.last].cycles))
	}
	return done, err
}
