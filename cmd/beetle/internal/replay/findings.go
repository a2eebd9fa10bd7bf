package replay

import (
	"fmt"

	"github.com/beetlelab/beetle/cmd/beetle/internal/predictor"
)

// The findings are about one shared jump against a NEXT in each primitive.
const sharedEngine, threadedEngine = "switch", "dtc"

const (
	// Ertl and Gregg's range for the share that a BTB predicts.
	leastPredicted, mostPredicted = 0.02, 0.50
	// The shared jump is no longer a problem if this share of its handicap is left, or less.
	handicapLeft = 0.1
)

// A mean is over the programs, each with the same weight.
type mean struct {
	rate     float64 // of misses, to dispatches
	perCycle float64 // misses
	inRange  int     // programs in Ertl and Gregg's range
	programs int
}

func (s *Simulation) meanOf(engine, predictor int) (m mean) {
	for i, run := range s.runs {
		if o := s.outcomes[i][engine]; run.Family == programFamily && o.dispatches > 0 {
			rate := o.missRate(predictor)
			m.rate, m.perCycle, m.programs = m.rate+rate, m.perCycle+float64(o.misses[predictor])/float64(o.cycles), m.programs+1
			if leastPredicted <= 1-rate && 1-rate <= mostPredicted {
				m.inRange++
			}
		}
	}
	m.rate, m.perCycle = m.rate/float64(max(m.programs, 1)), m.perCycle/float64(max(m.programs, 1))
	return m
}

func (s *Simulation) findings() section {
	out := section{title: "Two published findings"}
	shared, threaded := s.engineIndex(sharedEngine), s.engineIndex(threadedEngine)
	btb, ittage := s.predictorIndex(predictor.BTB), s.predictorIndex(predictor.ITTAGE)
	if min(shared, threaded, btb, ittage) < 0 || s.meanOf(threaded, btb).programs == 0 {
		out.notes = []string{"They are not judged: that needs a program, the engines switch and dtc, and the predictors btb and ittage."}
		return out
	}
	oldShared, oldThreaded := s.meanOf(shared, btb), s.meanOf(threaded, btb)
	out.notes = []string{
		"Ertl and Gregg (2003): a BTB predicts only 2 to 50% of an interpreter's dispatches, and that is why threading beat switch. " +
			judgeBTB(oldShared, oldThreaded),
		"Rohou, Swamy and Seznec (2015): with ITTAGE, and on Haswell, the shared jump is no longer a problem. " +
			judgeITTAGE(oldShared.perCycle-oldThreaded.perCycle, s.meanOf(shared, ittage), s.meanOf(threaded, ittage)),
	}
	if oldShared.programs > 1 {
		out.notes = append(out.notes, fmt.Sprintf("These figures are means over the %d programs above.", oldShared.programs))
	}
	return out
}

func judgeBTB(shared, threaded mean) string {
	text := fmt.Sprintf("Here btb predicts %.1f%% for switch and %.1f%% for dtc; %d of the %d runs lie in their range. ",
		100*(1-shared.rate), 100*(1-threaded.rate), shared.inRange+threaded.inRange, shared.programs+threaded.programs)
	if threaded.perCycle >= shared.perCycle {
		return text + "Not reproduced: threading does not miss less."
	}
	var outside string
	if 1-shared.rate < leastPredicted {
		outside += " switch is below the range: its one jump is right only when an opcode repeats, and NEXT comes between cells."
	} else if 1-shared.rate > mostPredicted {
		outside += " switch is above the range: this code repeats its opcodes."
	}
	if 1-threaded.rate > mostPredicted {
		outside += " dtc is above the range: in this code a primitive is mostly followed by the same one as last time, as in a short loop."
	}
	if outside != "" {
		return text + "Reproduced in part: threading misses less, but" + outside
	}
	return text + "Reproduced: both means are in the range, and threading misses less."
}

func judgeITTAGE(oldHandicap float64, shared, threaded mean) string {
	handicap := shared.perCycle - threaded.perCycle
	text := fmt.Sprintf("Here ittage misses %.1f%% for switch and %.1f%% for dtc. In 100 cycles, switch makes %.1f more misses than dtc with btb, and %.1f with ittage. ",
		100*shared.rate, 100*threaded.rate, 100*oldHandicap, 100*handicap)
	switch {
	case oldHandicap <= 0:
		text += "Not judged: the shared jump was no problem with btb either."
	case handicap <= handicapLeft*oldHandicap:
		text += "Reproduced: at most a tenth of the handicap is left."
	default:
		text += "Not reproduced: over a tenth of the handicap is left, with tables and histories of these sizes."
	}
	return text + " Haswell itself is not simulated."
}
