package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

const gforthNote = "Debian builds Gforth without dynamic code copying: that build is a fair plain direct-threaded baseline, " +
	"and about six times slower than Gforth at its best."

// Peer is another Forth system on the same source. It is never ranked or recommended.
type Peer struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	// Workloads counts those of the ranking that the peer ran. The ratios cover only these.
	Workloads  int             `json:"workloads"`
	VsBaseline *stats.Estimate `json:"vs_baseline,omitempty"` // the peer's time over the baseline's
	// FirstVsPeer is the time of the first engine in the ranking over the peer's.
	FirstVsPeer *stats.Estimate `json:"first_engine_vs_peer,omitempty"`
}

func (p Peer) isGforth() bool {
	return strings.Contains(strings.ToLower(p.Name+" "+p.Version), "gforth")
}

func (g *Group) placePeers(versions map[string]string) {
	type times struct {
		peer, baseline, first []stats.Median
		weights               []float64
	}
	shared := map[string]times{}
	if g.Ranking != nil {
		for i, workload := range g.Ranking.Workloads {
			row := g.Programs.Row(workload)
			baseline, first := row.Cell(g.Baseline).Median, row.Cell(g.Ranking.Places[0].Engine).Median
			for _, cell := range row.Cells {
				if _, peer := versions[cell.Engine]; peer {
					t := shared[cell.Engine]
					if g.Ranking.Weights != nil {
						t.weights = append(t.weights, g.Ranking.Weights[i])
					}
					shared[cell.Engine] = times{append(t.peer, cell.Median), append(t.baseline, baseline), append(t.first, first), t.weights}
				}
			}
		}
	}
	for _, name := range g.Programs.Engines {
		version, peer := versions[name]
		if !peer {
			continue
		}
		t := shared[name]
		p := Peer{Name: name, Version: version, Workloads: len(t.peer)}
		if p.Workloads > 0 {
			mean := func(times []stats.Median) stats.GeoMean { return stats.NewWeightedGeoMean(times, t.weights) }
			p.VsBaseline, p.FirstVsPeer = new(mean(t.peer).Over(mean(t.baseline))), new(mean(t.first).Over(mean(t.peer)))
			if name == g.Baseline {
				p.VsBaseline = &stats.Estimate{Value: 1}
			}
		}
		if p.isGforth() {
			g.PeerNote = gforthNote
		}
		g.Peers = append(g.Peers, p)
	}
}

// BaselineNote is what must be said beside any ratio to the baseline, if anything.
func (g *Group) BaselineNote() string {
	if slices.ContainsFunc(g.Peers, func(p Peer) bool { return p.Name == g.Baseline && p.isGforth() }) {
		return gforthNote
	}
	return ""
}

// peerSentences sets the first engine against the peer that it does worst against.
func (g *Group) peerSentences() []string {
	peers := slices.DeleteFunc(slices.Clone(g.Peers), func(p Peer) bool { return p.Workloads == 0 })
	if len(peers) == 0 {
		return nil
	}
	best := slices.MaxFunc(peers, func(a, b Peer) int { return cmp.Compare(a.FirstVsPeer.Value, b.FirstVsPeer.Value) })
	sentences := []string{fmt.Sprintf("Against the strongest peer, over %s, %s takes %s.",
		phrase.Count(best.Workloads, "workload"), g.Ranking.Places[0].Engine, timeAgainst(*best.FirstVsPeer, best.Name))}
	if best.isGforth() || g.BaselineNote() != "" {
		sentences = append(sentences, gforthNote)
	}
	return sentences
}
