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

func TestBarsAreInProportionFromZero(t *testing.T) {
	svg, err := Bars("t", []Bar{{"a", 1, 0.5, 9, ""}, {"b", 3, math.NaN(), 0, ""}, {"c", -2, math.NaN(), 0, ""}}, 1)
	var drawing struct {
		Rects []struct {
			X     float64 `xml:"x,attr"`
			Width float64 `xml:"width,attr"`
		} `xml:"rect"`
	}
	if err := errors.Join(err, xml.Unmarshal([]byte(svg), &drawing)); err != nil {
		t.Fatal(err)
	}
	a, b, c := drawing.Rects[1], drawing.Rects[2], drawing.Rects[3]
	for _, off := range []float64{b.Width - 3*a.Width, c.Width - 2*a.Width, b.X - a.X, c.X + c.Width - a.X} {
		if a.Width < 10 || math.Abs(off) > 0.25 {
			t.Fatalf("got bars %v", drawing.Rects[1:])
		}
	}
}

func TestScalesPlaceValues(t *testing.T) {
	for _, s := range []scale{{Axis{}, -10, 30, 200, 100}, {Axis{Log: true}, 1, 100, 200, 100}} {
		if got := s.at(10); math.Abs(got-150) > 1e-9 {
			t.Errorf("%+v puts 10 at %g, want 150", s, got)
		}
	}
}

func TestLongNamesLeaveRoom(t *testing.T) {
	for _, letter := range []string{"i", "W", "語"} {
		got := shortened(strings.Repeat(letter, 500))
		if !strings.HasSuffix(got, letter+"…") || len([]rune(got)) > longestLabel || textWidth(got) > width/2 {
			t.Errorf("got %q", got)
		}
	}
}
