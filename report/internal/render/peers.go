package render

import (
	"cmp"
	"strconv"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

func showPeers(p page, g *analysis.Group) {
	if len(g.Peers) == 0 {
		return
	}
	p.heading(sectionLevel, "Peers: other Forth systems on the same source, start-up subtracted")
	first := "first engine"
	if g.Ranking != nil {
		first = g.Ranking.Places[0].Engine
	}
	t := table{labels: 2, header: []string{"peer", "version", "workloads", "vs " + g.Baseline, "95% interval", first + " vs peer"}}
	for _, peer := range g.Peers {
		row := []string{peer.Name, cmp.Or(peer.Version, "-"), strconv.Itoa(peer.Workloads), "-", "", "-"}
		if peer.Workloads > 0 {
			row[3], row[4], row[5] = meanRatio(g, *peer.VsBaseline, peer.Name, g.Baseline), "?", meanRatio(g, *peer.FirstVsPeer, first, peer.Name)
			if interval := peer.VsBaseline.Interval; interval != nil {
				row[4] = phrase.Range(interval.Low, interval.High)
			}
		}
		if peer.Name == g.Baseline {
			row[3], row[4] = "baseline", ""
		}
		t.rows = append(t.rows, row)
	}
	p.table(t)
	if g.PeerNote != "" {
		p.paragraph(g.PeerNote)
	}
}

func peerRecords(emit func(record), g *analysis.Group) {
	for _, peer := range g.Peers {
		emit(record{section: "peer", engine: peer.Name, unit: "workloads", estimate: number(float64(peer.Workloads)), text: peer.Version})
		if peer.Workloads > 0 {
			emit(record{section: "peer", engine: peer.Name, unit: "vs-baseline", estimate: peer.VsBaseline})
			emit(record{section: "peer", engine: peer.Name, unit: "first-engine-vs-peer", estimate: peer.FirstVsPeer})
		}
	}
	if g.PeerNote != "" {
		emit(record{section: "peer", text: g.PeerNote})
	}
}
