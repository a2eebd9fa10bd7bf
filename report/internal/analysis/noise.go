package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

const controlSuffix = ".control"

func isControl(engine string) bool { return strings.HasSuffix(engine, controlSuffix) }

// Noise is how far an engine is from itself, measured under a second name.
// Floors are shares: 0.02 means that times 2% apart are not told apart.
type Noise struct {
	Engine string         `json:"engine"`
	Ratio  stats.Estimate `json:"ratio"` // of the control's geometric mean to the engine's
	// Floor applies to geometric means. It is the farther end of Ratio's
	// interval, because Ratio alone may be near 1 by luck.
	Floor float64 `json:"floor"`
	// WorkloadFloor applies to single workloads. It is the largest difference on any.
	WorkloadFloor float64 `json:"workload_floor"`
}

// apart gives the share by which the larger of two times exceeds the smaller.
func apart(ratio float64) float64 { return math.Max(ratio, 1/ratio) - 1 }

// measureNoise takes the noisiest control, and withdraws differences inside its floor.
func (g *Group) measureNoise() {
	controls, twins := map[string][]stats.Median{}, map[string][]stats.Median{}
	workloadFloor := 0.0
	for _, row := range g.Control.Rows {
		for _, cell := range row.Cells {
			if twin := g.Programs.Row(row.Name).Cell(strings.TrimSuffix(cell.Engine, controlSuffix)); twin != nil {
				controls[cell.Engine] = append(controls[cell.Engine], cell.Median)
				twins[cell.Engine] = append(twins[cell.Engine], twin.Median)
				workloadFloor = max(workloadFloor, apart(cell.Median.Value/twin.Median.Value))
			}
		}
	}
	for _, control := range g.Control.Engines {
		if controls[control] == nil {
			continue
		}
		ratio := stats.NewGeoMean(controls[control]).Over(stats.NewGeoMean(twins[control]))
		floor := apart(ratio.Value)
		if ratio.Interval != nil {
			floor = max(apart(ratio.Interval.Low), apart(ratio.Interval.High))
		}
		if g.Noise == nil || floor > g.Noise.Floor {
			g.Noise = &Noise{strings.TrimSuffix(control, controlSuffix), ratio, floor, workloadFloor}
		}
	}
	for _, row := range slices.Concat(g.Programs.Rows, g.FirstRun.Rows) {
		for _, cell := range row.Cells {
			if c := cell.Comparison; g.Noise != nil && c != nil && apart(*c.Ratio) <= workloadFloor {
				c.Significant = false
			}
		}
	}
}

// BeyondNoise tells whether a ratio of geometric means differs from 1 by more
// than both its interval and the noise floor.
func (g *Group) BeyondNoise(ratio stats.Estimate) bool {
	return ratio.Excludes(1) && (g.Noise == nil || apart(ratio.Value) > g.Noise.Floor)
}

func (g *Group) noiseSentences() []string {
	var sentences []string
	if n := g.Noise; n != nil {
		sentences = append(sentences, fmt.Sprintf(
			"The noise floor, from measuring %s twice, is %s overall and %s on one workload: a smaller difference is not called a win.",
			n.Engine, phrase.Percent(n.Floor), phrase.Percent(n.WorkloadFloor)))
	}
	if g.Layouts > 0 {
		sentences = append(sentences, fmt.Sprintf("Each of %d linker layouts counts as one sample, so code placement is part of the noise.", g.Layouts))
	}
	return sentences
}
