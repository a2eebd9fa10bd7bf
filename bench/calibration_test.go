package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/machine"
	"github.com/beetlelab/beetle/report"
)

// spinner is an engine that then spins for 3% of the time that it took.
type spinner struct{ engines.Engine }

func (d spinner) Run(ctx context.Context, budget uint64) (machine.Result, error) {
	start := now()
	result, err := d.Engine.Run(ctx, budget)
	for end := start + (now()-start)*103/100; now() < end; {
		continue
	}
	return result, err
}

// BenchmarkCalibration checks the method itself. One operation is a comparison
// on the default workloads, with the usual sampling and the report's own verdict,
// of an engine with itself and with itself made 3% slower.
func BenchmarkCalibration(b *testing.B) {
	kinds := append(aliases("switch", "twin"), engines.Kind{Name: "planted", New: func(m *machine.Machine) (engines.Engine, error) {
		engine, err := plainEngine().New(m)
		return spinner{engine}, err
	}})
	opts := Options{Engines: kinds, Control: true}
	for _, w := range workloads {
		opts.Workloads = append(opts.Workloads, w.name)
	}
	var falseAlarms, found, covered float64
	var floors []float64
	for b.Loop() {
		group := reportOn(b, opts)
		floors = append(floors, group.Noise.Floor)
		for _, place := range group.Ranking.Places {
			ratio := place.VsBaseline
			if place.Engine == "switch" {
				continue
			}
			holds := func(x float64) bool { return ratio.Interval.Low <= x && x <= ratio.Interval.High }
			differs := !holds(1) && math.Max(ratio.Value, 1/ratio.Value)-1 > group.Noise.Floor
			truth := map[string]float64{"twin": 1, "planted": 1.03}[place.Engine]
			if holds(truth) {
				covered++
			}
			if differs && truth == 1 {
				falseAlarms++
			} else if differs && ratio.Value > 1 {
				found++
			}
			b.Logf("%s %.4f (%.4f to %.4f), floor %.4f", place.Engine, ratio.Value, ratio.Interval.Low, ratio.Interval.High, group.Noise.Floor)
		}
	}
	n := float64(b.N)
	b.ReportMetric(100*falseAlarms/n, "false-alarm-%")
	b.ReportMetric(100*found/n, "found-%")
	b.ReportMetric(100*covered/(2*n), "covered-%")
	b.ReportMetric(100*slices.Max(floors), "worst-floor-%")
}

type reportedGroup struct {
	Noise   struct{ Floor float64 }
	Ranking struct {
		Places []struct {
			Engine     string
			VsBaseline struct {
				Value    float64
				Interval struct{ Low, High float64 }
			} `json:"vs_baseline"`
		}
	}
}

func reportOn(b *testing.B, opts Options) reportedGroup {
	var results, text bytes.Buffer
	var parsed struct{ Groups []reportedGroup }
	err := Run(b.Context(), &results, opts)
	if err == nil {
		err = report.Write(&text, report.Options{Format: "json"}, report.Input{Results: &results})
	}
	if err == nil {
		err = json.Unmarshal(text.Bytes(), &parsed)
	}
	if err != nil {
		b.Fatal(err)
	}
	return parsed.Groups[0]
}

// BenchmarkSlices checks that taking turns does not bias a ratio. One operation
// samples some workloads on the default engines once with each length of slice,
// and once unsliced, where an engine warms up and then runs for 60 ms alone.
// The unit bias-% is how far the ratio to switch is from the unsliced one.
func BenchmarkSlices(b *testing.B) {
	b.Run("workloads=applications", func(b *testing.B) { compareSlices(b, applications) })
	b.Run("workloads=small", func(b *testing.B) { compareSlices(b, smallWorkloads) })
}

func compareSlices(b *testing.B, programs []workload) {
	const unsliced = time.Hour
	lengths := []time.Duration{unsliced, sliceTime / 16, sliceTime / 4, sliceTime, 4 * sliceTime}
	unpin, _ := pin()
	defer unpin()
	var results bytes.Buffer
	c := &comparison{opts: Options{Engines: DefaultEngines()}, w: &results}
	defer c.close()
	for _, w := range programs {
		if err := c.add(b.Context(), w.program(w.source())); err != nil {
			b.Fatal(err)
		}
	}
	// By length and engine: the logarithm of each ratio to switch, less that unsliced.
	biases := map[string][]float64{}
	for b.Loop() {
		for _, row := range c.rows {
			var alone []float64
			for _, length := range lengths {
				var times []float64
				if length == unsliced {
					times = timesAlone(b, row)
					alone = times
					continue
				}
				for _, t := range row {
					t.sliceTime = length
				}
				results.Reset()
				if err := c.sampleRow(b.Context(), row); err != nil {
					b.Fatal(err)
				}
				for _, result := range parseResults(b, results.Bytes()) {
					seconds, _ := result.Value("sec/op")
					times = append(times, seconds)
				}
				for i, t := range row[1:] {
					name := fmt.Sprintf("%s@%v-bias-%%", t.engine, length)
					biases[name] = append(biases[name], math.Log(times[i+1]/times[0]/(alone[i+1]/alone[0])))
				}
			}
		}
	}
	for name, logs := range biases {
		b.ReportMetric(100*math.Expm1(median(logs)), strings.ReplaceAll(name, "µ", "u"))
	}
}

func timesAlone(b *testing.B, row []*trial) (times []float64) {
	for _, t := range row {
		run := mustMeasure(b, t.subject, 1).value("ns/op")
		times = append(times, mustMeasure(b, t.subject, int(float64(60*time.Millisecond)/run)+1).value("ns/op"))
	}
	return times
}
