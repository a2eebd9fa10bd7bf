package gen

import (
	"cmp"
	_ "embed"
	"log"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/beetlelab/beetle/internal/engine/fusion"
)

// counts is what bench/internal/countruns measured on the training set.
//
//go:embed counts.txt
var counts string

const (
	merges       = 295 // how many superinstructions the counts choose
	longestMerge = 6   // in parts
)

// A few programs show which kinds of pair are common, but not every member of a
// kind. So these families are given, less the members that are not [plausible].
// Each is a product of choices, which commas separate; a choice may be empty.
const (
	shuffles    = "DUP, DROP, SWAP, OVER, ROT, -ROT, TUCK, NIP, >R, R>, R@, #"
	operators   = "+, -, *, AND, OR, XOR"
	comparisons = "<, >, =, <>, U<, U>"
	tests       = "#<, #>, #=, #<>, #U<, #U>, #AND"
	addresses   = "#, DUP, OVER, SWAP, R@, +, #+, DUP #+, OVER #+, R@ #+, # R@ +, #* +, #* #+, # R@ #* +"
)

var families = [][]string{
	{shuffles, shuffles},
	{"DUP, OVER, SWAP, R@, R>, J, @, # @", operators + ", #+, #*, #AND"},
	{"+, -, *, #+, #*, @, !", "DUP, SWAP, OVER, ROT, >R, R>, R@, #"},
	{"+, *, #+, #*", "+, #+, #*, #AND"},
	{addresses, "@, !, C@, C!, +!"},
	{"#, DUP, OVER, R@ ", "# @, R@ @, # !, R@ !, # +!, R@ C!"},
	{", OVER OVER, OVER, R@, @, # @, R@ @", comparisons + ", AND", "?BRANCH"},
	{", OVER OVER", "<, >, U<, U>", "#= ?BRANCH"},
	{", DUP, OVER, R@, @, C@, # @", tests, "?BRANCH"},
	{", DUP, R@, #, +, #+", "@, C@", "?BRANCH"},
	{"DUP, DROP, SWAP, OVER, NIP, R@, R>, #, +, #+, @, !, C!, +!", "CALL, EXIT, BRANCH, ?BRANCH, (LOOP), (+LOOP), (DO)"},
	{"DUP, SWAP, OVER", "#+", "CALL"},
	{"DROP, +, #+, !, C!, +!", "# (+LOOP)"},
	{"#, #+, +", "@EXECUTE"},
	{"#, #+, +, #* +, #* #+", "@, !, C@", "EXIT"},
	{operators + ", #*, #AND, =, #=, #<>, R> DROP, DROP DROP, DROP #, #* +, #* #+, @ +", "EXIT"},
	{", @, # @", "?DUP ?BRANCH"},
	{"RP@ #+", "@, !"},
}

// choose returns the sequences that get code: each single part, the families,
// and then, again and again, the neighbours that most widely still take two dispatches.
func (e *engine) choose() fusion.Table {
	table := fusion.Table{fusion.Sequence([]fusion.Part{fusion.Leave})}
	add := func(s fusion.Sequence) {
		if at, found := slices.BinarySearch(table, s); !found {
			table = slices.Insert(table, at, s)
		}
	}
	for _, s := range e.Sites() {
		if !fusion.Respelled(s.Op) {
			add(fusion.Sequence([]byte{byte(s.Op)}))
		}
		if part, ok := fusion.Literal(s.Op); ok {
			add(fusion.Sequence([]fusion.Part{part}))
		}
	}
	runs, fuses := readWeights(), make(map[fusion.Sequence]bool)
	seen := countPairs(table, runs)
	for _, family := range families {
		for _, text := range product(family) {
			if member := mustParse(text); plausible(member, seen) {
				add(member)
			}
		}
	}
	for range merges {
		pairs := countPairs(table, runs)
		commonFirst := func(a, b fusion.Sequence) int { return cmp.Or(pairs[b]-pairs[a], cmp.Compare(a, b)) }
		for _, pair := range slices.SortedFunc(maps.Keys(pairs), commonFirst) {
			if _, tried := fuses[pair]; !tried {
				_, fuses[pair] = e.compose(pair)
			}
			if fuses[pair] {
				add(pair)
				break
			}
		}
	}
	return table
}

// plausible reports whether each two neighbours in s have been seen together.
func plausible(s fusion.Sequence, seen map[fusion.Sequence]int) bool {
	for i := 1; i < len(s); i++ {
		if seen[s[i-1:i+1]] == 0 {
			return false
		}
	}
	return true
}

// countPairs divides by the length, since a longer sequence is less likely in another program.
func countPairs(table fusion.Table, runs map[fusion.Sequence]int) map[fusion.Sequence]int {
	pairs := make(map[fusion.Sequence]int)
	for run, weight := range runs {
		pieces := table.Cover(run)
		for i := 1; i < len(pieces); i++ {
			if pair := pieces[i-1] + pieces[i]; len(pair) <= longestMerge {
				pairs[pair] += 60 * weight / len(pair)
			}
		}
	}
	return pairs
}

func product(factors []string) (texts []string) {
	if len(factors) == 0 {
		return []string{""}
	}
	for choice := range strings.SplitSeq(factors[0], ",") {
		for _, rest := range product(factors[1:]) {
			texts = append(texts, choice+" "+rest)
		}
	}
	return texts
}

// readWeights raises each count to the power ¾, so that what is warm in many places
// outweighs one hot loop. Square roots round alike on every host.
func readWeights() map[fusion.Sequence]int {
	runs := make(map[fusion.Sequence]int)
	for line := range strings.Lines(counts) {
		if fields := strings.Split(line, "\t"); len(fields) == 3 {
			count, err := strconv.Atoi(fields[1])
			if err != nil {
				log.Fatalf("counts.txt: %v", err)
			}
			runs[mustParse(fields[2])] += int(math.Sqrt(float64(count) * math.Sqrt(float64(count))))
		}
	}
	return runs
}

// TrainedOn returns the names of the programs in the counts.
func (*engine) TrainedOn() (names []string) {
	for line := range strings.Lines(counts) {
		if file, _, found := strings.Cut(line, "\t"); found {
			names = append(names, strings.TrimSuffix(file, ".fs"))
		}
	}
	return slices.Compact(names)
}

func mustParse(text string) fusion.Sequence {
	s, err := fusion.Parse(text)
	if err != nil {
		log.Fatal(err)
	}
	return s
}
