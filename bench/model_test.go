package bench

import (
	"io/fs"
	"math/big"
	"slices"
	"strings"
	"testing"
)

// models computes each workload's result in Go, by another route where there is one.
var models = map[string]func() int{
	"sieve":   sieveModel,
	"fib":     fibModel,
	"sort":    sortModel,
	"matrix":  matrixModel,
	"queens":  func() int { return 2 * queens(9, nil) },
	"words":   wordsModel,
	"execute": executeModel,
	"compile": compileModel,
}

func TestResultsMatchModels(t *testing.T) {
	for _, w := range smallWorkloads {
		if want := models[w.name](); int(w.result) != want {
			t.Errorf("%s expects %d, but its model gives %d", w.name, w.result, want)
		}
	}
	if files, _ := fs.Glob(workloadSources, "workloads/*"); len(files) != len(workloads) {
		t.Errorf("%d workloads are listed, but the files are %v", len(workloads), files)
	}
}

// generator is the workloads' source of random numbers.
type generator int64

func (g *generator) next() int {
	*g = (*g*25173 + 13849) % 65536
	return int(*g)
}

func (g *generator) below(n int) int { return g.next() * n / 65536 }

func checksum(sum, factor int, values []int) int {
	for _, x := range values {
		sum = (sum*factor + x) % (1 << 24)
	}
	return sum
}

func sieveModel() (count int) {
	for n := range int64(20000) {
		if big.NewInt(n).ProbablyPrime(0) { // exact below 2⁶⁴
			count++
		}
	}
	return 14 * count
}

func fibModel() int {
	a, b := 0, 1
	for range 28 {
		a, b = b, a+b
	}
	return a
}

func sortModel() (sum int) {
	random := generator(1)
	for range 7 {
		items := make([]int, 3000)
		for i := range items {
			items[i] = random.next()
		}
		slices.Sort(items)
		sum = checksum(sum, 31, items)
	}
	return sum
}

func matrixModel() (sum int) {
	const size = 32
	for round := range 8 {
		product := make([]int, size*size)
		for i := range product {
			row, column := i/size, i%size
			for k := range size {
				product[i] += (round*row + k) % 17 * ((k + 5*column) % 13)
			}
		}
		sum = checksum(sum, 33, product)
	}
	return sum
}

// queens counts the ways to go on from queens placed in the given columns.
func queens(size int, placed []int) (count int) {
	if len(placed) == size {
		return 1
	}
	for column := range size {
		safe := true
		for row, other := range placed {
			distance := len(placed) - row
			safe = safe && other != column && other != column-distance && other != column+distance
		}
		if safe {
			count += queens(size, append(placed, column))
		}
	}
	return count
}

func wordsModel() (sum int) {
	random := generator(7)
	var text []byte
	for len(text) < 16000-6 {
		for range random.below(3) + 2 {
			text = append(text, "abcd"[random.below(4)])
		}
		text = append(text, ' ')
	}
	frequencies := map[string]int{}
	for word := range strings.FieldsSeq(strings.Repeat(string(text), 6)) {
		frequencies[word]++
	}
	for _, n := range frequencies {
		sum += n * n
	}
	return sum
}

func executeModel() (sum int) {
	random := generator(3)
	var tree func(depth int) func(x int) int
	tree = func(depth int) func(int) int {
		if depth == 0 {
			if n := random.below(1000); random.below(2) != 0 {
				return func(int) int { return n }
			}
			return func(x int) int { return x }
		}
		left, right, operator := tree(depth-1), tree(depth-1), random.below(5)
		return func(x int) int {
			a, b := left(x), right(x)
			return [...]int{a + b, a - b, a * b, a ^ b, (a + b) / 2}[operator] & 32767
		}
	}
	expression := tree(7)
	for x := range 1600 {
		sum += expression(x)
	}
	return sum
}

func compileModel() (sum int) {
	for n := 1; n <= 500; n++ {
		if immediate := n%3 == 0; immediate {
			sum += 1000*n + n
		} else {
			sum += 1000*n - n
		}
	}
	return sum
}
