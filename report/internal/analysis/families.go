package analysis

import (
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// removers are the lab's engines that remove dispatch. Kernels cannot tell for all:
// they may not have run, and in-line code leaves a slope that is the instruction's own work.
var removers = []string{"token-fused", "closure-fused", "register", "stc-inline", "native", "native-eager"}

// A Family is the engines that dispatch every instruction, or those that do not, ranked among themselves.
type Family struct {
	Verdict string // empty if there is nothing to compare
	Members []Member
}

// Member is an engine in its family. A figure that was not measured is nil.
type Member struct {
	Engine          string
	Predicted, Miss *Cell
	Warm, First     *Place
	VsAbove         *stats.Estimate // warm time over that of the member before
}

// PredictedDispatch gives the row that best shows a predicted dispatch, and whether that is a kernel's.
func (g *Group) PredictedDispatch() (row Row, kernel bool) {
	if row = g.Anatomy.Row("dispatch"); row.Name != "" || len(g.Dispatch.Rows) == 0 {
		return row, false
	}
	return g.Dispatch.Rows[0], true
}

// Families sorts the engines by whether they dispatch, in ranking order with the unranked last.
func (g *Group) Families() (dispatching, removing Family) {
	predicted, _ := g.PredictedDispatch()
	miss := g.Anatomy.Row("mispredict")
	warm, warmOrder := placesByEngine(g.Ranking)
	first, firstOrder := placesByEngine(g.FirstRanking)
	engines := slices.Concat(warmOrder, firstOrder)
	for _, row := range []Row{predicted, miss} {
		for _, cell := range row.Cells {
			engines = append(engines, cell.Engine)
		}
		engines = append(engines, row.Folded...)
	}
	listed := map[string]bool{}
	for _, engine := range engines {
		if listed[engine] {
			continue
		}
		listed[engine] = true
		m := Member{Engine: engine, Warm: warm[engine], First: first[engine]}
		if _, folded := slices.BinarySearch(predicted.Folded, engine); folded || slices.Contains(removers, engine) {
			removing.Members = append(removing.Members, m)
		} else {
			m.Predicted, m.Miss = predicted.Cell(engine), miss.Cell(engine)
			dispatching.Members = append(dispatching.Members, m)
		}
	}
	g.judgeFamily(&dispatching)
	g.judgeFamily(&removing)
	return dispatching, removing
}

func placesByEngine(r *Ranking) (places map[string]*Place, order []string) {
	if r == nil {
		return nil, nil
	}
	places = map[string]*Place{}
	for i, p := range r.Places {
		places[p.Engine], order = &r.Places[i], append(order, p.Engine)
	}
	return places, order
}

func (g *Group) judgeFamily(f *Family) {
	var places []Place
	for i, m := range f.Members {
		if m.Warm == nil {
			break
		}
		if i > 0 {
			f.Members[i].VsAbove = new(m.Warm.mean.Over(places[i-1].mean))
		}
		places = append(places, *m.Warm)
	}
	if len(places) < 2 {
		return
	}
	switch verdict, fastest := g.judge(places); verdict {
	case Clear:
		f.Verdict = fastest[0] + " is fastest" + qualifier(g.leadsInThisBuild(places))
	case Tied:
		f.Verdict = phrase.List(fastest) + " cannot be told apart at the top"
	default:
		f.Verdict = "there are too few samples to name the fastest"
	}
}
