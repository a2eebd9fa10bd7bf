// Package phrase holds the small pieces of wording that sentences and tables
// share, so that a number or a name reads the same wherever it appears.
package phrase

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// longestList is how many names List spells out.
const longestList = 20

// List joins names as "a, b and c", and counts the tail of a very long list.
func List(names []string) string {
	switch n := len(names); {
	case n <= 1:
		return strings.Join(names, "")
	case n > longestList:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:longestList], ", "), n-longestList)
	default:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
}

// Count gives "1 workload" or "8 workloads".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Number gives x to three significant digits, keeping trailing zeros.
func Number(x float64) string {
	size := math.Abs(x)
	switch {
	case size == 0:
		return "0"
	case size < 1e-4 || size >= 1e6:
		return strconv.FormatFloat(x, 'e', 2, 64)
	}
	decimals := 2 - int(math.Floor(math.Log10(size/0.9995)))
	return strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
}

// Cost is Number to at most two decimals, for a time or a count of cycles that may be mere noise about zero.
func Cost(x float64) string {
	if math.Abs(x) >= 1 {
		return Number(x)
	}
	return strings.Replace(strconv.FormatFloat(x, 'f', 2, 64), "-0.00", "0.00", 1)
}

// Ratio gives "0.720×".
func Ratio(x float64) string { return Number(x) + "×" }

// Range gives "0.700 to 0.741".
func Range(low, high float64) string { return Number(low) + " to " + Number(high) }

// Percent gives "2.5%" for a share of 0.025.
func Percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 1, 64) + "%" }

// Duration gives "1.25 ms" for 1,250,000 ns.
func Duration(ns float64) string { return scaled(ns, " ns", " µs", " ms", " s") }

// Large gives "1.25 million".
func Large(x float64) string { return scaled(x, "", " thousand", " million", " billion") }

func scaled(x float64, units ...string) string {
	for len(units) > 1 && math.Abs(x) >= 999.5 {
		x, units = x/1000, units[1:]
	}
	return Number(x) + units[0]
}

// Printable spells out whatever a terminal would obey or hide: control
// characters, direction overrides and the like.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}
