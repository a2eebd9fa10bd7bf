package analysis

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// The predictor has given up where the excess of random over periodic order
// reaches both of these shares, and stays there.
const (
	shareOfPeak     = 0.25 // of the largest excess at any length
	shareOfPeriodic = 0.25 // of the periodic cost at that length
)

// Finding is what a sweep shows about the predictor.
type Finding string

// The findings.
const (
	GivesUp    Finding = "gives-up"
	NoLimit    Finding = "no-limit-seen"
	Unsure     Finding = "too-few-samples"
	Unpaired   Finding = "no-control" // no length has both orders
	NoDispatch Finding = "no-dispatch"
)

// Curve is one engine's sweep. Both orders fill the caches alike, so only what
// random order costs beyond periodic order is put down to the predictor.
type Curve struct {
	Engine  string  `json:"engine"`
	Finding Finding `json:"finding"`
	// Limit is the shortest length at which the predictor has given up, and Holds the one before.
	Limit int `json:"gives_up_at,omitempty"`
	Holds int `json:"holds_at,omitempty"`
	// Misprediction is random less periodic, at the longest length.
	Misprediction float64 `json:"misprediction_ns"`
	// Cache is periodic at the longest length, less periodic at its cheapest.
	Cache  float64 `json:"cache_ns"`
	Points []Point `json:"points,omitempty"` // by length
}

// Point is the cost of a dispatch, in ns, in sequences of one length.
type Point struct {
	Length   int          `json:"length"`
	Random   stats.Median `json:"random"`
	Periodic stats.Median `json:"periodic"`
}

func (p Point) excess() float64 { return p.Random.Value - p.Periodic.Value }

// SweepCase takes the name of a row of the sweep apart. The length is 0 for any other name.
func SweepCase(name string) (order string, length int) {
	order, digits, _ := strings.Cut(strings.TrimPrefix(name, "order="), "/length=")
	length, err := strconv.Atoi(digits)
	if err != nil || length < 0 {
		return order, 0
	}
	return order, length
}

func newCurves(sweep Table) []Curve {
	points, folded := map[string]map[int]Point{}, map[string]bool{}
	for _, row := range sweep.Rows {
		for _, engine := range row.Folded {
			folded[engine] = true
		}
		order, length := SweepCase(row.Name)
		if order != "random" || length == 0 {
			continue
		}
		periodic := sweep.Row(strings.Replace(row.Name, "random", "periodic", 1))
		for _, cell := range row.Cells {
			if control := periodic.Cell(cell.Engine); control != nil {
				if points[cell.Engine] == nil {
					points[cell.Engine] = map[int]Point{}
				}
				points[cell.Engine][length] = Point{length, cell.Median, control.Median}
			}
		}
	}
	var curves []Curve
	for _, engine := range sweep.Engines {
		c := Curve{Engine: engine, Finding: Unpaired}
		for _, length := range slices.Sorted(maps.Keys(points[engine])) {
			c.Points = append(c.Points, points[engine][length])
		}
		if len(c.Points) > 0 {
			c.findLimit()
		} else if folded[engine] {
			c.Finding = NoDispatch
		}
		curves = append(curves, c)
	}
	return curves
}

func (c *Curve) findLimit() {
	longest := c.Points[len(c.Points)-1]
	c.Finding, c.Misprediction = NoLimit, longest.excess()
	peak := 0.0
	for _, p := range c.Points {
		peak, c.Cache = max(peak, p.excess()), max(c.Cache, longest.Periodic.Value-p.Periodic.Value)
		if p.Random.Interval == nil || p.Periodic.Interval == nil {
			c.Finding = Unsure
		}
	}
	if c.Finding == Unsure {
		return
	}
	for _, p := range slices.Backward(c.Points) {
		large := p.excess() >= max(shareOfPeak*peak, shareOfPeriodic*p.Periodic.Value)
		if large && p.Random.Interval.Low > p.Periodic.Interval.High {
			c.Finding, c.Limit, c.Holds = GivesUp, p.Length, 0
		} else if !large {
			// A large but noisy excess shows neither that the predictor holds nor that it fails.
			if c.Finding == GivesUp {
				c.Holds = p.Length
			}
			return
		}
	}
}

// Where says in a few words where the predictor gives up.
func (c Curve) Where() string {
	switch c.Finding {
	case GivesUp:
		if c.Holds == 0 {
			return fmt.Sprintf("at %d or fewer", c.Limit)
		}
		return fmt.Sprintf("between %d and %d", c.Holds, c.Limit)
	case NoLimit:
		return fmt.Sprintf("not seen up to %d", c.Points[len(c.Points)-1].Length)
	case Unsure:
		return "too few samples"
	case Unpaired:
		return "needs both orders"
	default:
		return "no dispatch"
	}
}

// predictorSentences speaks of the first engine in the ranking, or failing that of any with a limit.
func (g *Group) predictorSentences() []string {
	curves := slices.DeleteFunc(slices.Clone(g.Predictor), func(c Curve) bool { return c.Finding != GivesUp })
	if len(curves) == 0 {
		return nil
	}
	c := curves[max(0, slices.IndexFunc(curves, func(c Curve) bool { return g.Ranking != nil && c.Engine == g.Ranking.Places[0].Engine }))]
	return []string{fmt.Sprintf("In %s, the branch predictor gives up %s random instructions; at %d, misprediction adds %s ns a dispatch.",
		c.Engine, c.Where(), c.Points[len(c.Points)-1].Length, phrase.Number(c.Misprediction))}
}
