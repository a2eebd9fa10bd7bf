package stats

import (
	"cmp"
	"math"
	"slices"
)

// largestExact is the sample size up to which benchmath tests tied values exactly.
const largestExact = 25

// tiedUTest gives the exact p-value, twice the smaller tail, of two small sorted
// samples with tied values. For other samples ok is false, and benchmath is right.
// Here it is not: it takes U to be symmetric, which with ties needs equal counts.
// go-moremath's one-sided tests are no way round, since they miscount samples of
// two distinct values. Both are also many times slower.
func tiedUTest(a, b []float64) (p float64, ok bool) {
	if max(len(a), len(b)) > largestExact {
		return 0, false
	}
	var ties []int
	twiceU := 0
	for i, j := 0, 0; i < len(a) || j < len(b); {
		fromA, fromB := i, j
		value := slices.Min(slices.Concat(a[i:min(i+1, len(a))], b[j:min(j+1, len(b))]))
		for i < len(a) && a[i] == value {
			i++
		}
		for j < len(b) && b[j] == value {
			j++
		}
		twiceU += (i - fromA) * (fromB + j)
		ties = append(ties, i-fromA+j-fromB)
	}
	if len(ties) == len(a)+len(b) {
		return 0, false
	}
	m, n := len(a), len(b)
	if twiceU > m*n { // the nearer tail is quicker to count
		m, n, twiceU = n, m, 2*m*n-twiceU
	}
	all := choose(m+n, m)
	tail := waysUpTo(twiceU, ties, m, n) / all
	if tail > 0.5 {
		tail = min(tail, waysUpTo(2*m*n-twiceU, ties, n, m)/all)
	}
	return min(1, 2*tail), true
}

// waysUpTo counts the ways to deal runs of tied values to samples of sizes m
// and n such that twice the first sample's U is at most limit.
func waysUpTo(limit int, ties []int, m, n int) float64 {
	width := limit + 1
	ways := make([]float64, (m+1)*width) // by values dealt to the first sample, then twice U
	ways[0] = 1
	dealt := 0
	for _, run := range ties {
		// Going downwards lets the table be updated in place.
		for had := min(dealt, m); had >= max(0, dealt-n); had-- {
			from := ways[had*width:][:min(width, 2*had*(dealt-had)+1)]
			for take := 1; take <= min(run, m-had); take++ {
				gain, weight := take*(2*(dealt-had)+run-take), choose(run, take)
				if gain > limit {
					continue
				}
				to := ways[(had+take)*width:][gain:width]
				for u, count := range from[:min(len(from), len(to))] {
					to[u] += weight * count
				}
			}
		}
		dealt += run
	}
	total := 0.0
	for _, count := range ways[m*width:] {
		total += count
	}
	return total
}

func choose(n, k int) float64 {
	ways := 1.0
	for i := 1; i <= k; i++ {
		ways = ways * float64(n-k+i) / float64(i)
	}
	return ways
}

// SmallestP is the p-value of samples of these sizes that do not overlap at all.
func SmallestP(m, n int) float64 { return 2 / choose(m+n, min(m, n)) }

// Holm adjusts p-values for their number: the chance that any of them falls
// below a level by luck is then at most that level.
func Holm(ps []float64) []float64 {
	order := make([]int, len(ps))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(ps[a], ps[b]) })
	adjusted, running := make([]float64, len(ps)), 0.0
	for rank, i := range order {
		running = math.Min(1, max(running, ps[i]*float64(len(ps)-rank)))
		adjusted[i] = running
	}
	return adjusted
}
