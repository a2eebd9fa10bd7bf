package render

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

func answerRecords(emit func(record), g *analysis.Group) {
	emitTexts(emit, "answer", g.Answer)
	emitTexts(emit, "warning", g.Warnings)
	for _, t := range g.Training {
		for _, workload := range t.Workloads {
			emit(record{section: "trained", name: workload, engine: t.Engine})
		}
		if t.UnseenVsBaseline != nil {
			emit(record{section: "trained", engine: t.Engine, unit: "unseen-vs-baseline", estimate: t.UnseenVsBaseline})
		}
	}
	if n := g.Noise; n != nil {
		emit(record{section: "noise", engine: n.Engine, unit: "control-vs-engine", estimate: &n.Ratio})
		emit(record{section: "noise", engine: n.Engine, unit: "floor", estimate: number(n.Floor)})
		emit(record{section: "noise", engine: n.Engine, unit: "workload-floor", estimate: number(n.WorkloadFloor)})
	}
}

func showRanking(p page, g *analysis.Group) {
	if g.Ranking == nil {
		return
	}
	p.heading(sectionLevel, "Ranking: geometric mean of "+averaged(g)+" over "+phrase.Count(len(g.Ranking.Workloads), "workload"))
	p.figures(func() []figure { return []figure{rankingFigure(g)} })
	t := table{labels: 2, header: []string{"#", "engine", "vs " + g.Baseline, "95% interval", "vs one above", "ns/instr", "via reference"}}
	for i, place := range g.Ranking.Places {
		row := []string{strconv.Itoa(place.Rank), place.Engine, placeRatio(g, place), "", "", "-", "-"}
		if interval := place.VsBaseline.Interval; interval != nil {
			row[3] = phrase.Range(interval.Low, interval.High)
		} else if place.Engine != g.Baseline {
			row[3] = "?"
		}
		if place.VsPrevious != nil {
			row[4] = meanRatio(g, *place.VsPrevious, place.Engine, g.Ranking.Places[i-1].Engine)
		}
		if place.PerInstruction != nil {
			row[5] = phrase.Number(*place.PerInstruction)
		}
		if share := place.ReferencePercent; share != nil {
			row[6] = "max " + phrase.Number(*share) + "%"
			if 0 < *share && *share < 0.01 {
				row[6] = "max <0.01%"
			}
		}
		t.rows = append(t.rows, row)
	}
	if g.Setup.Foreign {
		const labColumns = 2 // ns/instr and via reference
		t.header = t.header[:len(t.header)-labColumns]
		for i, row := range t.rows {
			t.rows[i] = row[:len(t.header)]
		}
	}
	p.table(t)
	if notes := append(placementNotes(g, t), g.Ranking.WeightNotes()...); len(notes) > 0 {
		p.paragraph(notes...)
	}
}

// averaged names what a ranking is the geometric mean of.
func averaged(g *analysis.Group) string {
	if g.Setup.Paired() {
		return "round-by-round ratios"
	}
	return "median times"
}

func placementLegend(g *analysis.Group) string {
	return analysis.ThisBuildMark + " In this build: " + g.PlacementNote() + "."
}

// placementNotes explains the mark, if the table has it.
func placementNotes(g *analysis.Group, t table) []string {
	marked := func(cell string) bool { return strings.HasPrefix(cell, analysis.ThisBuildMark) }
	if slices.ContainsFunc(t.rows, func(row []string) bool { return slices.ContainsFunc(row[t.labels:], marked) }) {
		return []string{placementLegend(g)}
	}
	return nil
}

func buildText(inThisBuild bool) string { return strings.TrimSpace(qualified("", inThisBuild)) }

func qualified(text string, inThisBuild bool) string {
	if inThisBuild {
		return text + analysis.ThisBuild
	}
	return text
}

func placeRatio(g *analysis.Group, place analysis.Place) string {
	if place.Engine == g.Baseline {
		return "baseline"
	}
	return meanRatio(g, place.VsBaseline, place.Engine, g.Baseline)
}

func meanRatio(g *analysis.Group, ratio stats.Estimate, engine, other string) string {
	if g.InThisBuild(ratio, engine, other) {
		return analysis.ThisBuildMark + phrase.Ratio(ratio.Value)
	}
	return markedRatio(ratio.Value, g.BeyondNoise(ratio))
}

func markedRatio(ratio float64, significant bool) string {
	if significant {
		return phrase.Ratio(ratio)
	}
	return "~" + phrase.Ratio(ratio)
}

func rankingRecords(emit func(record), g *analysis.Group) { placeRecords(emit, "ranking", g.Ranking) }

func placeRecords(emit func(record), section string, r *analysis.Ranking) {
	if r == nil {
		return
	}
	for i, weight := range r.Weights {
		emit(record{section: section + "-weight", name: r.Workloads[i], estimate: number(weight)})
	}
	for _, place := range r.Places {
		add := func(unit string, e stats.Estimate) {
			inThisBuild := unit == "vs-baseline" && place.VsBaselineInThisBuild || unit == "vs-previous" && place.VsPreviousInThisBuild
			emit(record{section: section, engine: place.Engine, rank: place.Rank, unit: unit, estimate: &e, text: buildText(inThisBuild)})
		}
		add("vs-baseline", place.VsBaseline)
		if place.VsPrevious != nil {
			add("vs-previous", *place.VsPrevious)
		}
		if place.WarmVsBaseline != nil {
			add("warm-vs-baseline", *place.WarmVsBaseline)
		}
		if place.PerInstruction != nil {
			add("ns/instr", stats.Estimate{Value: *place.PerInstruction})
		}
		if place.ReferencePercent != nil {
			add("max-ref-%", stats.Estimate{Value: *place.ReferencePercent})
		}
	}
}

func showSetup(p page, g *analysis.Group) {
	var known, missing []string
	for _, s := range g.Setup.Settings() {
		if s.Value != "" {
			known = append(known, s.Key+" "+s.Value)
		} else if !s.Optional {
			missing = append(missing, s.Key)
		}
	}
	text := fmt.Sprintf("From %s: %s.", phrase.List(g.Sources), cmp.Or(strings.Join(known, ", "), "no configuration"))
	if len(missing) > 0 {
		text += " Not recorded: " + phrase.List(missing) + "."
	}
	p.paragraph(text)
}

func setupRecords(emit func(record), g *analysis.Group) {
	emitTexts(emit, "source", g.Sources)
	for _, s := range g.Setup.Settings() {
		emit(record{section: "setup", name: s.Key, text: s.Value})
	}
	if g.Layouts > 0 {
		emit(record{section: "setup", name: "layouts", text: strconv.Itoa(g.Layouts)})
	}
	for _, engine := range g.ExecutableMemory {
		emit(record{section: "setup", name: "executable-memory", engine: engine})
	}
	for _, workload := range slices.Sorted(maps.Keys(g.Versions)) {
		emit(record{section: "setup", name: "workload-" + workload, text: g.Versions[workload]})
	}
}
