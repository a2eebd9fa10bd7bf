package main

import (
	"fmt"
	"os"
	"runtime"
	"strconv"

	"github.com/beetlelab/beetle/engines"
	"github.com/beetlelab/beetle/internal/atomicfile"
	"github.com/beetlelab/beetle/internal/engine/core"
	"github.com/beetlelab/beetle/internal/forthmap"
	"github.com/beetlelab/beetle/internal/native/jit"
	"github.com/beetlelab/beetle/machine"
)

// A perfMap serves --perf-map. Linux's perf reads the file when it reports, so it is
// written once, when the run is over.
type perfMap struct {
	job  *job
	code jit.Lister
}

func newPerfMap(j *job) (*perfMap, error) {
	if runtime.GOOS != "linux" || !j.kind.Optimises || !j.kind.NeedsExecutableMemory {
		return nil, usageErrorf("--perf-map needs Linux, and the engine native or native-eager")
	}
	p, newEngine := &perfMap{job: j}, j.kind.New
	j.kind.New = func(m *machine.Machine) (engines.Engine, error) {
		engine, err := newEngine(m)
		p.code, _ = core.FastPathOf(engine).(jit.Lister)
		return engine, err
	}
	return p, nil
}

// write needs the engine to be still open.
func (p *perfMap) write() error {
	if p.code == nil {
		return nil
	}
	var words forthmap.Index
	if p.job.system != nil {
		words = forthmap.ReadDictionary(p.job.machine).Index()
	}
	var text []byte
	for _, piece := range p.code.Pieces() {
		text = fmt.Appendf(text, "%x %x %s\n", piece.Host, piece.Bytes, pieceName(words, piece.Source))
	}
	path := fmt.Sprintf("/tmp/perf-%d.map", os.Getpid()) // perf looks nowhere else
	if err := atomicfile.Write(path, text, 0o600); err != nil {
		return err
	}
	_, err := fmt.Fprintln(p.job.stderr, "beetle: wrote", path)
	return err
}

func pieceName(words forthmap.Index, addr uint32) string {
	word, found := words.At(addr)
	switch {
	case addr == 0:
		return "(shared by compiled words)"
	case !found:
		return fmt.Sprintf("%Xh", addr)
	}
	name := word.Name
	if !strconv.CanBackquote(name) {
		name = strconv.Quote(name)
	}
	if addr != word.XT {
		name += fmt.Sprintf("+%d", addr-word.XT)
	}
	return name
}
