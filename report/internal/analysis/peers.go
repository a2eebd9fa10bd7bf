package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// beetle bench ends the version of a Gforth with one of these, if it could tell.
const (
	copiesCode   = "with code copying"
	copiesNoCode = "without code copying"
)

// debianGforth is the one release whose distance from Gforth at its best was measured.
const debianGforth = "gforth 0.7.3"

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

func (p Peer) lacksCopying() bool { return strings.HasSuffix(p.Version, copiesNoCode) }

// mayLackCopying includes results that give only the version, where that is Debian's.
func (p Peer) mayLackCopying() bool { return p.lacksCopying() || p.Version == debianGforth }

// gforthNote keeps a Gforth that copies no code from being taken for Gforth at its best.
func gforthNote(peers []Peer) string {
	var plain []string
	for _, p := range peers {
		if p.lacksCopying() {
			plain = append(plain, p.Name)
		}
	}
	if len(plain) == 0 {
		if slices.ContainsFunc(peers, Peer.mayLackCopying) {
			return "These results do not say whether Gforth 0.7.3 had dynamic code copying. Debian's build has none, and is not Gforth at its best."
		}
		return ""
	}
	note := phrase.List(plain) + " ran without dynamic code copying, so as plain threaded code and not as Gforth at its best."
	if slices.ContainsFunc(peers, func(p Peer) bool { return p.lacksCopying() && strings.HasPrefix(p.Version, debianGforth) }) &&
		!slices.ContainsFunc(peers, func(p Peer) bool { return strings.HasSuffix(p.Version, copiesCode) }) {
		note += " Elsewhere, Gforth 0.7.9 took 0.17 to 0.23 of the time of Debian's 0.7.3."
	}
	return note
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
		g.Peers = append(g.Peers, p)
	}
	g.PeerNote = gforthNote(g.Peers)
}

// BaselineNote is what must be said beside any ratio to the baseline, if anything.
func (g *Group) BaselineNote() string {
	if slices.ContainsFunc(g.Peers, func(p Peer) bool { return p.Name == g.Baseline && p.mayLackCopying() }) {
		return g.PeerNote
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
		phrase.Count(best.Workloads, "workload"), g.Ranking.Places[0].Engine, g.timeAgainst(*best.FirstVsPeer, g.Ranking.Places[0].Engine, best.Name))}
	if best.mayLackCopying() || g.BaselineNote() != "" {
		sentences = append(sentences, g.PeerNote)
	}
	return sentences
}
