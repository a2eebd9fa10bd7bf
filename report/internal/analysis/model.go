// Package analysis turns samples into a [Report]: the one model that every
// format renders. All numbers and all conclusions are settled here, so formats
// cannot disagree. The JSON format is this model as it stands.
//
// A new section is a file with its types and its function, a field in [Group]
// or [Report], and a call in newGroup or [New].
package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/results"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// DefaultBaseline is the engine that others are set against unless one is named.
const DefaultBaseline = "switch"

// ErrUnknownBaseline means that the results do not hold the baseline asked for.
var ErrUnknownBaseline = errors.New("no results for the baseline")

// Report is the whole analysis.
type Report struct {
	Schema     int      `json:"schema"` // rises when a field changes its meaning
	Confidence float64  `json:"confidence"`
	Warnings   []string `json:"warnings,omitempty"` // about the inputs
	Across     *Across  `json:"across,omitempty"`   // nil for a single group
	Groups     []*Group `json:"groups"`

	faults []string // the first of Warnings
	ended  bool     // with the verdict of go test
}

// Group is the analysis of samples that may be pooled: one CPU, one build.
type Group struct {
	Label    string            `json:"label"` // A, B, ...
	Setup    results.Setup     `json:"setup"`
	Versions map[string]string `json:"workload_versions"`
	Sources  []string          `json:"sources"`
	Baseline string            `json:"baseline"`
	Answer   []string          `json:"answer"` // the conclusion, in sentences
	Warnings []string          `json:"warnings,omitempty"`
	Ranking  *Ranking          `json:"ranking,omitempty"` // nil without programs
	Programs Table             `json:"programs"`
	Dispatch Table             `json:"dispatch"`

	// Layouts is set if there are several. A sample is then the median of one layout.
	Layouts          int      `json:"layouts,omitempty"`
	Noise            *Noise   `json:"noise,omitempty"` // nil without a control
	Control          Table    `json:"control,omitzero"`
	Peers            []Peer   `json:"peers,omitempty"`
	PeerNote         string   `json:"peer_note,omitempty"`
	Claims           []Claim  `json:"claims,omitempty"` // nil if none can be judged
	ClaimNotes       []string `json:"claim_notes,omitempty"`
	Folklore         []Claim  `json:"folklore,omitempty"` // likewise
	FolkloreNotes    []string `json:"folklore_notes,omitempty"`
	DesignClaims     []Claim  `json:"design_claims,omitempty"` // likewise
	DesignNotes      []string `json:"design_notes,omitempty"`
	Anatomy          Table    `json:"anatomy,omitzero"`
	Sweep            Table    `json:"sweep,omitzero"`
	Predictor        []Curve  `json:"predictor,omitempty"`
	Deploy           Table    `json:"deploy,omitzero"`
	Parallel         Table    `json:"parallel,omitzero"`
	ExecutableMemory []string `json:"executable_memory,omitempty"` // the engines that need it
	Advice           []Advice `json:"advice"`

	FirstRun     Table    `json:"first_run,omitzero"`
	FirstRanking *Ranking `json:"first_run_ranking,omitempty"`

	PlacementSampled []string   `json:"placement_sampled,omitempty"` // engines whose code moved between samples
	Training         []Training `json:"training,omitempty"`

	warmTwin       *Ranking // of the warm runs of FirstRanking's workloads
	roles          map[string]results.Role
	variant, turns string
	naming         string
}

// New analyses a set of results. An empty baseline means DefaultBaseline.
func New(set *results.Set, baseline string) (*Report, error) {
	report := &Report{Schema: 1, Confidence: stats.Confidence, Warnings: slices.Concat(set.Faults, set.Warnings), faults: set.Faults, ended: set.Ended}
	engines := map[string]bool{}
	var sources []*results.Group
	for _, source := range set.Groups {
		var g *Group
		if source.Setup.Foreign {
			g = newForeignGroup(source, baseline)
		} else {
			g = newGroup(source, cmp.Or(baseline, DefaultBaseline))
		}
		if g == nil {
			continue
		}
		g.Label = label(len(report.Groups))
		report.Groups, sources = append(report.Groups, g), append(sources, source)
		for _, t := range g.tables() {
			for _, engine := range t.Engines {
				engines[engine] = true
			}
		}
	}
	if len(report.Groups) == 0 {
		cause := cmp.Or(strings.Join(report.Warnings, "; "), "found no engine but a control")
		return nil, fmt.Errorf("%w: %s", results.ErrNoResults, phrase.Printable(cause))
	}
	if baseline != "" && !engines[baseline] {
		known := phrase.List(slices.Sorted(maps.Keys(engines)))
		return nil, fmt.Errorf("%w %q: the results hold %s", ErrUnknownBaseline, baseline, phrase.Printable(known))
	}
	if len(report.Groups) > 1 {
		report.Across = newAcross(report.Groups, sources)
	}
	return report, nil
}

// newGroup gives nil if the source holds nothing to report.
func newGroup(source *results.Group, baseline string) *Group {
	g := &Group{
		Setup: source.Setup, Versions: source.Versions, Sources: source.Sources, roles: source.Roles,
		variant: source.Variant, turns: source.Turns,
		ExecutableMemory: slices.Sorted(maps.Keys(source.ExecutableMemory)),
		Control:          newTable(source, results.Program, isControl),
	}
	table := func(benchmark string) Table {
		return newTable(source, benchmark, func(engine string) bool { return !isControl(engine) })
	}
	g.Programs, g.Dispatch, g.Anatomy = table(results.Program), table(results.Dispatch), table(results.Anatomy)
	g.Sweep, g.Deploy, g.Parallel = table(results.Sweep), table(results.Deploy), table(results.Parallel)
	g.FirstRun = table(results.FirstRun)
	tables := g.tables()
	first := slices.IndexFunc(tables, func(t *Table) bool { return len(t.Rows) > 0 })
	if first < 0 {
		return nil
	}
	if source.Layouts() > 1 {
		g.Layouts = source.Layouts()
	}
	g.Baseline = tables[first].chooseBaseline(baseline, source.Peers)
	for _, t := range tables {
		t.compareWith(g.Baseline)
	}
	g.measureNoise()
	g.Ranking = g.rank(g.Programs, g.Baseline, source.Peers)
	g.rankFirstRuns(source.Peers)
	g.PlacementSampled = source.Lists["placement-sampled"]
	g.markPlacement(g.Ranking)
	g.markPlacement(g.FirstRanking)
	g.Training = g.findTraining(source.Lists["trained"], source.Lists["trained-on"])
	g.placePeers(source.Peers)
	g.testClaims()
	g.Predictor = newCurves(g.Sweep)
	g.Advice = g.advise()
	g.Answer = slices.Concat(g.fastestSentences(), g.FirstRunSentences(), g.noiseSentences(), g.TrainingNotes(false),
		g.peerSentences(), g.dispatchSentences(), g.predictorSentences())
	g.Warnings = g.warnings(source, baseline)
	return g
}

// CPU names the processor for use in a sentence.
func (g *Group) CPU() string {
	name := cmp.Or(g.Setup.CPU, "an unnamed CPU")
	if g.Setup.CPUModel != "" {
		name += " (model " + g.Setup.CPUModel + ")"
	}
	if g.Setup.Host != "" {
		name += " at " + g.Setup.Host
	}
	if g.variant != "" {
		name += " (" + g.variant + ")"
	}
	return name
}

func (g *Group) tables() []*Table {
	return []*Table{&g.Programs, &g.FirstRun, &g.Dispatch, &g.Anatomy, &g.Sweep, &g.Deploy, &g.Parallel}
}

// IsZero leaves a benchmark that was not run out of the JSON.
func (t *Table) IsZero() bool { return len(t.Rows) == 0 }

// label counts A to Z, then AA, as spreadsheets do.
func label(i int) string {
	letter := string(rune('A' + i%26))
	if i < 26 {
		return letter
	}
	return label(i/26-1) + letter
}
