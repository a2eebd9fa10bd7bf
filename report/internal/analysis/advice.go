package analysis

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
)

// Goal is what somebody may want of an engine.
type Goal string

// The goals.
const (
	Fastest   Goal = "fastest"
	Portable  Goal = "fastest-without-executable-memory"
	ShortRuns Goal = "short-runs"
	Smallest  Goal = "smallest"
	// These two are given only where first runs were measured.
	OneRun    Goal = "one-run"
	LongLived Goal = "long-lived"
)

// Advice is the choice of engine for one goal.
type Advice struct {
	Goal Goal `json:"goal"`
	// Engines has several names if they cannot be told apart, and none if data is missing.
	Engines []string  `json:"engines"`
	Reason  string    `json:"reason"`
	Payback []Payback `json:"payback,omitempty"`
	// Unknown lists the engines left out because they do not report what the goal needs.
	Unknown []string `json:"unknown,omitempty"`
	// InThisBuild means that code placement could change the choice.
	InThisBuild bool `json:"in_this_build,omitempty"`
}

const noRanking = "No engine was ranked on whole programs."

func (g *Group) advise() []Advice {
	var places []Place
	if g.Ranking != nil {
		places = g.Ranking.Places
	}
	advice := []Advice{g.fastestOf(Fastest, places), g.adviseWithoutExecutableMemory(places)}
	smallest := g.namingUnknown(g.adviseSmallest(), SizeUnit, "size")
	if g.FirstRanking == nil {
		return append(advice, g.namingUnknown(g.adviseShortRuns(places), TranslateUnit, "translation time"), smallest)
	}
	byLifetime := g.adviseByLifetime()
	// Measured first runs overrule a guess from translation time.
	short := byLifetime[0]
	short.Goal = ShortRuns
	if len(short.Engines) > 0 && len(places) > 0 && !slices.Contains(short.Engines, places[0].Engine) {
		short.Payback = g.paybacks(short.Engines[0], places[0].Engine)
	}
	return append(append(advice, short, smallest), byLifetime...)
}

// AdviceForReaders leaves out short runs where that repeats the advice for one run.
// JSON and CSV keep it for the programs that look for it.
func (g *Group) AdviceForReaders() []Advice {
	return slices.DeleteFunc(slices.Clone(g.Advice), func(a Advice) bool { return a.Goal == ShortRuns && g.FirstRanking != nil })
}

// fastestOf chooses among places, which are in ranking order.
func (g *Group) fastestOf(goal Goal, places []Place) Advice {
	if len(places) == 0 {
		return Advice{Goal: goal, Reason: noRanking}
	}
	verdict, fastest := g.judge(places)
	a := Advice{Goal: goal, Engines: fastest, InThisBuild: verdict != TooFew && g.leadsInThisBuild(places)}
	switch verdict {
	case OneEngine:
		a.Reason = "It is the only candidate."
	case TooFew:
		a.Engines, a.Reason = nil, "There are too few samples to tell the engines apart."
	case Tied:
		a.Reason = "Their speeds cannot be told apart: the differences are within the noise."
	case Clear:
		a.Reason = fmt.Sprintf("It takes %s, the next best.", g.against(places[0], places[1]))
	}
	return a
}

func (g *Group) adviseWithoutExecutableMemory(places []Place) Advice {
	portable := slices.DeleteFunc(slices.Clone(places), func(p Place) bool {
		_, needs := slices.BinarySearch(g.ExecutableMemory, p.Engine)
		return needs
	})
	a := g.fastestOf(Portable, portable)
	switch {
	case len(places) == 0:
	case len(portable) == 0:
		a.Reason = "Every ranked engine needs executable memory."
	case len(a.Engines) == 0:
	case len(portable) == len(places):
		a.Reason = "The results list no ranked engine as needing it."
	case portable[0].Engine != places[0].Engine:
		a.Reason += fmt.Sprintf(" Doing without, %s takes %s.", portable[0].Engine, g.against(portable[0], places[0]))
	}
	return a
}

// sizeMargin is how much larger than the smallest still counts as the same size.
const sizeMargin = 1.01

func (g *Group) adviseSmallest() Advice {
	sizes := g.Sizes()
	if len(sizes) == 0 {
		return Advice{Goal: Smallest, Reason: "The size of translated code was not measured on a workload that all engines share."}
	}
	a := Advice{Goal: Smallest}
	least := sizes[0].Value
	for len(sizes) > 0 && sizes[0].Value <= least*sizeMargin {
		a.Engines, sizes = append(a.Engines, sizes[0].Engine), sizes[1:]
	}
	a.Reason = fmt.Sprintf("Translated code takes %s bytes an instruction.", phrase.Number(least))
	if least == 0 {
		a.Reason = "Nothing is translated, so the program is the only code to keep."
	}
	if len(a.Engines) > 1 {
		a.Reason += " Size does not tell them apart."
	}
	if len(sizes) > 0 {
		a.Reason += fmt.Sprintf(" Next is %s, at %s bytes an instruction.", sizes[0].Engine, phrase.Number(sizes[0].Value))
	}
	return a
}
