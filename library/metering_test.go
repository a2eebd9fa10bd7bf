package library_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/beetlelab/beetle/isa"
	"github.com/beetlelab/beetle/library"
	"github.com/beetlelab/beetle/machine"
)

// section, like sized, takes fewer than 128 bytes.
func section(id byte, content string) string { return string([]byte{id}) + sized(content) }
func sized(content string) string            { return string([]byte{byte(len(content))}) + content }

// body is the code section of one function, which ends by returning 0.
func body(code string) string { return section(10, "\x01"+sized("\x00"+code+"\x41\x00\x0B")) }

func installSections(t *testing.T, sections string) (*machine.Machine, error) {
	m, err := machine.New(machine.Config{Memory: 4096})
	must(t, err)
	l, err := library.Install(t.Context(), m, []library.Routine{{Number: 100, Code: []byte("\x00asm\x01\x00\x00\x00" + sections)}})
	if err == nil {
		t.Cleanup(func() { must(t, l.Close()) })
	}
	return m, err
}

// Function 1, type 1 and global 0 exist only once the meter has added them.
func TestModulesCannotNameWhatTheMeterAdds(t *testing.T) {
	const run = "\x03run\x00\x00"
	types, functions, exports := section(1, "\x01\x60\x00\x01\x7F"), section(3, "\x01\x00"), section(7, "\x01"+run)
	head, table := types+functions, section(4, "\x01\x70\x00\x01")
	for name, sections := range map[string]string{
		"call":            head + exports + body("\x03\x40\x41\x00\x10\x01\x0C\x00\x0B"),
		"element":         head + table + exports + section(9, "\x01\x00\x41\x00\x0B\x01\x01") + body(""),
		"element by ref":  head + table + exports + section(9, "\x01\x04\x41\x00\x0B\x01\xD2\x01\x0B") + body(""),
		"passive element": head + exports + section(9, "\x01\x01\x00\x01\x01") + body(""),
		"global by ref":   head + section(6, "\x01\x70\x00\xD2\x01\x0B") + exports + body(""),
		"function export": head + section(7, "\x02"+run+"\x01f\x00\x01") + body(""),
		"global export":   head + section(7, "\x02"+run+"\x01g\x03\x00") + body(""),
		"indirect type":   head + table + exports + body("\x41\x00\x41\x00\x11\x01\x00"),
		"block type":      head + exports + body("\x41\x00\x02\x01\x1A\x0B"),
		"section order":   functions + types + exports + body(""),
		"late data count": head + exports + body("") + section(12, "\x00"),
	} {
		if _, err := installSections(t, sections); err == nil || !strings.Contains(err.Error(), "invalid WebAssembly") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	// What a custom section holds cannot make a module invalid.
	damagedNames := section(0, "\x04name\x01\xFF\xFF\xFF\xFF\x0F")
	_, err := installSections(t, damagedNames+head+exports+section(12, "\x00")+body("")+damagedNames+section(0, "\x01x"))
	must(t, err)
}

// startSystemCall makes a machine that calls a WASI function once, with 4 MiB of
// memory, and then stores 1 at address 2048. The arguments are 2 to the powers, with -1 giving 0.
func startSystemCall(t *testing.T, name string, powers ...int) *machine.Machine {
	var code string
	for _, power := range powers {
		code += "\x41" + string([]byte{byte(min(power+1, 1))}) + "\x41" + string([]byte{byte(max(power, 0))}) + "\x74"
	}
	m, err := installSections(t,
		section(1, "\x03\x60\x00\x01\x7F"+"\x60"+sized(strings.Repeat("\x7F", len(powers)))+"\x01\x7F"+"\x60\x02\x7F\x7F\x00")+
			section(2, "\x02"+sized("wasi_snapshot_preview1")+sized(name)+"\x00\x01"+sized("beetle")+sized("store")+"\x00\x02")+
			section(3, "\x01\x00")+section(5, "\x01\x00\x40")+section(7, "\x01\x03run\x00\x02")+
			body(code+"\x10\x00\x1A"+"\x41\x80\x10\x41\x01\x10\x01"))
	must(t, err)
	cells, err := isa.Assemble("100 LIB 0 HALT", machine.Origin)
	must(t, errors.Join(err, m.StoreCells(machine.Origin, cells), m.Start(machine.Origin)))
	return m
}

func TestSystemCallsCostTheirSize(t *testing.T) {
	const zero = -1
	for _, test := range []struct {
		name   string
		powers []int
		bytes  uint64
	}{
		{"random_get", []int{zero, 17}, 1 << 17},
		{"random_get", []int{zero, 20}, 1 << 20},
		{"random_get", []int{zero, 31}, 4 << 20},
		{"fd_write", []int{0, zero, 15, zero}, 8 << 15},
		{"fd_read", []int{zero, zero, 15, zero}, 8 << 15},
		{"sock_send", []int{zero, zero, 15, zero, zero}, 8 << 15},
		{"poll_oneoff", []int{zero, 20, 12, zero}, 80 << 12},
		{"path_symlink", []int{zero, 17, zero, zero, 18}, 3 << 17},
		{"args_sizes_get", []int{zero, 20}, 0}, // an address, though its name ends in _len
	} {
		result, err := startSystemCall(t, test.name, test.powers...).Run(t.Context(), 1<<30)
		if err != nil || result.Reason != 0 || result.Cycles < test.bytes || result.Cycles > test.bytes+1100 {
			t.Errorf("%s of %d bytes: %+v, %v", test.name, test.bytes, result, err)
		}
	}
	m := startSystemCall(t, "random_get", zero, 20)
	for i, budget := range []uint64{1 << 19, 1 << 20} {
		_, err := m.Run(t.Context(), budget)
		if done, _ := m.Load(2048); done != uint32(i) || errors.Is(err, machine.ErrBudgetSpent) != (i == 0) {
			t.Errorf("after run %d, done is %d: %v", i, done, err)
		}
	}
}
