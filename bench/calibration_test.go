package bench

import (
	"bytes"
	"fmt"
	"testing"

	"golang.org/x/perf/benchmath"

	"github.com/beetlelab/beetle/engines"
)

// BenchmarkCalibration checks the method itself. One operation is a whole
// comparison, with the usual sampling, of an engine with itself and with itself
// doing a tenth more of the same work.
func BenchmarkCalibration(b *testing.B) {
	for _, count := range []int{DefaultCount, 3 * DefaultCount} {
		b.Run(fmt.Sprint("count=", count), func(b *testing.B) { calibrate(b, count) })
	}
}

func calibrate(b *testing.B, count int) {
	unpin, _ := pin()
	defer unpin()
	var falseAlarms, found float64
	for b.Loop() {
		samples := calibrationSamples(b, count, 10, 10, 11)
		if same := benchmath.AssumeNothing.Compare(samples[0], samples[1]); same.P < same.Alpha {
			falseAlarms++
		}
		slower := median(samples[2].Values) > median(samples[0].Values)
		if planted := benchmath.AssumeNothing.Compare(samples[0], samples[2]); planted.P < planted.Alpha && slower {
			found++
		}
	}
	b.ReportMetric(100*falseAlarms/float64(b.N), "false-alarm-%")
	b.ReportMetric(100*found/float64(b.N), "found-%")
}

// calibrationSamples compares programs that repeat one computation so many times each.
func calibrationSamples(b *testing.B, count int, repeats ...int) (samples []*benchmath.Sample) {
	const fib = ": fib dup 2 < if exit then dup 1- recurse swap 2 - recurse + ; "
	var results bytes.Buffer
	c := &comparison{opts: Options{Engines: []engines.Kind{plainEngine()}}, w: &results}
	defer c.close()
	var row []*trial
	for i, n := range repeats {
		source := fmt.Sprintf("%s : main 0 %d 0 do 22 fib + loop ;", fib, n)
		if err := c.add(b.Context(), workload{"calibration", int32(n) * 17711}.program(source)); err != nil {
			b.Fatal(err)
		}
		row = append(row, c.rows[i]...)
	}
	for range count {
		if err := c.sampleRow(b.Context(), row); err != nil {
			b.Fatal(err)
		}
	}
	times := make([][]float64, len(repeats))
	for i, result := range parseResults(b, results.Bytes()) {
		seconds, _ := result.Value("sec/op")
		times[i%len(repeats)] = append(times[i%len(repeats)], seconds)
	}
	for _, values := range times {
		samples = append(samples, benchmath.NewSample(values, &benchmath.DefaultThresholds))
	}
	return samples
}
