package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

// reports returns what the last release made of its own results, and what this build makes of them.
func reports(t *testing.T, format string) (then, now []byte) {
	t.Helper()
	then, err := os.ReadFile("testdata/release/report." + format)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	root := newRootCommand()
	root.SetArgs([]string{"report", "--format", format, "testdata/release/results.txt"})
	root.SetOut(&out)
	if err := root.ExecuteContext(t.Context()); err != nil {
		t.Fatal(err)
	}
	return then, out.Bytes()
}

// fields lists the path and the type of everything in a JSON document.
func fields(t *testing.T, document []byte) map[string]bool {
	t.Helper()
	var root any
	if err := json.Unmarshal(document, &root); err != nil {
		t.Fatal(err)
	}
	found := map[string]bool{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		found[fmt.Sprintf("%s (%T)", path, value)] = true
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				walk(path+"."+key, member)
			}
		case []any:
			for _, element := range value {
				walk(path+"[]", element)
			}
		}
	}
	walk("", root)
	return found
}

func TestJSONKeepsTheFieldsOfTheRelease(t *testing.T) {
	then, now := reports(t, "json")
	kept := fields(t, now)
	for field := range fields(t, then) {
		if !kept[field] {
			t.Errorf("%s is gone", field)
		}
	}
	if !bytes.Contains(now, []byte(`"schema": 1,`)) {
		t.Error("the schema is no longer 1")
	}
}

// Wording and inferences may be corrected. The columns and what was measured may not change.
func TestCSVKeepsTheColumnsAndMeasurementsOfTheRelease(t *testing.T) {
	then, now := reports(t, "csv")
	measurements := func(report []byte) (rows []string) {
		for row := range strings.Lines(string(report)) {
			if columns := strings.Split(row, ","); columns[0] == "group" {
				rows = append(rows, strings.TrimSpace(row))
			} else if len(columns) > 9 && (columns[3] == "program" || columns[3] == "control") {
				rows = append(rows, strings.Join(columns[:10], ",")) // up to the value
			}
		}
		return rows
	}
	if want, got := measurements(then), measurements(now); len(want) != 16 || !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
