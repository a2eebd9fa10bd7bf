package analysis

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/stats"
)

// placementEffect is the share by which the ratio of two engines can move when
// the same code lands at other addresses, where it meets other cache lines and
// predictor entries. More samples of one build do not shrink that error.
const placementEffect = 0.10

// ThisBuild qualifies a difference that is real here, but that placement could undo.
const ThisBuild = " in this build"

// ThisBuildMark stands for ThisBuild in a table.
const ThisBuildMark = "†"

func qualifier(inThisBuild bool) string {
	if inThisBuild {
		return ThisBuild
	}
	return ""
}

// InThisBuild tells whether the ratio of two engines is beyond the noise, but
// not clearly beyond what placement does, and placement is not in its interval.
func (g *Group) InThisBuild(ratio stats.Estimate, engine, other string) bool {
	if !g.BeyondNoise(ratio) || g.Layouts >= stats.FewestSamples {
		return false
	}
	if slices.Contains(g.PlacementSampled, engine) && slices.Contains(g.PlacementSampled, other) {
		return false
	}
	return min(apart(ratio.Interval.Low), apart(ratio.Interval.High)) <= placementEffect
}

// leadsInThisBuild tells whether placement could cost the first of places its lead over any that it beats.
func (g *Group) leadsInThisBuild(places []Place) bool {
	return slices.ContainsFunc(places[1:], func(p Place) bool {
		return g.InThisBuild(p.mean.Over(places[0].mean), p.Engine, places[0].Engine)
	})
}

func (g *Group) markPlacement(r *Ranking) {
	if r == nil {
		return
	}
	for i := range r.Places {
		p := &r.Places[i]
		p.VsBaselineInThisBuild = g.InThisBuild(p.VsBaseline, p.Engine, r.Baseline)
		p.VsPreviousInThisBuild = i > 0 && g.InThisBuild(*p.VsPrevious, p.Engine, r.Places[i-1].Engine)
	}
}

// PlacementNote says what "in this build" means.
func (g *Group) PlacementNote() string {
	note := "code placement alone can move a ratio by " + placementShare() + ", so another build may differ"
	if g.Setup.Foreign {
		return note
	}
	return fmt.Sprintf("%s (--layouts %d tests that)", note, stats.FewestSamples)
}

func placementShare() string { return fmt.Sprintf("%.3g%%", 100*placementEffect) }
