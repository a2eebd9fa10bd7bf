package report_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/beetlelab/beetle/report"
)

func TestFilesAsPeopleHaveThem(t *testing.T) {
	clean := synthetic{}.String()
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	utf16 := func(order unicode.Endianness) string {
		text, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(crlf)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	chatter := "=== RUN   TestX\n    x_test.go:9: cpu: other\nwarning: something\nBenchmarkProgram\n" +
		"BenchmarkProgram/workload=fib/engine=token\nUnit tests pass\n"
	want := render(t, "json", clean)
	for name, variant := range map[string]string{
		"CRLF": crlf, "BOM": "\ufeff" + clean, "UTF-16LE": utf16(unicode.LittleEndian), "UTF-16BE": utf16(unicode.BigEndian),
		"no final newline": strings.TrimSuffix(clean, "\n"),
		"suffix":           synthetic{suffix: "-16"}.String(),
		"go test -v":       strings.ReplaceAll(clean, "allocs/op\n", "allocs/op\n"+chatter) + "PASS\nok  \tbench\t1.2s",
		"long line":        strings.Repeat("x", 1<<17) + "\n" + clean,
	} {
		if render(t, "json", variant) != want {
			t.Errorf("%s changes the report", name)
		}
	}
}

func TestEngineNamesKeepTheirDigits(t *testing.T) {
	for _, names := range [][]string{{"dtc-tos0", "dtc-tos1"}, {"super-2", "super-4"}, {"switch", "switch-2"}, {"tos-1"}} {
		for _, suffix := range []string{"", "-2"} {
			run := synthetic{suffix: suffix}
			for _, name := range names {
				run.engines = append(run.engines, engine{name, 1})
			}
			if got := analyse(t, run.String()).Groups[0].Programs.Engines; !slices.Equal(got, names) {
				t.Errorf("suffix %q: engines %v, want %v", suffix, got, names)
			}
		}
	}
}

func TestOtherPartsOfANameAreNotPooled(t *testing.T) {
	rows := analyse(t, "BenchmarkProgram/workload=fib/size=1/engine=a-2 1 5 ns/op\n"+
		"BenchmarkProgram/workload=fib/engine=a/size=2-2 1 5 ns/op\n").Groups[0].Programs.Rows
	if len(rows) != 2 || rows[0].Name != "fib/size=1" || rows[1].Name != "fib/size=2" {
		t.Errorf("rows %+v", rows)
	}
}

func TestBadLinesAreNamedAndLeftOut(t *testing.T) {
	clean := synthetic{}.String()
	want := analyse(t, clean).Groups[0].Programs.Rows[0].Cell("token").Median
	const name = "BenchmarkProgram/workload=fib/engine=token"
	for tail, cause := range map[string]string{
		name + " 1 NaN ns/op\n":                   "file1:170: skipped a value that is NaN",
		strings.Repeat(name+" 1 +Inf ns/op\n", 3): "infinite (Inf), and 2 others",
		name + " 1 0 ns/op\n":                     "zero or negative",
		name + " 1 -5 ns/op\n":                    "zero or negative",
		name + " 1 1e300 ns/op\n":                 "out of range",
		name + " 1 1,5 ns/op\n":                   "malformed",
		name + " 1 5 B/op\n":                      "no ns/op",
		name + strings.Repeat(" 1", 1<<16) + "\n": "longer than",
		"--- FAIL: " + name + "\n":                "a benchmark failed",
		clean:                                     "given twice",
		strings.ReplaceAll(clean, "\n", "\r\n"):   "given twice",
	} {
		model := analyse(t, clean+tail)
		mustSay(t, strings.Join(model.Warnings, " "), cause)
		if got := model.Groups[0].Programs.Rows[0].Cell("token").Median; got.Samples != want.Samples || got.Value != want.Value {
			t.Errorf("%s: median %+v, want %+v", cause, got, want)
		}
	}
}

func TestEveryCutOfTheLastLineIsNoticed(t *testing.T) {
	clean := synthetic{count: 1}.String()
	const last = "BenchmarkProgram/workload=fib/engine=token 1 1234 ns/op 1.5 ns/instr 0 ref-% 0 B/op 0 allocs/op"
	for end := 1; end < len(last); end++ {
		model := analyse(t, clean+last[:end])
		mustSay(t, strings.Join(model.Warnings, " "), "cut off")
		if n := model.Groups[0].Programs.Rows[0].Cell("token").Median.Samples; n != 1 {
			t.Errorf("%q was taken as a sample", last[:end])
		}
	}
}

func TestUnusableInput(t *testing.T) {
	for input, cause := range map[string]string{
		"":                                 "no benchmark results: file1 is empty",
		"PASS\nBenchmarkOther 1 5 ns/op\n": "no two names differ",
		`{"Action":"start"}`:               "no usable line",
		"BenchmarkProgram/workload=a/engine=b 1 NaN ns/op\n": "NaN",
		"BenchmarkOther/engine=b 1 5 ns/op\n":                "ignored 1 of 1 benchmark line",
		synthetic{config: "beetle-format: 2\n"}.String():     "file1: beetle-format 2 is newer",
		synthetic{config: "beetle-format: x\n"}.String():     "not a version number",
	} {
		out, err := write(report.Options{}, input)
		if err == nil || out != "" {
			t.Fatalf("%s: wrote %q, error %v", cause, out, err)
		}
		mustSay(t, err.Error(), cause)
	}
	mustSay(t, render(t, "text", synthetic{}.String(), ""), "Warning: file2 is empty")
}

func FuzzWrite(f *testing.F) {
	f.Add(synthetic{count: 6, engines: fourEngines[:2], workloads: []string{"fib"}}.String())
	f.Add(everyBenchmark(synthetic{engines: fourEngines[:1]}))
	f.Add("cpu: a\nBenchmarkProgram/engine= 1 5 ns/op\ncpu: b\nBenchmarkDispatch/engine=x 1 -1 ns/dispatch")
	f.Fuzz(func(t *testing.T, results string) {
		text, textErr := write(report.Options{}, results)
		checkTerminal(t, text)
		for _, format := range report.Formats()[1:] {
			if _, err := write(report.Options{Format: format}, results); (err == nil) != (textErr == nil) && format != "svg" {
				t.Errorf("%s gives error %v, text %v", format, err, textErr)
			}
		}
	})
}
