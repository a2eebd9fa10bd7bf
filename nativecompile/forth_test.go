package nativecompile_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/forth"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/machine"
)

// TRY folds into SUM what a word throws, and the bits of the floats that it leaves.
const floatPrelude = `
variable sum  fvariable v  fvariable w
: note ( x -- )  sum @ 33 * xor sum ! ;
: drain  begin fdepth 0> while v f! v 2@ note note repeat ;
: try ( xt -- )  catch note drain ;
: signalling  1 v ! $7FF00000 v cell+ ! v f@ ;
: room ( n -- )  floats fp0 @ swap - fp0 cell+ ! ;
`

func TestFloatsInLineAgreeWithTheRoutines(t *testing.T) {
	pushes := strings.Split("0e,-0e,1e,-2.5e,1e308,3e-320,7 s>f,-9 s>f,1e 0e f/,0e 0e f/,signalling,w f@", ",")
	words := strings.Split("f+,f-,f*,f/,fsqrt,fnegate,fabs,fdup,fdrop,fover,fswap,frot,fnip,w f!", ",")
	words = append(append(words, words...), "w 1+ f@", "-4 f@", "-8 f!")
	for _, relation := range strings.Fields("< > <= >= = <>") {
		words = append(words, "f"+relation+" note", "f0"+relation+" note")
	}
	random := rand.New(rand.NewPCG(1, 2))
	source, table := floatPrelude, "create tests\n"
	for i := range 500 {
		source += fmt.Sprintf(": t%d %d room", i, 3+random.IntN(20))
		for n := range 8 {
			list := words
			if n < 3 || random.IntN(3) == 0 {
				list = pushes
			}
			source += " " + list[random.IntN(len(list))]
		}
		source += " ;\n"
		table += fmt.Sprintf("' t%d ,\n", i)
	}
	source += table + ": main 0 sum ! 500 0 do i cells tests + @ try loop sum @ ;"
	_, interpreted := loadMain(t, lookup(t, "switch"), source)
	engine, compiled := loadMain(t, lookup(t, "native-eager"), source)
	if got, want := compiled(), interpreted(); got != want || len(sources(engine)) < 500 {
		t.Errorf("got %+v from %d regions, want %+v", got, len(sources(engine)), want)
	}
}

// sources returns the addresses from which an engine has compiled, by where the code lies.
func sources(engine engines.Engine) map[uint64]uint32 {
	found := map[uint64]uint32{}
	for _, piece := range core.FastPathOf(engine).(jit.Lister).Pieces() {
		if piece.Source != 0 {
			found[piece.Host] = piece.Source
		}
	}
	return found
}

// Neither the ends of slices nor calls of cold words may make return addresses hot.
func TestRecursionIsCompiledOnce(t *testing.T) {
	engine, run := loadMain(t, lookup(t, "native"), `
		create leaves 300 cells allot  variable n
		: plant  300 0 do s" :noname 1+ ;" evaluate  i cells leaves + !  loop ;  plant
		: leaf ( x -- x' )  1 n +!  n @ 255 and 0= if  n @ 8 rshift 300 mod cells leaves + @ execute  then ;
		: tree ( x depth -- x' )  dup 0= if drop leaf exit then  1- 3 0 do tuck recurse swap loop drop ;
		: main 0 13 tree ;`)
	before := len(sources(engine))
	if run(); len(sources(engine)) > before+4 || len(sources(engine)) == before {
		t.Errorf("%d regions, from %d", len(sources(engine)), before)
	}
}

func TestUnrelatedCodeOutlivesAChange(t *testing.T) {
	system, err := forth.New(machine.Config{}, lookup(t, "native").New)
	if err != nil {
		t.Fatal(err)
	}
	defer system.Close()
	evaluate := func(code string) int32 {
		err := system.Evaluate(t.Context(), "test", code)
		top, popErr := system.Pop()
		if err = errors.Join(err, popErr); err != nil {
			t.Fatal(err)
		}
		return top
	}
	evaluate(": lasting 0 3000000 0 do i xor loop ; lasting drop  marker gone : passing 0 3000000 0 do 1+ loop ; passing")
	before := sources(system.Engine())
	if got := evaluate("gone marker gone : passing 0 3000000 0 do 1- loop ; passing"); got != -3000000 {
		t.Errorf("the new word gave %d", got)
	}
	kept := 0
	for host, source := range sources(system.Engine()) {
		if before[host] == source {
			kept++
		}
	}
	if kept == 0 || kept != len(before)-1 {
		t.Errorf("kept %d of %d regions", kept, len(before))
	}
}
