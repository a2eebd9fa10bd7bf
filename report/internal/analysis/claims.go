package analysis

import (
	"fmt"
	"slices"

	"github.com/beetlelab/beetle/report/internal/phrase"
	"github.com/beetlelab/beetle/report/internal/stats"
)

// ClaimVerdict is what the results say of a claim.
type ClaimVerdict string

// The verdicts on a claim. The last two mean that it could not be judged.
const (
	Holds        ClaimVerdict = "holds"
	Reversed     ClaimVerdict = "reversed"
	NoDifference ClaimVerdict = "no difference"
	Undersampled ClaimVerdict = "too few samples"
	NotMeasured  ClaimVerdict = "not measured"
)

// The quantities that claims compare.
const (
	TimeRatio = "time-ratio"
	SizeRatio = "size-ratio"
)

// worthwhileGain is the share of the time that a second register must save to be of help.
const worthwhileGain = 0.05

// Claim is one statement from "Moving Forth", Go's folklore or the study of virtual machines, tested on two engines.
type Claim struct {
	Name      string          `json:"name"`
	Statement string          `json:"statement"`
	Verdict   ClaimVerdict    `json:"verdict"`
	Engine    string          `json:"engine"`
	Rival     string          `json:"rival"` // empty if it was to be chosen, and there is none
	Unit      string          `json:"unit"`
	Ratio     *stats.Estimate `json:"ratio"` // Engine over Rival; nil if not measured
	// Among lists the techniques from which Rival was chosen, if it was.
	Among []string `json:"among,omitempty"`
	// InThisBuild means that code placement could change the verdict.
	InThisBuild bool `json:"in_this_build,omitempty"`
}

func (c Claim) judged() bool { return c.Verdict != NotMeasured && c.Verdict != Undersampled }

// ttcRivals are the other classical techniques. The variants of dtc are not techniques.
var ttcRivals = []string{"segment", "itc", "dtc", "stc", "stc-inline"}

// A trial tests claims on the ranking's own means, so that the two tables agree.
type trial struct {
	*Group
	means map[string]stats.GeoMean
}

// testClaims leaves a table of claims out unless one of them can be judged.
func (g *Group) testClaims() {
	t := trial{g, map[string]stats.GeoMean{}}
	if g.Ranking != nil {
		for _, p := range g.Ranking.Places {
			t.means[p.Engine] = p.mean
		}
	}
	claims := []Claim{
		t.faster("dtc-beats-itc", "DTC beats ITC", "dtc", "itc"),
		t.ttcSlowest(),
		t.ttcSmallest(),
		t.faster("inline-next-beats-shared", "In-line NEXT beats a shared one", "dtc", "dtc-sharednext"),
		t.faster("stc-beats-dtc", "STC beats DTC", "stc", "dtc"),
		t.faster("inlining-beats-stc", "In-line expansion beats STC", "stc-inline", "stc"),
		t.faster("first-register-helps", "Top of stack in a register helps", "dtc", "dtc-tos0"),
		t.secondRegister(),
	}
	if slices.ContainsFunc(claims, Claim.judged) {
		g.Claims, g.ClaimNotes = claims, g.claimNotes(claims)
	}
	if folklore := t.folklore(); slices.ContainsFunc(folklore, Claim.judged) {
		g.Folklore, g.FolkloreNotes = folklore, g.folkloreNotes(folklore)
	}
	if c := t.registersBeatStacks(); c.judged() {
		g.DesignClaims, g.DesignNotes = []Claim{c}, g.designNotes(c)
	}
}

// faster tests that engine takes less time than rival.
func (t trial) faster(name, statement, engine, rival string) Claim {
	c := Claim{Name: name, Statement: statement, Verdict: NotMeasured, Engine: engine, Rival: rival, Unit: TimeRatio}
	mean, ranked := t.means[engine]
	rivalMean, rivalRanked := t.means[rival]
	if !ranked || !rivalRanked {
		return c
	}
	c.Ratio = new(mean.Over(rivalMean))
	c.InThisBuild = t.InThisBuild(*c.Ratio, engine, rival)
	switch {
	case c.Ratio.Interval == nil:
		c.Verdict = Undersampled
	case !t.BeyondNoise(*c.Ratio):
		c.Verdict = NoDifference
	case c.Ratio.Value < 1:
		c.Verdict = Holds
	default:
		c.Verdict = Reversed
	}
	return c
}

// opposite turns the test that an engine is faster into the test that it is slower.
func (c Claim) opposite() Claim {
	switch c.Verdict {
	case Holds:
		c.Verdict = Reversed
	case Reversed:
		c.Verdict = Holds
	}
	return c
}

// ttcSlowest tries every rival and keeps the worst for the claim. That is the
// slowest of them, unless a noisier one cannot be told from ttc.
func (t trial) ttcSlowest() Claim {
	against := func(rival string) Claim { return t.faster("ttc-slowest", "TTC is slowest", "ttc", rival).opposite() }
	worstFirst := []ClaimVerdict{Reversed, Undersampled, NoDifference, Holds, NotMeasured}
	worst := against("")
	var among []string
	for _, rival := range ttcRivals {
		c := against(rival)
		if c.Verdict == NotMeasured {
			continue
		}
		among = append(among, rival)
		order := slices.Index(worstFirst, c.Verdict) - slices.Index(worstFirst, worst.Verdict)
		if order < 0 || order == 0 && c.Ratio.Value < worst.Ratio.Value {
			worst = c
		}
	}
	worst.Among = among
	return worst
}

// ttcSmallest sets ttc against the smallest of its rivals.
func (t trial) ttcSmallest() Claim {
	c := Claim{Name: "ttc-smallest", Statement: "TTC is smallest", Verdict: NotMeasured, Engine: "ttc", Unit: SizeRatio}
	sizes := map[string]float64{}
	for _, size := range t.Sizes() {
		sizes[size.Engine] = size.Value
	}
	for _, rival := range ttcRivals {
		if sizes[c.Engine] > 0 && sizes[rival] > 0 {
			c.Among = append(c.Among, rival)
			if c.Rival == "" || sizes[rival] < sizes[c.Rival] {
				c.Rival = rival
			}
		}
	}
	if c.Rival == "" {
		return c
	}
	c.Ratio = &stats.Estimate{Value: sizes[c.Engine] / sizes[c.Rival]}
	switch {
	case c.Ratio.Value > sizeMargin:
		c.Verdict = Reversed
	case c.Ratio.Value < 1/sizeMargin:
		c.Verdict = Holds
	default:
		c.Verdict = NoDifference
	}
	return c
}

// secondRegister tests a claim that there is no gain. Failing to see one does not
// show that, or noisy results would always confirm it: a gain must be ruled out.
func (t trial) secondRegister() Claim {
	c := t.faster("second-register-does-not-help", "A second register does not help", "dtc-tos2", "dtc").opposite()
	if c.Verdict != NoDifference {
		return c
	}
	const worthwhile = 1 - worthwhileGain
	shortfall := stats.Estimate{
		Value:    c.Ratio.Value / worthwhile,
		Interval: &stats.Interval{Low: c.Ratio.Interval.Low / worthwhile, High: c.Ratio.Interval.High / worthwhile},
	}
	if shortfall.Value > 1 && t.BeyondNoise(shortfall) {
		c.Verdict, c.InThisBuild = Holds, t.InThisBuild(shortfall, c.Engine, c.Rival)
	}
	return c
}

// verdictNotes says how to read a table of claims.
func (g *Group) verdictNotes(claims []Claim) []string {
	notes := []string{"A ratio is the first engine's time, as in the ranking, over the second's. " +
		`"No difference" means that these results show none, not that there is none.`}
	if g.Noise != nil {
		notes[0] += fmt.Sprintf(" A time must differ by more than the noise floor of %s.", phrase.Percent(g.Noise.Floor))
	}
	if slices.ContainsFunc(claims, func(c Claim) bool { return c.InThisBuild }) {
		notes = append(notes, ThisBuildMark+" The verdict is of this build, and no fact about the technique: "+g.PlacementNote()+".")
	}
	return notes
}

// claimNotes says how the verdicts were reached, and how to get those that are missing.
func (g *Group) claimNotes(claims []Claim) []string {
	notes, incomplete := g.verdictNotes(claims), false
	for _, c := range claims {
		switch {
		case c.Verdict == NotMeasured:
			incomplete = true
		case c.Among != nil:
			incomplete = incomplete || len(c.Among) < len(ttcRivals)
			measure := "time"
			if c.Unit == SizeRatio {
				measure = "bytes per instruction"
			}
			notes = append(notes, fmt.Sprintf("%q compares its %s with %s.", c.Statement, measure, phrase.List(c.Among)))
		case c.Engine == "dtc-tos2":
			notes = append(notes, fmt.Sprintf("%q holds only if a gain of %g%% or more is ruled out.", c.Statement, 100*worthwhileGain))
		}
	}
	if incomplete {
		notes = append(notes, "To test every claim on every technique, run beetle bench --engines all, with programs and deploy among the workloads.")
	}
	return notes
}
