package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

// texts parses svg and returns the text that it shows.
func texts(t *testing.T, svg string) (shown []string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return shown
		}
		if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			shown = append(shown, string(data))
		}
	}
}

func TestNamesStayTextAtAnyValue(t *testing.T) {
	const name = `<b>&"$x^2$`
	linear, logarithmic := Axis{Label: "a"}, Axis{Label: "b", Log: true}
	for _, v := range []float64{1, 0, -3, 1e-40, 1e-20, 1e25, 1e300, math.NaN(), math.Inf(1)} {
		bars, barsErr := Bars("t", []Bar{{name, 2, v, v, ""}, {"\x00", v, math.NaN(), 3, ""}}, v)
		lines, linesErr := Lines(logarithmic, linear, []Series{{name, []Point{{2, 2}, {v, v}}}})
		scatter, scatterErr := Scatter(linear, logarithmic, []Labelled{{name, 2, 2}, {"other", v, v}})
		if err := errors.Join(barsErr, linesErr, scatterErr); err != nil {
			t.Fatalf("%g: %v", v, err)
		}
		for _, svg := range []string{bars, lines, scatter} {
			if !slices.Contains(texts(t, svg), name) || strings.Contains(svg, "NaN") {
				t.Errorf("%g: got %s", v, svg)
			}
		}
	}
}

func TestNothingToChart(t *testing.T) {
	if _, err := Bars("t", []Bar{{Value: math.NaN()}}, 0); !errors.Is(err, ErrNoData) {
		t.Errorf("got %v", err)
	}
}
