package render

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/beetlelab/beetle/report/internal/analysis"
	"github.com/beetlelab/beetle/report/internal/phrase"
)

const (
	screenHeight = 60
	// longestParagraph, in lines, keeps a list of long names from filling the screen.
	longestParagraph = 4
)

// A detail is how much a screen shows. Whatever it leaves out, it counts.
type detail struct {
	folklore   bool
	reasons    bool // for the advice
	sideBySide bool // several groups share one table
	warnings   int
	rows       int // in each part of a table
}

// details are tried in order until one fits.
var details = []detail{
	{true, true, false, screenHeight, screenHeight},
	{false, true, false, screenHeight, screenHeight},
	{false, false, false, screenHeight, screenHeight},
	{false, false, true, screenHeight, screenHeight},
	{false, false, true, 4, 16},
	{false, false, true, 2, 8},
	{false, false, true, 1, 4},
	{false, false, true, 0, 2},
}

// A screen is the answer in at most screenHeight lines of pageWidth columns.
type screen struct {
	detail
	lines []string
	// These record what the tables have used, and so need explaining.
	noisy, inThisBuild, cycles bool
}

func writeScreen(w io.Writer, r *analysis.Report) error {
	var body, foot screen
	for _, d := range details {
		body, foot = screen{detail: d}, screen{}
		hidden := body.show(r)
		foot.gap()
		if hidden > 0 {
			foot.say(fmt.Sprintf("Warning: the full report has %s, which may change what these figures mean.", phrase.Count(hidden, "more warning")))
		}
		foot.say("The full report: " + reportCommand(r))
		if len(body.lines)+len(foot.lines) <= screenHeight {
			break
		}
	}
	if room := screenHeight - len(foot.lines); len(body.lines) > room {
		body.lines = append(body.lines[:room-1], "The rest does not fit on one screen.")
	}
	_, err := io.WriteString(w, strings.Join(append(body.lines, foot.lines...), "\n")+"\n")
	return err
}

func (s *screen) gap() { s.lines = append(s.lines, "") }

// say adds each text that is not empty as a paragraph.
func (s *screen) say(texts ...string) {
	for _, text := range texts {
		if text == "" {
			continue
		}
		lines := wrap(phrase.Printable(text), pageWidth)
		if len(lines) > longestParagraph {
			lines = append(lines[:longestParagraph-1], wrap(lines[longestParagraph-1], pageWidth-2)[0]+" …")
		}
		s.lines = append(s.lines, lines...)
	}
}

// show returns the number of warnings that it left out.
func (s *screen) show(r *analysis.Report) (hidden int) {
	groups := r.Groups[:min(len(r.Groups), groupsOnScreen)]
	if r.Across != nil && (s.sideBySide || len(groups) < len(r.Groups)) {
		s.showSideBySide(groups)
	} else {
		for i, g := range groups {
			if i > 0 {
				s.gap()
			}
			s.showGroup(g, labelOf(r, g))
		}
	}
	s.gap()
	if more := len(r.Groups) - len(groups); more > 0 {
		s.say("The full report has " + phrase.Count(more, "more group") + ".")
	}
	if r.Across != nil {
		s.say(r.Across.Answer...)
	}
	for _, g := range groups {
		if s.folklore && g.Folklore != nil {
			s.sayFolklore(g, labelOf(r, g))
		}
	}
	s.showNotes(r, groups)

	warnings := slices.Clone(r.Warnings)
	for _, g := range r.Groups {
		for _, warning := range g.Warnings {
			warnings = append(warnings, labelOf(r, g)+warning)
		}
	}
	shown := min(len(warnings), s.warnings)
	for _, warning := range warnings[:shown] {
		s.say("Warning: " + warning + ".")
	}
	s.showAdvice(r, groups)
	if last := len(s.lines) - 1; s.lines[last] == "" {
		s.lines = s.lines[:last]
	}
	return len(warnings) - shown
}

func labelOf(r *analysis.Report, g *analysis.Group) string {
	if r.Across == nil {
		return ""
	}
	return g.Label + ": "
}

func (s *screen) showGroup(g *analysis.Group, label string) {
	s.say(label+machine(g), scope(g), noiseFloor(g))
	if !s.showEngines(g) {
		s.say(g.Answer...)
	} else if g.FirstRanking != nil {
		s.gap()
		s.say(g.FirstRunSentences()...)
	}
}

func machine(g *analysis.Group) string {
	facts := []string{g.CPU(), strings.Trim(g.Setup.OS+"/"+g.Setup.Arch, "/"), g.Setup.GoVersion}
	return strings.Join(slices.DeleteFunc(facts, func(fact string) bool { return fact == "" }), ", ")
}

// scope says what the times are of.
func scope(g *analysis.Group) string {
	r, times := g.Ranking, g.Programs
	if r == nil {
		r, times = g.FirstRanking, g.FirstRun
	}
	if r == nil {
		return ""
	}
	const named = 3
	text := "Times are geometric means over " + phrase.Count(len(r.Workloads), "workload")
	switch {
	case len(r.Workloads) == 1:
		text = fmt.Sprintf("Times are of %s, where %s takes %s", r.Workloads[0], r.Baseline, duration(times.Row(r.Workloads[0]).Cell(r.Baseline).Median))
	case len(r.Workloads) <= named:
		text = "Times are geometric means over " + phrase.List(r.Workloads)
	case r.Weights != nil:
		text += ", with half of the weight on " + phrase.Count(len(r.Applications), "application")
	}
	text += ". Each engine has " + sampleCounts(g, times)
	if g.Setup.Paired() {
		text += ", taken by turns"
	}
	return text + ". Lower is faster, and ± is a 95% interval."
}

func noiseFloor(g *analysis.Group) string {
	switch {
	case g.Noise != nil:
		return fmt.Sprintf("The noise floor is %s, from measuring %s against itself.", phrase.Percent(g.Noise.Floor), g.Noise.Engine)
	case g.Ranking != nil && !g.Setup.Foreign:
		return "No noise floor was measured."
	}
	return ""
}

// showNotes explains the tables, and says only once what holds for every group.
func (s *screen) showNotes(r *analysis.Report, groups []*analysis.Group) {
	if s.noisy {
		s.say("~ Noise could explain this.")
	}
	if s.inThisBuild {
		s.say(placementLegend(groups[0]))
	}
	var said []string
	if r.Across != nil {
		said = slices.Clone(r.Across.Answer)
	}
	for _, g := range groups {
		for _, note := range []string{g.Naming(), s.costNote(g), g.PeerNote} {
			if !slices.Contains(said, note) {
				said = append(said, note)
				s.say(note)
			}
		}
		for _, note := range g.TrainingNotes(true) {
			s.say(labelOf(r, g) + note)
		}
	}
}

func (s *screen) costNote(g *analysis.Group) string {
	row, kernel := g.PredictedDispatch()
	if len(row.Cells) == 0 {
		return ""
	}
	text := "NEXT is one predicted dispatch"
	if kernel {
		text = "NEXT is one dispatch in the " + row.Name + " kernel"
	}
	if len(g.Anatomy.Row("mispredict").Cells) > 0 {
		text += ", and a miss adds that many ns to it"
	}
	text += "."
	if s.cycles && g.Setup.CycleSource == "calibrated" {
		text += " Cycles are the processor's, estimated from time."
	} else if s.cycles {
		text += " Cycles are the processor's."
	}
	return text
}

func (s *screen) showAdvice(r *analysis.Report, groups []*analysis.Group) {
	if s.lines[len(s.lines)-1] != "" {
		s.gap()
	}
	for _, g := range groups {
		var choices []string
		for _, a := range g.AdviceForReaders() {
			switch {
			case len(a.Engines) == 0:
			case s.reasons && r.Across == nil:
				s.say(choice(a) + " " + a.Reason)
			case r.Across == nil:
				s.say(choice(a))
			default:
				choices = append(choices, choice(a))
			}
		}
		if len(choices) > 0 {
			s.say(labelOf(r, g) + strings.Join(choices, " "))
		}
	}
}

// reportCommand is the command that prints everything. An input that was no file has no name to give.
func reportCommand(r *analysis.Report) string {
	const mostFiles = 8
	plain := regexp.MustCompile(`^[\w./:@+,-]+$`)
	var files []string
	for _, g := range r.Groups {
		for _, name := range g.Sources {
			if name == "" || name == "standard input" || len(files) > mostFiles {
				return "beetle report FILE..."
			}
			if strings.HasPrefix(name, "-") {
				name = "./" + name
			}
			if !plain.MatchString(name) {
				name = "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
			}
			if !slices.Contains(files, name) {
				files = append(files, name)
			}
		}
	}
	return "beetle report " + cmp.Or(strings.Join(files, " "), "FILE...")
}
